import { kindOf, termsOf } from "../../src/protocol/symbol.ts";
import type { Market } from "./market.ts";
import { broken, other, type Piece, read, type Side, sum, up } from "./terms.ts";

const isOption = (leg) => kindOf(leg.symbol) === "series";
const withTerms = (legs) => legs.map((leg) => ({ ...leg, ...termsOf(leg.symbol) }));
const flipped = (legs) => legs.map((leg) => ({ ...leg, side: other(leg.side) }));
const alike = (legs, field: string) => legs.every((leg) => leg[field] === legs[0][field]);

/** An adjusted root has a deliverable of its own. The class's other roots share one. */
export const deliverable = ({ root }) => ("0123456789".includes(root.at(-1)) ? root : "standard");

/** The definitions at the head of 6.53C.08: the shape's greatest value, and the side that owns it, if it is one. */
function shapeOf(strategy) {
  if (!strategy.every(isOption)) return undefined;
  const legs = withTerms(strategy).sort((a, b) => a.strike - b.strike || a.right.localeCompare(b.right));
  if (!alike(legs, "expiry") || new Set(legs.map(deliverable)).size > 1) return undefined;
  const [a, b, c, d] = legs;
  const pattern = legs.map((leg) => (leg.side === a.side ? "+" : "-") + leg.ratio).join("");
  const width = b.strike - a.strike;
  if (pattern === "+1-1" && alike(legs, "right") && width > 0) return { value: width };
  if (pattern === "+1-2+1" && alike(legs, "right") && width > 0 && c.strike - b.strike === width) {
    return { value: width, long: a.side };
  }
  const rights = legs.map((leg) => leg.right).join("");
  if (pattern === "+1-1-1+1" && rights === "CPCP" && width === 0 && c.strike === d.strike) {
    return { value: c.strike - a.strike, long: a.side };
  }
  return undefined;
}

const worthAsMuch = (bought, sold) =>
  deliverable(bought) === deliverable(sold) &&
  bought.right === sold.right &&
  bought.expiry >= sold.expiry &&
  (sold.right === "C" ? bought.strike <= sold.strike : bought.strike >= sold.strike);

/** Hall's theorem: each contract sold has its own cover if every set of sold legs has enough covers between them. */
function covered(legs) {
  const sold = legs.filter((leg) => leg.side === "sell");
  const sets = Array.from({ length: 2 ** sold.length }, (_, bits) => sold.filter((_, i) => bits & (1 << i)));
  return sets.every((set) => {
    const covers = legs.filter((leg) => leg.side === "buy" && set.some((each) => worthAsMuch(leg, each)));
    return sum(covers, (leg) => leg.ratio) >= sum(set, (leg) => leg.ratio);
  });
}

function looksDebit(legs) {
  const sellsStock = legs.some((leg) => !isOption(leg) && leg.side === "sell");
  return !sellsStock && (shapeOf(legs)?.long === "buy" || covered(withTerms(legs.filter(isOption))));
}

/** The same series under two standard roots looks like a debit from both sides, and so tells nothing. */
const isDebit = (legs) => looksDebit(legs) && !looksDebit(flipped(legs));

/** More than ten lots of stock for each option contract. */
export function isInShares({ legs }: Market) {
  const contracts = sum(legs.filter(isOption), (leg) => leg.ratio);
  return legs.some((leg) => !isOption(leg) && leg.ratio / contracts > 10);
}

/** Whether 6.53C.08(f) applies and has no stock quote to work from. */
export function lacksStockQuote(m: Market, settings = m.settings, markets = m.legMarkets) {
  if (!hasDerivedMarket(m, settings)) return false;
  const { bid, ask } = markets.find((leg) => !isOption(leg));
  return !bid || !ask || read(bid) > read(ask);
}

/** The checks of 6.53C.08 that a net price fails. They are the same for the buyer and the seller. */
export function failedChecks(m: Market, price?: number, kind = "order", settings = m.settings) {
  if (m.legs && isInShares(m)) return [null];
  if (!m.legs || price === undefined) return [];
  const { debitCredit, buyBuy, maxValue } = settings.priceChecks;
  const contracts = sum(m.legs.filter(isOption), (leg) => leg.ratio);
  const value = shapeOf(m.legs)?.value;
  const paired = kind !== "response";
  return broken(
    [paired && debitCredit && isDebit(m.legs) && -price > read(debitCredit.buffer), "6.53C.08(c)"],
    [paired && debitCredit && isDebit(flipped(m.legs)) && price > read(debitCredit.buffer), "6.53C.08(c)"],
    [buyBuy && alike(m.legs, "side") && price < contracts * read(settings.complexIncrement), "6.53C.08(d)"],
    [paired && maxValue && Math.abs(price) > value + read(maxValue.buffer), "6.53C.08(g)"],
  );
}

/** 6.53C.08(g): the largest debit or credit, if there is one. */
export function maxValueOf(m: Market) {
  const { maxValue } = m.settings.priceChecks;
  const shape = m.legs && maxValue && shapeOf(m.legs);
  return shape ? shape.value + read(maxValue.buffer) : undefined;
}

/** The most that a market order may pay. */
export function marketOrderCap(m: Market, order: Piece) {
  const most = order.price === undefined ? maxValueOf(m) : undefined;
  return most === undefined ? undefined : up(order.side as Side) * most;
}

/** Whether 6.53C.08(f) applies. */
export const hasDerivedMarket = (m: Market, settings = m.settings) =>
  m.legs && settings.priceChecks.stockOption && !m.legs.every(isOption);
