import type { SeenEvent } from "../protocol/visibility.ts";
import { rowOf } from "./event-rows.ts";

/** Any event as one line of plain text, without its time and symbol. */
export function describe(event: SeenEvent): string {
  const { what, qty, price, buy, sell, rule, note } = rowOf(event);
  const head = [what, qty, price && `at ${price}`].filter((part) => part !== undefined).join(" ");
  return [head, buy && `buyer ${buy}`, sell && `seller ${sell}`, note, rule].filter(Boolean).join(", ");
}
