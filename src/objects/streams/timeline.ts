import { deflateRawSync, inflateRawSync } from "node:zlib";
import { eventsOf } from "../../journal/entry.ts";
import { nameOlderTrades } from "../../journal/older-events.ts";
import type { Event } from "../../protocol/events.ts";
import type { Reader, SeenEvent } from "../../protocol/visibility.ts";
import type { Delivery } from "../../service/objects/streams.ts";
import { pageOf, type Source } from "../storage/page.ts";
import { type Batch, Rows } from "../storage/rows.ts";
import { segmentsIn } from "../storage/segment.ts";
import { type Counts, SeqCounts, seenBy, seqIn } from "../storage/seq-counts.ts";
import { Cursors } from "./cursors.ts";

/** Events of one instrument, with the counts from which each reader's `seq` in that instrument follows. */
export interface Run {
  counts: Counts;
  events: Event[];
}

/** The first byte of a row says how its segments are kept. An hour of a busy class fits an object only if deflated. */
const [PLAIN, DEFLATED] = [0, 1];
const DEFLATE_FROM_BYTES = 2000;

/** One away quote for each tick of each series would drown a class's stream. */
function isCarried({ type }: Pick<Event, "type">): boolean {
  return type !== "away";
}

export function seenInRuns(reader: Reader, runs: Run[]): SeenEvent[] {
  const seen: SeenEvent[] = [];
  for (const { counts, events } of runs) {
    nameOlderTrades(events, counts.everyone);
    for (const event of seenBy(reader, events, seqIn(counts, reader))) if (isCarried(event)) seen.push(event);
  }
  return seen;
}

function runsIn(segments: Uint8Array): Run[] {
  const runs: Run[] = [];
  for (const segment of segmentsIn(segments)) {
    if (segment.isPublished) runs.push({ counts: segment.counts as Counts, events: eventsOf(segment.entries) });
  }
  return runs;
}

function bodyOf(segments: Uint8Array): Uint8Array {
  if (segments.length < DEFLATE_FROM_BYTES) return Buffer.concat([Uint8Array.of(PLAIN), segments]);
  return Buffer.concat([Uint8Array.of(DEFLATED), deflateRawSync(segments, { level: 1 })]);
}

function storedRuns({ body }: Batch): Run[] {
  // Format 1 stored one run to a row.
  if (typeof body === "string") return [JSON.parse(body)];
  return runsIn(body[0] === DEFLATED ? inflateRawSync(body.subarray(1)) : body.subarray(1));
}

/** The events of a class's instruments, in the order in which they arrived. */
export class Timeline implements Source {
  readonly #rows: Rows;
  readonly #cursors: Cursors;
  readonly #counts: SeqCounts;

  constructor(storage: DurableObjectStorage) {
    this.#rows = new Rows(storage, "feed");
    this.#cursors = new Cursors(storage, this.#rows);
    const mark = this.#rows.seek(() => true);
    this.#counts = new SeqCounts(mark && JSON.parse(mark.marks));
    for (const batch of this.#rows.from(mark?.batch ?? 1)) this.#count(storedRuns(batch));
  }

  /** Forgets everything. Make a new timeline afterwards. */
  static erase({ sql }: DurableObjectStorage): void {
    sql.exec("DROP TABLE IF EXISTS feed; DROP TABLE IF EXISTS cursors");
  }

  head(reader: Reader): number {
    return this.#counts.of(reader);
  }

  floor(reader: Reader): number {
    const mark = this.#rows.markAtOrBefore(this.#rows.first);
    return mark ? seqIn(JSON.parse(mark.marks), reader) : 0;
  }

  page(reader: Reader, after: number, limit: number): SeenEvent[] {
    return pageOf(after, Math.min(after + limit, this.head(reader)), (reached) => {
      const mark = this.#rows.seek(({ marks }) => seqIn(JSON.parse(marks), reader) <= reached);
      if (!mark) return { position: 0, events: [] };
      const runs = this.#rows.chapter(mark.batch).flatMap(storedRuns);
      return { position: seqIn(JSON.parse(mark.marks), reader), events: seenInRuns(reader, runs) };
    });
  }

  /** Takes each of a host's rows once and in order, however often it is sent. Gives the row that must come next. */
  take({ host, start, from, rows }: Delivery): { next: number; runs: Run[] } {
    this.#cursors.saveIfDue();
    const known = this.#cursors.get(host);
    // Under format 1, a later start meant that the instrument's journal had been restored.
    const cursor = known && known.at >= start.at ? known : start;
    const fresh = from > cursor.batch ? [] : rows.slice(cursor.batch - from);
    if (fresh.length === 0) return { next: cursor.batch, runs: [] };
    const segments = Buffer.concat(fresh);
    const runs = runsIn(segments);
    const next = { at: cursor.at, batch: cursor.batch + fresh.length };
    // Rows with nothing to carry leave no trace. After a crash their host just sends them again.
    if (runs.some(({ events }) => events.some(isCarried))) this.#append(segments, runs, Cursors.label(host, next));
    this.#cursors.set(host, next);
    return { next: next.batch, runs };
  }

  /** Makes a place at which the past can later be cut off. It comes of the clock, so it shows nothing hidden. */
  cut(): number {
    this.#rows.markNext();
    this.#append(new Uint8Array(), []);
    return this.#rows.last;
  }

  dropBefore(cut: number): void {
    this.#cursors.save();
    this.#rows.dropBefore(cut);
  }

  #append(segments: Uint8Array, runs: Run[], label?: string): void {
    this.#rows.append(bodyOf(segments), label, () => JSON.stringify(this.#counts));
    this.#count(runs);
  }

  #count(runs: Run[]): void {
    for (const { events } of runs) for (const event of events) if (isCarried(event)) this.#counts.count(event);
  }
}
