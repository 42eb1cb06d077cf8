import type { SeenEvent } from "../../client/index.ts";
import { EventTable } from "../event-table.ts";
import { jsonLine, write } from "../output.ts";

export type Print = (events: readonly SeenEvent[]) => Promise<void>;

/** Prints events as `run` does. */
export function printer({ json, all }: { json?: boolean; all?: boolean }): Print {
  const table = new EventTable({ all });
  return (events) => write(json ? events.map(jsonLine).join("") : table.format(events));
}
