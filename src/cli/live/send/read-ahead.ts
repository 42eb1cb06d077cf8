import { setTimeout as sleep } from "node:timers/promises";
import type { ScenarioLine } from "../../../scenario/read.ts";

/** Long enough for a writer that is ahead to refill its pipe. A live feed's quotes are delayed by no more. */
const WAIT_MS = 5;
/** A batch with fewer lines did not fill a pipe, so its writer is not ahead. */
const FULL_BATCH = 100;

/**
 * A file or a pipe gives 64 kB at a time, which is under a thousand away quotes. This joins such batches into runs of
 * `size` quotes, for as long as the next batch is at hand. A read may be pending when the caller stops early.
 */
export async function* readAhead(batches: AsyncIterator<ScenarioLine[]>, size: number): AsyncGenerator<ScenarioLine[]> {
  let held: ScenarioLine[] = [];
  for (;;) {
    const reading = batches.next();
    if (held.length > 0) {
      // A fault is thrown below, after the lines before it have been played.
      const arrived = reading.then(
        ({ done }) => !done,
        () => false,
      );
      if (!(await Promise.race([arrived, sleep(WAIT_MS, false)]))) yield held.splice(0);
    }
    const { done, value: batch } = await reading;
    if (done) return;
    held = held.concat(batch);
    const quotes = held.length - 1 - held.findLastIndex(({ command }) => command.type !== "away");
    const ready = held.splice(0, held.length - (batch.length < FULL_BATCH ? 0 : quotes % size));
    if (ready.length > 0) yield ready;
  }
}
