import type { Reader, SeenEvent } from "../../protocol/visibility.ts";
import type { Rows } from "./rows.ts";
import { Tally } from "./tally.ts";

/** Numbered events that a reader can page through: an instrument's history, or a class's stream. */
export interface Source {
  /** The reader's position after the last event. */
  head(reader: Reader): number;
  /** The earliest position from which the reader can go on. */
  floor(reader: Reader): number;
  /** The `limit` events after a position, or all that there are. */
  page(reader: Reader, after: number, limit: number): SeenEvent[];
}

/**
 * A reader's events from `after` to `until`. A page is never cut short by the work that it takes, since that would
 * show how much is hidden. Seeking again after each segment skips those that hold nothing for the reader.
 */
export function pageOf(
  rows: Rows,
  reader: Reader,
  { after, until }: { after: number; until: number },
  view: (body: string, position: number) => SeenEvent[],
): SeenEvent[] {
  const page: SeenEvent[] = [];
  while (after + page.length < until) {
    const reached = after + page.length;
    const mark = rows.seek((marks) => Tally.parse(marks).of(reader) <= reached);
    let position = mark ? Tally.parse(mark.marks).of(reader) : 0;
    for (const { body } of mark ? rows.segment(mark.batch) : []) {
      if (position >= until) break;
      for (const event of view(body, position)) if (++position > reached && position <= until) page.push(event);
    }
    if (position <= reached) throw new Error(`the event after ${reached} is missing`);
  }
  return page;
}
