import { DOLLAR } from "../../src/protocol/price.ts";
import { complexEligibility, RARE_STRATEGIES, ROOTS, stockOption } from "./complex-venues.ts";
import type { Dice } from "./dice.ts";

export const MAKERS = ["M", "N", "P", "Q"];
export const BROKERS = ["A", "B", "I"];
export const RULEBOOKS = ["cboe", "edgx", "edgx-bam", "cboe-legacy"];

const option = (right: string, strike: number, expiry = "270115") => `XYZ${expiry}${right}000${strike}000`;
const [C50, C51, C52, C53] = [50, 51, 52, 53].map((strike) => option("C", strike));
const [P50, P51] = [50, 51].map((strike) => option("P", strike));
const LATER = option("C", 50, "270219");

export const SERIES = C50;

/** One of each shape that the price checks tell apart, and ratios that force a leg to split. */
const STRATEGIES = [
  `B1.${C50}_S1.${C51}`,
  `B1.${P50}_S1.${P51}`,
  `B1.${C50}_S2.${C51}_B1.${C52}`,
  `B1.${C50}_S2.${C51}_B1.${C53}`,
  `B1.${C50}_S1.${C51}_S1.${P50}_B1.${P51}`,
  `B1.${C50}_S1.${LATER}`,
  `B1.${C50}_B1.${P50}`,
  `B2.${C50}_S3.${C51}`,
  `B3.${C50}_S2.${C52}`,
  `B1.${C50}_S1.XYZ`,
  `B2.${P50}_B1.XYZ`,
  `B1.${C50}_S1.${P50}_S3.XYZ`,
];

/** A series that is listed late if at all, a strategy that needs it, and strategies that can never exist. */
export const STRANGERS = [option("P", 60), `B1.${C50}_S1.${option("P", 60)}`, `B2.${C50}_S4.XYZ`, `B1.${C50}_S1.ABC`];

function appointments(dice: Dice, percent: number) {
  const posts = dice.some(["dpm off", "lmm off", "dpm on", "lmm on"]);
  return MAKERS.filter(() => dice.chance(percent)).map((firm, i) => {
    const [role, floor] = posts[i]?.split(" ") ?? ["mm"];
    return { firm, role, floor };
  });
}

export function classSettings(dice: Dice, rulebook: string, appointed = 98) {
  const buffered = () => dice.maybe(40, { buffer: dice.pick(["0.00", "0.02", "0.10"]) });
  return {
    type: "class",
    name: "XYZ",
    roots: ROOTS,
    rulebook,
    allocation: dice.pick(["proRata", "priceTime"]),
    overlays: dice.chance(15) ? [] : ["customer", ...dice.some(["pmm", "dpm", "lmm", "smallOrder"])],
    mini: dice.chance(5),
    smallOrderQty: dice.pick([5, 5, 20]),
    complexIncrement: dice.weighted({ "0.01": 9, "0.05": 1 }),
    appointments: appointments(dice, appointed),
    aim: {
      eligible: dice.chance(98),
      complex: dice.chance(97),
      periodMs: dice.pick([100, 100, 250, 1000]),
      increment: dice.weighted({ "0.01": 8, "0.02": 1, "0.05": 1 }),
      priorityOrders: dice.chance(50),
      customerCross: dice.chance(80),
      minQty: dice.maybe(5, 5),
      maxQty: dice.maybe(5, 80),
      initiatorPercent: dice.pick([40, 40, 25, 0]),
      simulateRoutes: dice.chance(30),
      ...complexEligibility(dice),
    },
    priceChecks: {
      debitCredit: buffered(),
      buyBuy: dice.chance(40),
      maxValue: buffered() ?? buffered(),
      stockOption: stockOption(dice),
    },
  };
}

/** The price around which a series trades: ordinary, where the increment changes, and at either end of the range. */
export const seriesCentre = (dice: Dice) => dice.pick([1, 1, 1, 3, 0.05, 99_999.9].map((d) => Math.round(d * DOLLAR)));

export const strategyOf = (dice: Dice) =>
  dice.pick(dice.chance(20) ? RARE_STRATEGIES : [...STRATEGIES, ...STRATEGIES.slice(0, 2)]);

/** Legs are priced with no regard to their strikes, so that net prices fall on both sides of every check. */
export const legCentre = (dice: Dice) => dice.pick([500, 10_000, 10_000, 20_000, 20_000, 21_000]);
