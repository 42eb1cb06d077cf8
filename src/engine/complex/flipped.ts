// The core decides in the canonical strategy's signs. Its refusals go back in those that the sender used.
import { Refusal } from "../../../assembly/abi.ts";
import type { Side } from "../../protocol/fields.ts";
import { opposite } from "../../protocol/strategy.ts";
import { type Fault, faultOf } from "../refusals.ts";
import type { Text } from "../rulebooks.ts";

/** How many of a refusal's numbers, from the first, are net prices. The rest are increments, sizes and the like. */
function netPricesIn(refusal: Refusal): number {
  const name = Refusal[refusal];
  if (/increment$/i.test(name) || refusal === Refusal.postOnly) return 1;
  return /^(stop|customerCross(?!Size))/.test(name) ? 3 : 0;
}

export function flippedFaultOf(refusal: Refusal, numbers: Int32Array, text: Text, side: Side): Fault {
  const prices = netPricesIn(refusal);
  const sent = Array.from(numbers.subarray(0, 3), (number, i) => (i < prices ? 0 - number : number));
  return faultOf(refusal, sent, text, true, opposite(side));
}
