import type { Entry } from "../../journal/entry.ts";
import type { Event } from "../../protocol/events.ts";
import type { Reader, SeenEvent } from "../../protocol/visibility.ts";
import { eventsOf } from "../instrument/ledger.ts";
import { pageOf, type Source } from "../storage/page.ts";
import { Rows } from "../storage/rows.ts";
import { type Counts, seenBy, Tally } from "../storage/tally.ts";

/** The batch at which an instrument began to publish, and its readers' counts then. */
export interface Start {
  at: number;
  batch: number;
  counts: Counts;
}

/** Batches of an instrument's journal, the first of which is number `from`. */
export interface Delivery {
  class: string;
  epoch: number;
  symbol: string;
  start: Start;
  from: number;
  bodies: string[];
}

/** Events of one instrument, with the counts from which each reader's `seq` in that instrument follows. */
export interface Run {
  counts: Counts;
  events: Event[];
}

/** One away quote for each tick of each series would drown a class's stream. */
function isCarried({ type }: Pick<Event, "type">): boolean {
  return type !== "away";
}

export function seenInRun(reader: Reader, { counts, events }: Run): SeenEvent[] {
  return seenBy(reader, events, new Tally(counts).of(reader)).filter(isCarried);
}

/** The events of a class's instruments, in the order in which they arrived. */
export class Timeline implements Source {
  readonly #storage: DurableObjectStorage;
  readonly #rows: Rows;
  readonly #tally: Tally;

  constructor(storage: DurableObjectStorage) {
    this.#storage = storage;
    this.#rows = new Rows(storage, "feed");
    storage.sql.exec("CREATE TABLE IF NOT EXISTS cursors (symbol TEXT PRIMARY KEY, next TEXT NOT NULL) WITHOUT ROWID");
    const mark = this.#rows.seek(() => true);
    this.#tally = mark ? Tally.parse(mark.marks) : new Tally();
    for (const { body } of this.#rows.from(mark?.batch ?? 1)) this.#count(JSON.parse(body));
  }

  /** Forgets everything. Make a new timeline afterwards. */
  static erase({ sql }: DurableObjectStorage): void {
    sql.exec("DROP TABLE IF EXISTS feed; DROP TABLE IF EXISTS cursors");
  }

  head(reader: Reader): number {
    return this.#tally.of(reader);
  }

  floor(reader: Reader): number {
    const mark = this.#rows.markAtOrBefore(this.#rows.first);
    return mark ? Tally.parse(mark.marks).of(reader) : 0;
  }

  page(reader: Reader, after: number, limit: number): SeenEvent[] {
    const span = { after, until: Math.min(after + limit, this.head(reader)) };
    return pageOf(this.#rows, reader, span, (body) => seenInRun(reader, JSON.parse(body)));
  }

  /** Takes each batch once and in order, however often it is sent. Gives the batch that must come next. */
  take({ symbol, start, from, bodies }: Delivery): { next: number; run?: Run } {
    const { sql } = this.#storage;
    const [row] = sql.exec<{ next: string }>("SELECT next FROM cursors WHERE symbol = ?", symbol).toArray();
    const known: Start | undefined = row && JSON.parse(row.next);
    // A later start means that the instrument's journal has been restored.
    const cursor = known && known.at >= start.at ? known : start;
    const fresh = from > cursor.batch ? [] : bodies.slice(cursor.batch - from);
    if (fresh.length === 0) return { next: cursor.batch };
    const run = { counts: cursor.counts, events: eventsOf(fresh.flatMap((body) => JSON.parse(body) as Entry[])) };
    const tally = new Tally(cursor.counts);
    for (const event of run.events) tally.count(event);
    const next = cursor.batch + fresh.length;
    this.#storage.transactionSync(() => {
      sql.exec(
        "INSERT OR REPLACE INTO cursors VALUES (?, ?)",
        symbol,
        JSON.stringify({ at: cursor.at, batch: next, counts: tally }),
      );
      if (run.events.some(isCarried)) this.#append(run);
    });
    return { next, run };
  }

  /** Makes a place at which the past can later be cut off. It comes of the clock, so it shows nothing hidden. */
  cut(): number {
    this.#rows.markNext();
    this.#append({ counts: new Tally().toJSON(), events: [] });
    return this.#rows.last;
  }

  dropBefore(cut: number): void {
    this.#rows.dropBefore(cut);
  }

  #append(run: Run): void {
    this.#rows.append(JSON.stringify(run), "", () => JSON.stringify(this.#tally));
    this.#count(run);
  }

  #count({ events }: Run): void {
    for (const event of events) if (isCarried(event)) this.#tally.count(event);
  }
}
