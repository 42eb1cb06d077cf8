/** A row's key is its batch's number times this, plus its part. The key is the rowid, so there is no index to write. */
const PARTS = 1024;
/** At three bytes a character this leaves half of the 2 MB row limit to the marks. */
const PART_LENGTH = 300_000;
/** Marks come often enough that finding an event never reads much more than this. */
const SEGMENT_BATCHES = 64;
const SEGMENT_LENGTH = 100_000;

export interface Batch {
  batch: number;
  hash: string;
  body: string;
}

export interface Mark {
  batch: number;
  marks: string;
}

function partsOf(body: string): string[] {
  const parts: string[] = [];
  for (let start = 0, end = 0; start < body.length; start = end) {
    end = start + PART_LENGTH;
    // Half of a surrogate pair does not survive UTF-8.
    if ((body.charCodeAt(end - 1) & 0xfc00) === 0xd800) end--;
    parts.push(body.slice(start, end));
  }
  return parts;
}

/** Numbered batches of text, a row each. Some carry marks: the readers' counts as they stood before the batch. */
export class Rows {
  /** The number of the last batch, or 0. */
  last: number;
  readonly #storage: DurableObjectStorage;
  readonly #table: string;
  readonly #insert: string;
  #unmarked = { batches: SEGMENT_BATCHES, length: 0 };

  constructor(storage: DurableObjectStorage, table: "journal" | "draft" | "snapshot" | "feed") {
    this.#storage = storage;
    this.#table = table;
    this.#insert = `INSERT INTO ${table} VALUES (?, ?, ?, ?)`;
    storage.sql.exec(
      `CREATE TABLE IF NOT EXISTS ${table} (place INTEGER PRIMARY KEY, marks TEXT, hash TEXT NOT NULL, body TEXT NOT NULL)`,
    );
    this.last = this.#end("max");
  }

  get first(): number {
    return this.#end("min");
  }

  /** Writes the next batch, whole or not at all. `marks` is called if they are due. */
  append(body: string, hash: string, marks?: () => string): void {
    const due = this.#unmarked.batches >= SEGMENT_BATCHES || this.#unmarked.length >= SEGMENT_LENGTH;
    const mark = due && marks ? marks() : null;
    const place = (this.last + 1) * PARTS;
    const { sql } = this.#storage;
    if (body.length <= PART_LENGTH) sql.exec(this.#insert, place, mark, hash, body);
    else {
      this.#storage.transactionSync(() => {
        for (const [i, part] of partsOf(body).entries()) sql.exec(this.#insert, place + i, i ? null : mark, hash, part);
      });
    }
    this.last++;
    if (due) this.#unmarked = { batches: 0, length: 0 };
    this.#unmarked.batches++;
    this.#unmarked.length += body.length;
  }

  /** Makes the next batch carry marks. */
  markNext(): void {
    this.#unmarked.batches = SEGMENT_BATCHES;
  }

  /** The batches from `batch` up to the next that has marks. */
  segment(batch: number): Batch[] {
    const table = this.#table;
    const rows = this.#storage.sql.exec<{ place: number; hash: string; body: string }>(
      `SELECT place, hash, body FROM ${table} WHERE place >= ?1 AND place < coalesce(
        (SELECT place FROM ${table} WHERE place > ?1 AND marks IS NOT NULL ORDER BY place LIMIT 1), 1e18) ORDER BY place`,
      batch * PARTS,
    );
    const batches: Batch[] = [];
    for (const { place, hash, body } of rows) {
      const previous = batches.at(-1);
      if (place % PARTS !== 0 && previous) previous.body += body;
      else batches.push({ batch: place / PARTS, hash, body });
    }
    return batches;
  }

  *from(batch: number): Generator<Batch> {
    for (let next = batch; next <= this.last; ) {
      const segment = this.segment(next);
      if (segment[0]?.batch !== next) throw new Error(`batch ${next} is missing from ${this.#table}`);
      next += segment.length;
      yield* segment;
    }
  }

  /** The last mark that `isEarly` holds for, by bisection. It must hold up to some mark and for none after it. */
  seek(isEarly: (marks: string) => boolean): Mark | undefined {
    let found: Mark | undefined;
    // Most readers want what is recent, so the last mark is tried first.
    for (let low = this.first, high = this.last, middle = high; low <= high; middle = Math.ceil((low + high) / 2)) {
      const mark = this.markAtOrBefore(middle);
      if (mark && !isEarly(mark.marks)) high = mark.batch - 1;
      else [found, low] = [mark, middle + 1];
    }
    return found;
  }

  dropBefore(batch: number): void {
    this.#storage.sql.exec(`DELETE FROM ${this.#table} WHERE place < ?`, batch * PARTS);
  }

  markAtOrBefore(batch: number): Mark | undefined {
    const query = `SELECT place / ${PARTS} AS batch, marks FROM ${this.#table}
      WHERE place <= ? AND marks IS NOT NULL ORDER BY place DESC LIMIT 1`;
    return this.#storage.sql.exec<{ batch: number; marks: string }>(query, batch * PARTS).toArray()[0];
  }

  #end(which: "min" | "max"): number {
    const { place } = this.#storage.sql
      .exec<{ place: number | null }>(`SELECT ${which}(place) AS place FROM ${this.#table}`)
      .one();
    return Math.floor((place ?? 0) / PARTS);
  }
}
