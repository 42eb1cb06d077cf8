// One instrument's batches in its host's log. Each points to the one before it, and marks point to earlier marks as in
// a skip list. So the log needs no index, whose rows would be billed, and a reader touches no other instrument's batch.
import type { Entry } from "../../journal/entry.ts";
import type { Address, Mark, Segment } from "../storage/segment.ts";
import type { Counts } from "../storage/seq-counts.ts";
import type { Log } from "./log.ts";

/** Finding an event never reads much more than this. */
const CHAPTER_BATCHES = 32;
const CHAPTER_BYTES = 16_000;

/** The end of a chain. It is plain JSON, for snapshots. */
export interface ChainEnd extends Omit<Mark, "links"> {
  /** How many of the first batches are rows of format 1. */
  older: number;
  /** The time of the last entry of the batch `active`. */
  activeAt: number;
  last?: Address | undefined;
  marks: number;
  /** For each power of two, the latest mark whose number it divides. */
  levels: Address[];
  unmarked: number;
  unmarkedBytes: number;
}

/** How the instrument stood where a chapter begins. */
export type Beginning = Omit<Mark, "links"> & { counts: Counts };

export interface Chapter extends Beginning {
  /** From number `batch` on. Only those of format 1 have a stored hash. */
  batches: { entries: Entry[]; hash?: string }[];
}

/** It must hold up to some chapter, and for none after it. */
export type IsEarly = (beginning: Beginning) => boolean;

export function emptyChain(): ChainEnd {
  const unmarked = CHAPTER_BATCHES;
  return {
    batch: 1,
    at: 0,
    active: 0,
    running: 0,
    older: 0,
    activeAt: 0,
    marks: 0,
    levels: [],
    unmarked,
    unmarkedBytes: 0,
  };
}

/** How many times 2 divides a number. */
function twos(number: number): number {
  return 31 - Math.clz32(number & -number);
}

function beginningOf({ mark, counts }: Segment): Beginning {
  return { ...(mark as Mark), counts: counts as Counts };
}

/** Nothing but its counts is known of a chapter of format 1, so any search by time or trading reads them all. */
function olderBeginning({ batch, marks }: { batch: number; marks: string }): Beginning {
  return { batch, at: Number.POSITIVE_INFINITY, active: batch - 1, running: 1, counts: JSON.parse(marks) };
}

export class Chain {
  readonly end: ChainEnd;
  readonly #symbol: string;
  readonly #log: Log;

  constructor(symbol: string, log: Log, end = emptyChain()) {
    this.#symbol = symbol;
    this.#log = log;
    this.end = end;
  }

  get batches(): number {
    return this.end.batch - 1;
  }

  /** Adds a batch to the log's next row. `counts` are the readers' before it. */
  append(entries: Entry[], counts: Counts, isPublished: boolean): void {
    const { batch, at, active, running, mini, last, marks, levels, unmarked, unmarkedBytes } = this.end;
    const isDue = unmarked >= CHAPTER_BATCHES || unmarkedBytes >= CHAPTER_BYTES;
    const mark = isDue ? { batch, at, active, running, mini, links: levels.slice(0, twos(marks + 1) + 1) } : undefined;
    const address = this.#log.add({ symbol: this.#symbol, previous: last, mark, isPublished, counts }, entries);
    this.link(entries, address, isDue);
  }

  /** Takes note of a batch that is in the log. */
  link(entries: Entry[], address: Address, isMarked: boolean): void {
    const { end } = this;
    if (isMarked) {
      const highest = twos(++end.marks);
      for (let level = 0; level <= highest; level++) end.levels[level] = address;
      end.unmarked = 0;
      end.unmarkedBytes = 0;
    }
    end.last = address;
    end.unmarked++;
    end.unmarkedBytes += address[2];
    this.#follow(entries, false);
  }

  /** Takes note of a row of format 1. */
  linkOlder(entries: Entry[]): void {
    this.end.older++;
    this.#follow(entries, true);
  }

  /** The last chapter that `isEarly` holds for, or else the first. */
  chapter(isEarly: IsEarly): Chapter {
    const holds: IsEarly = (beginning) => beginning.batch === 1 || isEarly(beginning);
    const after = this.#firstLate(holds);
    const segments: Segment[] = [];
    for (const segment of this.#back(after ? after.previous : this.end.last)) {
      segments.push(segment);
      if (segment.mark) return { ...beginningOf(segment), batches: segments.reverse() };
    }
    return this.#olderChapter(holds);
  }

  /** That chapter and all after it. */
  *chapters(isEarly: IsEarly): Generator<Chapter> {
    for (let chapter = this.chapter(isEarly); ; ) {
      yield chapter;
      const next = chapter.batch + chapter.batches.length;
      if (next > this.batches) return;
      chapter = this.chapter(({ batch }) => batch <= next);
    }
  }

  /** The batches in the log, newest first. */
  recent(): Generator<Segment> {
    return this.#back(this.end.last);
  }

  *#back(last: Address | undefined): Generator<Segment> {
    for (let address = last; address; ) {
      const segment = this.#log.read(address);
      yield segment;
      address = segment.previous;
    }
  }

  /** The first marked segment that is not early. */
  #firstLate(isEarly: IsEarly): Segment | undefined {
    const read = new Map<string, Segment>();
    const late = (address: Address): Segment | undefined => {
      const segment = read.get(String(address)) ?? this.#log.read(address);
      read.set(String(address), segment);
      return isEarly(beginningOf(segment)) ? undefined : segment;
    };
    let found: Segment | undefined;
    // The nearest is tried first, since most readers want what is recent. Then the farthest that is late is taken.
    for (let links = this.end.levels; links[0] && late(links[0]); links = found?.mark?.links ?? []) {
      found = late(links.findLast(late) as Address);
    }
    return found;
  }

  #olderChapter(isEarly: IsEarly): Chapter {
    const rows = this.end.older > 0 ? this.#log.older : undefined;
    const mark = rows?.seek((each) => isEarly(olderBeginning(each)));
    if (!rows || !mark) throw new Error(`the first batch of ${this.#symbol} is missing`);
    const batches = rows
      .chapter(mark.batch)
      .map(({ label, body }) => ({ entries: JSON.parse(body as string), hash: label }));
    return { ...olderBeginning(mark), batches };
  }

  #follow(entries: Entry[], mayBeActive: boolean): void {
    const { end } = this;
    let isActive = mayBeActive || end.running > 0;
    for (const { at, settings, events } of entries) {
      end.at = at;
      if (settings) end.mini = settings.mini;
      for (const { type } of events) {
        if (type === "auctionStarted") end.running++;
        else if (type === "auctionEnded") end.running--;
        isActive ||= type === "trade" || type === "auctionStarted";
      }
    }
    if (isActive) [end.active, end.activeAt] = [end.batch, end.at];
    end.batch++;
  }
}
