import { kindOf } from "../../src/protocol/symbol.ts";
import { changePhase } from "./changes.ts";
import { conclude, isLegacy } from "./conclusion.ts";
import { quoters } from "./cross-checks.ts";
import { type Auction, type Market, TRADING } from "./market.ts";
import { settle } from "./matching.ts";
import { isInShares, lacksStockQuote } from "./price-checks.ts";
import { customerOn, formedBy, legRange, synthetic } from "./sbbo.ts";
import { above, atOrAbove, flag, other, read, type Side, spell, up } from "./terms.ts";

const pricesIn = ({ bid, ask, bidCustomer, askCustomer }) => ({ bid, ask, bidCustomer, askCustomer });
const awayIn = ({ bid, ask }) => ({ awayBid: bid, awayAsk: ask });
const isStock = ({ symbol }) => kindOf(symbol) === "stock";
const same = (a: object, b: object) => JSON.stringify({ ...a, seq: 0 }) === JSON.stringify({ ...b, seq: 0 });

/** What a strategy reads of a leg before each of its commands. */
export function legMarket(leg: Market) {
  const { symbol, seq, phase } = leg;
  const prices = isStock(leg) ? pricesIn(leg.away) : { ...pricesIn(leg.bbo()), ...awayIn(leg.away) };
  return { symbol, seq, phase, ...prices, quoters: quoters(leg) };
}

/** A strategy with orders or auctions also hears of each change in a leg's prices or phase. */
export function marketsAfter(m: Market, event) {
  const i = m.legMarkets.findIndex((leg) => leg.symbol === event.symbol);
  if (i < 0 || m.orders.length + m.auctions.length === 0) return undefined;
  const leg = { ...m.legMarkets[i], seq: event.seq };
  if (event.type === "phase") leg.phase = event.phase;
  if (event.type === (isStock(leg) ? "away" : "bbo")) Object.assign(leg, pricesIn(event));
  else if (event.type === "away") Object.assign(leg, awayIn(event));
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

/** 6.53C.08(f)(1): the ticks of the highest premium that the bid of some option leg reaches. */
function tickDistance(m: Market, markets) {
  const { ticks = 0, byPremium = [] } = m.settings.priceChecks.stockOption ?? {};
  const reached = byPremium.filter(({ from }) => markets.some((leg) => !isStock(leg) && read(leg.bid) >= read(from)));
  return reached.length > 0 ? reached.at(-1).ticks : ticks;
}

function move(m: Market, markets) {
  // A change of settings leaves a running auction alone.
  const ticks = m.auctions.length > 0 ? m.stockTicks : tickDistance(m, markets);
  const governing = m.auctions.length > 0 ? m.auctions : [m];
  const stopped = flag(isInShares(m) || governing.some(({ settings }) => lacksStockQuote(m, settings, markets)));
  const ranges = markets.map((leg) => legRange(leg, ticks));
  const unmoved = markets.every((leg, i) => same(leg, m.legMarkets[i]) && same(ranges[i], m.legRanges[i]));
  if (unmoved && stopped === m.noStockMarket) return;
  // 21.22(c)(1)(B): in price-time priority, and on the markets as they were.
  for (const auction of m.auctions.toSorted((a, b) => up(b.side) * b.stop - up(a.side) * a.stop)) {
    const rule = legEnding(m, auction, ranges);
    if (stopped) conclude(m, auction, "order", "6.53C.08(f)");
    else if (rule) conclude(m, auction, "order", isLegacy(auction) ? "6.74A.07" : rule);
  }
  m.legMarkets = markets;
  m.legRanges = ranges;
  m.stockTicks = ticks;
  m.noStockMarket = stopped;
  m.emit("sbbo", {
    bid: spell(synthetic(m, "buy")),
    ask: spell(synthetic(m, "sell")),
    bidCustomer: flag(customerOn(m, "buy")),
    askCustomer: flag(customerOn(m, "sell")),
    legMarkets: markets,
    stockTicks: (markets.some(isStock) && ticks) || undefined,
    noStockMarket: stopped,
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
