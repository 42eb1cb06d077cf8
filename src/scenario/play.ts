import type { Engine } from "../engine/engine.ts";
import type { Event } from "../protocol/events.ts";
import { atLine } from "./error.ts";
import type { ScenarioLine } from "./read.ts";

/** The events of one line. A command that the engine cannot carry out is a `ScenarioError` at that line. */
export function playLine(engine: Engine, { line, command }: ScenarioLine): Event[] {
  try {
    return engine.execute(command);
  } catch (error) {
    throw atLine(line, error);
  }
}
