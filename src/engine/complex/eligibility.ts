// 6.74A.07 and .08(b): which complex crosses a class takes.
import type { CrossCommand } from "../../protocol/commands.ts";
import { CENT, toPrice } from "../../protocol/price.ts";
import type { ClassSettings } from "../../protocol/settings.ts";
import type { Fault } from "../refusals.ts";
import { hasComplexAuctions } from "../rulebooks.ts";
import type { LegMarkets } from "./leg-markets.ts";

/** Whether two customers cross at once in the class's strategies. */
export function hasComplexCustomerCross({ rulebook, aim }: ClassSettings): boolean {
  return aim.customerCross && (aim.complexCustomerCross ?? aim.complex) && hasComplexAuctions(rulebook);
}

export function crossesAtOnce(settings: ClassSettings, cross: CrossCommand): boolean {
  const isBetweenCustomers = [cross, ...cross.contras].every(({ capacity }) => capacity === "customer");
  return isBetweenCustomers && cross.stop !== undefined && hasComplexCustomerCross(settings);
}

/** An Agency Order with no limit is marketable, and so is one whose limit reaches the other side of the SBBO. */
function isMarketable(legs: LegMarkets, { side, limit }: CrossCommand): boolean {
  if (limit === undefined) return true;
  const far = legs.centsTo(side) * CENT;
  return side === "buy" ? toPrice(limit) >= far : toPrice(limit) <= far;
}

function reasonAgainst({ aim }: ClassSettings, legs: LegMarkets, cross: CrossCommand): string | undefined {
  const { complexTypes: types, complexOrigins: origins, complexMarketability: wanted = "any" } = aim;
  const only = (what: string, list: string[], given: string): string =>
    `of the ${what} ${given}; it takes ${list.join(", ") || "none"}`;
  if (types && !types.includes(legs.shape.type)) return only("type", types, legs.shape.type);
  if (origins && !origins.includes(cross.capacity)) return only("capacity", origins, cross.capacity);
  if (wanted === "any" || isMarketable(legs, cross) === (wanted === "marketable")) return undefined;
  const far = (cross.side === "buy") !== legs.isSentFlipped ? "SBO" : "SBB";
  return wanted === "marketable" ? `whose limit does not reach the ${far}` : `that is marketable against the ${far}`;
}

/** A customer cross needs none of this. In a class with no complex auctions at all, the core says so. */
export function eligibilityFault(settings: ClassSettings, legs: LegMarkets, cross: CrossCommand): Fault | undefined {
  const { aim, rulebook } = settings;
  if (!aim.eligible || !aim.complex || !hasComplexAuctions(rulebook)) return undefined;
  const reason = reasonAgainst(settings, legs, cross);
  if (reason === undefined || crossesAtOnce(settings, cross)) return undefined;
  const rule = rulebook === "cboe-legacy" ? "6.74A.07" : undefined;
  return { code: "notEligible", message: `the class does not auction a complex Agency Order ${reason}`, rule };
}
