import { CENT } from "../../src/protocol/price.ts";
import { kindOf } from "../../src/protocol/symbol.ts";
import type { Market } from "./market.ts";
import { highest, lowest, raised, read, roundedDown, type Side, up } from "./terms.ts";

/**
 * The prices at which a leg may print. A missing bid counts as a cent. A stock's quote is taken in whole cents, turned
 * round if it is crossed, and widened by the class's tick distance.
 */
export function legRange({ symbol, bid, ask, bidCustomer, askCustomer }, stockTicks: number) {
  const ticks = kindOf(symbol) === "stock" ? stockTicks : 0;
  const ends = [roundedDown("sell", read(bid), CENT) ?? CENT, roundedDown("buy", read(ask), CENT)];
  return {
    bid: Math.max(CENT, lowest("buy", ...ends) - ticks * CENT),
    ask: ask === undefined ? undefined : highest("buy", ...ends) + ticks * CENT,
    bidCustomer,
    askCustomer,
  };
}

/** The synthetic best bid is made of the bids of the legs bought and the offers of the legs sold. */
export const formedBy = (leg: { side: Side }, side: Side) => (leg.side === side ? "bid" : "ask");

export function synthetic(m: Market, side: Side, ranges = m.legRanges): number | undefined {
  if (m.noStockMarket) return undefined;
  const amounts = m.legs.map((leg, i) => up(leg.side) * leg.ratio * ranges[i][formedBy(leg, side)]);
  return amounts.some(Number.isNaN) ? undefined : amounts.reduce((net, amount) => net + amount);
}

export function customerOn(m: Market, side: Side) {
  return synthetic(m, side) !== undefined && m.legs.some((leg, i) => m.legRanges[i][`${formedBy(leg, side)}Customer`]);
}

export const customerInAnyLeg = (m: Market) => m.legRanges.some((leg) => leg.bidCustomer || leg.askCustomer);

/** For `buy`, the least that a complex order may trade at: the SBB, or a cent above it if a customer is on it. */
export function bound(m: Market, side: Side) {
  return m.legRanges.length === 0 ? undefined : raised(side, synthetic(m, side), customerOn(m, side) ? CENT : 0);
}
