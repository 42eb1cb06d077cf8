// Turns a class's settings into the core's numbers.
import { ENTITLEMENT_BITS, NOBODY, Option, Step } from "../../assembly/abi.ts";
import { MAX_QTY } from "../protocol/fields.ts";
import { CENT, type Price, toPrice } from "../protocol/price.ts";
import type { ClassSettings } from "../protocol/settings.ts";
import type { Leg } from "../protocol/strategy.ts";
import { kindOf } from "../protocol/symbol.ts";
import { hasComplexCustomerCross } from "./complex/eligibility.ts";
import type { Core } from "./core.ts";
import { has, hasComplexAuctions, switchesOf, type Text, textOf } from "./rulebooks.ts";

/** Below 3.00, and from there up. */
const TICKS: Record<ClassSettings["increment"], [Price, Price]> = {
  penny: [CENT, CENT],
  pennyProgram: [CENT, 5 * CENT],
  standard: [5 * CENT, 10 * CENT],
};

export function auctionIncrementOf(settings: ClassSettings, text: Text): Price {
  return has(text, "classIncrement") ? toPrice(settings.aim.increment) : CENT;
}

/** The least size that is not small. For a strategy its smallest option leg decides: 21.22(c)(1)(A). */
export function largeQtyOf(settings: ClassSettings, legs: readonly Leg[] | undefined): number {
  const ratios = legs?.filter((leg) => kindOf(leg.symbol) === "series").map((leg) => leg.ratio) ?? [1];
  return Math.ceil((settings.mini ? 500 : 50) / Math.min(...ratios));
}

/** Where a class has holders both on and off the floor, only those off it count: 5.32(a)(2)(B)(iii). */
function holderOf(core: Core, { appointments }: ClassSettings, role: "dpm" | "lmm"): number {
  const holders = appointments.filter((each) => each.role !== "mm");
  const offFloor = holders.filter((each) => each.floor !== "on");
  const holder = (offFloor.length > 0 ? offFloor : holders).find((each) => each.role === role);
  return holder ? core.firm(holder.firm).number : NOBODY;
}

function entitlementsOf({ overlays }: ClassSettings): number {
  return overlays.reduceRight(
    (bits, each) => (each === "customer" ? bits : (bits << ENTITLEMENT_BITS) | Step[each]),
    0,
  );
}

function optionsOf(settings: ClassSettings, text: Text, isComplex: boolean): number {
  const { aim, allocation, overlays, rulebook } = settings;
  const crosses = !isComplex || (aim.complex && hasComplexAuctions(rulebook));
  return (
    (isComplex ? Option.complex : 0) |
    (allocation === "proRata" ? Option.proRata : 0) |
    (isComplex || overlays.includes("customer") ? Option.customerOverlay : 0) |
    (crosses && aim.eligible ? Option.auctions : 0) |
    ((isComplex ? hasComplexCustomerCross(settings) : aim.customerCross) ? Option.customerCross : 0) |
    (aim.priorityOrders && has(text, "priorityOrders") ? Option.priorityOrders : 0) |
    (aim.simulateRoutes ? Option.simulatedRoutes : 0)
  );
}

export function configureCore(
  core: Core,
  handle: number,
  settings: ClassSettings,
  legs: readonly Leg[] | undefined,
): void {
  const text = textOf(settings.rulebook, legs !== undefined);
  const complexTick = toPrice(settings.complexIncrement);
  core.wasm.configureBook(
    handle,
    optionsOf(settings, text, legs !== undefined),
    legs ? 0 : entitlementsOf(settings),
    holderOf(core, settings, "dpm"),
    holderOf(core, settings, "lmm"),
    settings.smallOrderQty,
    ...(legs ? [complexTick, complexTick] : TICKS[settings.increment]),
  );
  const sizes: Partial<ClassSettings["aim"]> = has(text, "classSizes") ? settings.aim : {};
  core.wasm.configureAuctions(
    handle,
    switchesOf(text),
    largeQtyOf(settings, legs),
    auctionIncrementOf(settings, text),
    settings.aim.periodMs,
    sizes.minQty ?? 1,
    sizes.maxQty ?? MAX_QTY,
    sizes.initiatorPercent ?? 40,
  );
}
