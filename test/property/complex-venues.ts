import { capacity } from "../../src/protocol/fields.ts";
import { complexType } from "../../src/protocol/settings.ts";
import type { Dice } from "./dice.ts";

/** XYZW delivers what XYZ does, and XYZ1 is adjusted. */
export const ROOTS = ["XYZ", "XYZW", "XYZ1"];

/** Strategies over several roots, the remaining types of 6.74A.07, and stock ratios at and past ten lots a contract. */
export const RARE_STRATEGIES = [
  "B1.XYZ1270115C00050000_S1.XYZ270115C00051000",
  "B1.XYZ1270115C00050000_S1.XYZ1270115C00051000",
  "B1.XYZ270115C00050000_S1.XYZW270115C00051000",
  "B1.XYZ270115C00050000_S1.XYZW270115C00050000",
  "B1.XYZ1270115C00052000_B1.XYZ270115C00050000_S2.XYZ270115C00051000",
  "B1.XYZ270115C00051000_S1.XYZ270219C00050000",
  "B1.XYZ270115C00051000_B1.XYZ270115P00050000",
  "B1.XYZ270115C00051000_S1.XYZ270115P00050000",
  "B1.XYZ270115C00050000_S10.XYZ",
  "B1.XYZ270115C00050000_S11.XYZ",
];

/** Each is mostly left open, so that most crosses still start an auction. */
export function complexEligibility(dice: Dice) {
  const most = (words: readonly string[]) => (dice.chance(12) ? words.filter(() => dice.chance(75)) : null);
  return {
    complexTypes: most(complexType.options),
    complexOrigins: most(capacity.options),
    complexMarketability: dice.weighted({ any: 12, marketable: 1, nonMarketable: 1 }),
    complexCustomerCross: dice.pick([null, null, null, true, true, false]),
  };
}

/** The premiums are those around which legs trade. */
export function stockOption(dice: Dice) {
  const byPremium = ["0.97", "1.98"].map((from) => ({ from, ticks: dice.int(0, 6) }));
  return dice.maybe(60, { ticks: dice.int(0, 3), byPremium: dice.maybe(50, byPremium) });
}
