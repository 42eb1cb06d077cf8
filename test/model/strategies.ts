import { kindOf } from "../../src/protocol/symbol.ts";
import { changePhase } from "./changes.ts";
import { conclude, isLegacy } from "./conclusion.ts";
import { quoters } from "./cross-checks.ts";
import { type Auction, type Market, TRADING } from "./market.ts";
import { settle } from "./matching.ts";
import { customerOn, formedBy, legRange, synthetic } from "./sbbo.ts";
import { above, atOrAbove, flag, other, type Side, spell, up } from "./terms.ts";

const pricesIn = ({ bid, ask, bidCustomer, askCustomer }) => ({ bid, ask, bidCustomer, askCustomer });
const isStock = ({ symbol }) => kindOf(symbol) === "stock";
const same = (a: object, b: object) => JSON.stringify({ ...a, seq: 0 }) === JSON.stringify({ ...b, seq: 0 });

/** What a strategy reads of a leg before each of its commands. */
export function legMarket(leg: Market) {
  const { symbol, seq, phase } = leg;
  return { symbol, seq, phase, ...pricesIn(isStock(leg) ? leg.away : leg.bbo()), quoters: quoters(leg) };
}

/** A strategy with orders or auctions also hears of each change in a leg's prices or phase. */
export function marketsAfter(m: Market, event) {
  const i = m.legMarkets.findIndex((leg) => leg.symbol === event.symbol);
  if (i < 0 || m.orders.length + m.auctions.length === 0) return undefined;
  const leg = { ...m.legMarkets[i], seq: event.seq };
  if (event.type === "phase") leg.phase = event.phase;
  if (event.type === (isStock(leg) ? "away" : "bbo")) Object.assign(leg, pricesIn(event));
  return same(leg, m.legMarkets[i]) ? undefined : m.legMarkets.with(i, leg);
}

/** The most restrictive of the strategy's own phase and its legs'. */
function combinedPhase(m: Market, markets) {
  const phases = [m.ownPhase, ...markets.map((leg) => leg.phase)];
  return ["closed", "halted", "preOpen", "global", "curb", "regular"].find((phase) => phases.includes(phase));
}

export function setOwnPhase(m: Market, phase: string) {
  if (phase === m.ownPhase) return;
  m.ownPhase = phase;
  m.emit("strategyPhase", { phase });
  changePhase(m, combinedPhase(m, m.legMarkets));
}

/** 21.22(d)(1)(d) to (f). A customer's order ends it on reaching the stop, and anything else on passing it. */
function legEnding(m: Market, { side, stop }: Auction, ranges) {
  const byCustomer = (side: Side) =>
    m.legs.some((leg, i) => {
      const price = formedBy(leg, side);
      const [now, before] = [ranges[i], m.legRanges[i]];
      const improved = above(price === "bid" ? "buy" : "sell", now[price] ?? Infinity, before[price] ?? Infinity);
      const joined = now[price] === before[price] && !before[`${price}Customer`];
      return now[`${price}Customer`] && (improved || joined);
    });
  const passes = (side: Side) => above(side, synthetic(m, side, ranges), stop);
  const customerReaches = (side: Side) => byCustomer(side) && atOrAbove(side, synthetic(m, side, ranges), stop);
  if (customerReaches(side)) return "21.22(d)(1)(e)";
  if (passes(side)) return "21.22(d)(1)(d)";
  return passes(other(side)) || customerReaches(other(side)) ? "21.22(d)(1)(f)" : undefined;
}

function move(m: Market, markets) {
  // A change of settings leaves a running auction alone.
  const ticks = m.auctions.length > 0 ? m.stockTicks : (m.settings.priceChecks.stockOption?.ticks ?? 0);
  const ranges = markets.map((leg) => legRange(leg, ticks));
  if (markets.every((leg, i) => same(leg, m.legMarkets[i]) && same(ranges[i], m.legRanges[i]))) return;
  // 21.22(c)(1)(B): in price-time priority, and on the markets as they were.
  for (const auction of m.auctions.toSorted((a, b) => up(b.side) * b.stop - up(a.side) * a.stop)) {
    const rule = legEnding(m, auction, ranges);
    if (rule) conclude(m, auction, "order", isLegacy(auction) ? "6.74A.07" : rule);
  }
  m.legMarkets = markets;
  m.legRanges = ranges;
  m.stockTicks = ticks;
  m.emit("sbbo", {
    bid: spell(synthetic(m, "buy")),
    ask: spell(synthetic(m, "sell")),
    bidCustomer: flag(customerOn(m, "buy")),
    askCustomer: flag(customerOn(m, "sell")),
    legMarkets: markets,
    stockTicks: (markets.some(isStock) && ticks) || undefined,
  });
  settle(m);
}

/** Nothing trades on a market that may be stale. */
export function loseLegs(m: Market) {
  for (const auction of m.auctions) conclude(m, auction, "legUnavailable");
}

/** A strategy takes up its legs' markets. It stops before it moves, and moves before it reopens. */
export function readLegs(m: Market, markets = m.legMarkets) {
  const phase = combinedPhase(m, markets);
  if (!TRADING.includes(phase)) changePhase(m, phase);
  settle(m);
  move(m, markets);
  changePhase(m, phase);
  settle(m);
}
