import { listing } from "./scenario.ts";
import { Venue } from "./venue.ts";

const SERIES = /XYZ[1W]?\d{6}[CP]\d{8}/g;

/**
 * `B1.C50 S1.C55` is a call vertical. A leg marked `+` expires a month later, `1C50` has the adjusted root XYZ1, and
 * `WC50` the second standard root XYZW.
 */
export function strategy(legs: string, priceChecks: object = {}, rulebook: "cboe" | "legacy" = "cboe") {
  const series = (_, root, right, strike, later) => `.XYZ${root}270${later ? 219 : 115}${right}000${strike}000`;
  const symbol = legs.replace(/\.([1W]?)([CP])(\d+)(\+?)/g, series).replaceAll(" ", "_");
  const v = listing(symbol, ["XYZ270115C00099000"], rulebook);
  v.set({ priceChecks, roots: ["XYZ", "XYZ1", "XYZW"] });
  v.raw({ type: "list", symbols: symbol.match(SERIES) });
  return v;
}

/** The option legs, in the order in which they were spelled. */
export const legsOf = (v: Venue) => v.symbol.match(SERIES).map((leg) => new Venue(v.exchange, leg, v.rule));

export const stockOf = (v: Venue) => new Venue(v.exchange, "XYZ", v.rule);

/** Three market makers quote each leg, as the legacy rulebook wants. */
export function quoted(v: Venue, ...markets: [bid: string, ask: string][]): Venue {
  for (const [i, leg] of legsOf(v).entries()) for (const id of ["m0", "n0", "p0"]) leg.quote(id, 10, ...markets[i]);
  return v;
}
