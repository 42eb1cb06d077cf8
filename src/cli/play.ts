import { Engine } from "../engine/engine.ts";
import type { Event } from "../protocol/events.ts";
import { playLine } from "../scenario/play.ts";
import { readScenarioBatches } from "../scenario/read.ts";
import { coreModule } from "../wasm/file.ts";
import { readInput } from "./input.ts";

/** One class-wide command can give an event in each of many thousand series. */
const BATCH_EVENTS = 2000;

/** A scenario's events, a batch at a time. At a faulty line it throws, after the events of the lines before. */
export async function* playFile(path: string): AsyncGenerator<Event[]> {
  const engine = new Engine(coreModule());
  const events: Event[] = [];
  try {
    for await (const lines of readScenarioBatches(readInput(path))) {
      for (const line of lines) {
        for (const event of playLine(engine, line)) events.push(event);
        if (events.length >= BATCH_EVENTS) yield events.splice(0);
      }
      // Whoever writes to a pipe may wait for the answer. A file's last lines wait for the auctions that they start.
      if (path === "-") yield events.splice(0);
    }
  } catch (error) {
    if (events.length > 0) yield events;
    throw error;
  }
  yield events.concat(engine.finish());
}
