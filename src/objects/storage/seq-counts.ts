import type { Event } from "../../protocol/events.ts";
import { audienceOf, type Reader, redact, type SeenEvent } from "../../protocol/visibility.ts";

/** `SeqCounts` as they are stored. */
export interface Counts {
  all: number;
  everyone: number;
  feed: number;
  firms: [firm: string, count: number][];
  /** The number of the last auction to start. */
  auction: number;
}

/** A reader's `seq`, by stored counts. */
export function seqIn({ all, everyone, feed, firms }: Counts, reader: Reader): number {
  if (reader.role === "operator") return all;
  return everyone + (reader.role === "feed" ? feed : (firms.find(([firm]) => firm === reader.firm)?.[1] ?? 0));
}

/** How many events each reader may see, which is that reader's `seq`. */
export class SeqCounts {
  auction: number;
  #all: number;
  #everyone: number;
  #feed: number;
  readonly #firms: Map<string, number>;

  constructor(counts?: Counts) {
    this.auction = counts?.auction ?? 0;
    this.#all = counts?.all ?? 0;
    this.#everyone = counts?.everyone ?? 0;
    this.#feed = counts?.feed ?? 0;
    this.#firms = new Map(counts?.firms);
  }

  /** The firms that have had an event of their own. */
  get firms(): ReadonlyMap<string, number> {
    return this.#firms;
  }

  /** How many events are public. */
  get everyone(): number {
    return this.#everyone;
  }

  count(event: Event): void {
    this.#all++;
    const audience = audienceOf(event);
    if (audience === "everyone") {
      this.#everyone++;
      if (event.type === "auctionStarted") this.auction = event.auction;
      return;
    }
    if (audience.feed) this.#feed++;
    const { firms } = audience;
    for (let i = 0; i < firms.length; i++) {
      const firm = firms[i] as string;
      if (i === 0 || firms.indexOf(firm) === i) this.#firms.set(firm, (this.#firms.get(firm) ?? 0) + 1);
    }
  }

  of(reader: Reader): number {
    if (reader.role === "operator") return this.#all;
    return this.#everyone + (reader.role === "feed" ? this.#feed : (this.#firms.get(reader.firm) ?? 0));
  }

  toJSON(): Counts {
    const { auction } = this;
    return { all: this.#all, everyone: this.#everyone, feed: this.#feed, firms: [...this.#firms], auction };
  }
}

/** The commonest types each have a spread of their own: one that has met many shapes copies field by field. */
function renumbered(event: SeenEvent, seq: number): SeenEvent {
  switch (event.type) {
    case "accepted":
      return { ...event, seq };
    case "booked":
      return { ...event, seq };
    case "cancelled":
      return { ...event, seq };
    case "trade":
      return { ...event, seq };
    case "bbo":
      return { ...event, seq };
    default:
      return { ...event, seq };
  }
}

/** What `reader` may see of `events`, numbered on from `seq`. Nothing leaves an object but through here. */
export function seenBy(reader: Reader, events: readonly Event[], seq: number): SeenEvent[] {
  const seen: SeenEvent[] = [];
  for (const event of events) {
    const shown = redact(event, reader);
    if (shown) seen.push(renumbered(shown, seq + seen.length + 1));
  }
  return seen;
}

/** The same, numbered so that the last is `head`. */
export function seenUpTo(reader: Reader, events: readonly Event[], head: number): SeenEvent[] {
  const seen = seenBy(reader, events, 0);
  for (const event of seen) event.seq += head - seen.length;
  return seen;
}
