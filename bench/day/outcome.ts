// What the service and the library must agree on after a day.
import type { SeenEvent } from "../../src/protocol/visibility.ts";

export class Outcome {
  /** Each series' fills, in their order. */
  readonly fills = new Map<string, string[]>();
  massCancelled = 0;
  halted = 0;

  /** Takes the operator's events, in order within each series. */
  add(event: SeenEvent): void {
    if (event.type === "trade") {
      const { symbol, qty, price, buy, sell } = event;
      const fill = `${qty} at ${price}, ${buy?.firm}/${buy?.id} from ${sell?.firm}/${sell?.id}`;
      this.fills.set(symbol, [...(this.fills.get(symbol) ?? []), fill]);
    } else if (event.type === "cancelled" && event.reason === "massCancel") this.massCancelled++;
    else if (event.type === "phase" && event.phase === "halted") this.halted++;
  }
}
