import type { Reader, SeenEvent } from "../../protocol/visibility.ts";

/** Numbered events that a reader can page through: an instrument's history, or a class's stream. */
export interface Source {
  /** The reader's position after the last event. */
  head(reader: Reader): number;
  /** The earliest position from which the reader can go on. */
  floor(reader: Reader): number;
  /** The `limit` events after a position, or all that there are. */
  page(reader: Reader, after: number, limit: number): SeenEvent[];
}

/** What a reader may see of one stretch of storage, and the reader's position before it. */
export interface Stretch {
  position: number;
  events: SeenEvent[];
}

/**
 * A reader's events from `after` to `until`. A page is never cut short by the work that it takes, since that would
 * show how much is hidden. Seeking the stretch after each position skips those that hold nothing for the reader.
 */
export function pageOf(after: number, until: number, stretchAfter: (position: number) => Stretch): SeenEvent[] {
  let page: SeenEvent[] = [];
  for (let reached = after; reached < until; reached = after + page.length) {
    const { position, events } = stretchAfter(reached);
    if (position + events.length <= reached) throw new Error(`the event after ${reached} is missing`);
    page = page.concat(events.slice(reached - position, until - position));
  }
  return page;
}
