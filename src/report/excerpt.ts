import type { Event } from "../protocol/events.ts";
import type { Report } from "./schema.ts";

export type Span = Pick<Report, "events" | "firstAt" | "lastAt">;

/** A stretch of an instrument's history that has auctions or trades. A report can be made from these alone. */
export interface Excerpt {
  symbol: string;
  class: string;
  /** Whether the contracts are minis where the excerpt begins. If absent, as they were at the end of the last one. */
  mini?: boolean | undefined;
  /** Earlier events of the orders and auctions that `events` name. */
  context: Event[];
  events: Event[];
  /** All the instrument's events in the report's period, on one of its excerpts. */
  span?: Span | undefined;
}
