/** A row's key is its batch's number times this, plus its part. The key is the rowid, so there is no index to write. */
const PARTS = 1024;
/** Far under the 2 MB row limit, because SQLite loads a whole row to give a slice of it. */
const PART_BYTES = 256 * 1024;
/** Marks come often enough that finding an event never reads much more than this. */
const CHAPTER_BATCHES = 64;
const CHAPTER_BYTES = 20_000;

export interface Batch {
  batch: number;
  /** What was stored beside the body. In a journal of format 1 it is the hash. */
  label: string;
  /** Only format 1 wrote text. */
  body: Uint8Array | string;
}

export interface Marked {
  batch: number;
  marks: string;
}

type Table = "journal" | "log" | "draft" | "snapshot" | "feed";
type Row = { place: number; hash: string; body: ArrayBuffer | string };

export function hasTable({ sql }: DurableObjectStorage, table: string): boolean {
  return sql.exec("SELECT 1 FROM sqlite_master WHERE name = ?", table).toArray().length > 0;
}

function joined(parts: ArrayBuffer[]): Uint8Array {
  const views = parts.map((part) => new Uint8Array(part));
  return views.length === 1 ? (views[0] as Uint8Array) : new Uint8Array(Buffer.concat(views));
}

function batchesIn(rows: Row[]): Batch[] {
  return Array.from(
    Map.groupBy(rows, ({ place }) => Math.floor(place / PARTS)),
    ([batch, parts]) => {
      const bodies = parts.map(({ body }) => body);
      const body = typeof bodies[0] === "string" ? bodies.join("") : joined(bodies as ArrayBuffer[]);
      return { batch, label: parts[0]?.hash ?? "", body };
    },
  );
}

/** Numbered batches, a row each unless they are long. Some carry marks: the readers' counts before the batch. */
export class Rows {
  /** The number of the last batch. */
  last: number;
  readonly #storage: DurableObjectStorage;
  readonly #table: Table;
  readonly #insert: string;
  readonly #slice: string;
  #unmarked = { batches: CHAPTER_BATCHES, bytes: 0 };

  /** The batches are numbered on from `before`. */
  constructor(storage: DurableObjectStorage, table: Table, before = 0) {
    this.#storage = storage;
    this.#table = table;
    this.#insert = `INSERT INTO ${table} VALUES (?, ?, ?, ?)`;
    this.#slice = `SELECT substr(body, ?, ?) FROM ${table} WHERE place = ?`;
    storage.sql.exec(
      `CREATE TABLE IF NOT EXISTS ${table} (place INTEGER PRIMARY KEY, marks TEXT, hash TEXT NOT NULL, body BLOB NOT NULL)`,
    );
    this.last = Math.max(this.#end("max"), before);
  }

  get first(): number {
    return this.#end("min");
  }

  /** Writes the next batch, whole or not at all. `marks` is called if they are due. */
  append(body: Uint8Array, label = "", marks?: () => string): void {
    const due = this.#unmarked.batches >= CHAPTER_BATCHES || this.#unmarked.bytes >= CHAPTER_BYTES;
    const mark = due && marks ? marks() : null;
    const place = (this.last + 1) * PARTS;
    const { sql } = this.#storage;
    if (body.length <= PART_BYTES) sql.exec(this.#insert, place, mark, label, body);
    else {
      if (body.length > PARTS * PART_BYTES) throw new Error(`a batch of ${body.length} bytes is too long to store`);
      this.#storage.transactionSync(() => {
        for (let i = 0; i * PART_BYTES < body.length; i++)
          sql.exec(
            this.#insert,
            place + i,
            i ? null : mark,
            label,
            body.subarray(i * PART_BYTES, (i + 1) * PART_BYTES),
          );
      });
    }
    this.last++;
    if (due) this.#unmarked = { batches: 0, bytes: 0 };
    this.#unmarked.batches++;
    this.#unmarked.bytes += body.length;
  }

  /** Makes the next batch carry marks. */
  markNext(): void {
    this.#unmarked.batches = CHAPTER_BATCHES;
  }

  get(batch: number): Batch {
    const query = `SELECT place, hash, body FROM ${this.#table} WHERE place >= ? AND place < ? ORDER BY place`;
    const [found] = batchesIn(this.#storage.sql.exec<Row>(query, batch * PARTS, (batch + 1) * PARTS).toArray());
    if (!found) throw this.#missing(batch);
    return found;
  }

  /** Some bytes of a batch, without the rest. */
  slice(batch: number, offset: number, length: number): Uint8Array {
    const parts: ArrayBuffer[] = [];
    for (let at = offset; at < offset + length; at += PART_BYTES - (at % PART_BYTES)) {
      const place = batch * PARTS + Math.floor(at / PART_BYTES);
      const [row] = this.#storage.sql.exec(this.#slice, (at % PART_BYTES) + 1, offset + length - at, place).raw();
      if (!row) throw this.#missing(batch);
      parts.push(row[0] as ArrayBuffer);
    }
    return joined(parts);
  }

  *from(batch: number): Generator<Batch> {
    for (let next = batch; next <= this.last; next++) yield this.get(next);
  }

  /** The batches from `batch` up to the next that has marks. */
  chapter(batch: number): Batch[] {
    const table = this.#table;
    const query = `SELECT place, hash, body FROM ${table} WHERE place >= ?1 AND place < coalesce(
      (SELECT place FROM ${table} WHERE place > ?1 AND marks IS NOT NULL ORDER BY place LIMIT 1), 1e18) ORDER BY place`;
    return batchesIn(this.#storage.sql.exec<Row>(query, batch * PARTS).toArray());
  }

  /** The labels of the batches from `batch` on. */
  labels(batch: number): string[] {
    const query = `SELECT hash FROM ${this.#table} WHERE place >= ? AND place % ${PARTS} = 0 ORDER BY place`;
    return Array.from(this.#storage.sql.exec<Row>(query, batch * PARTS), ({ hash }) => hash);
  }

  /** The last mark that `isEarly` holds for, by bisection. It must hold up to some mark and for none after it. */
  seek(isEarly: (mark: Marked) => boolean): Marked | undefined {
    let found: Marked | undefined;
    // Most readers want what is recent, so the last mark is tried first.
    for (let low = this.first, high = this.last, middle = high; low <= high; middle = Math.ceil((low + high) / 2)) {
      const mark = this.markAtOrBefore(middle);
      if (mark && !isEarly(mark)) high = mark.batch - 1;
      else [found, low] = [mark, middle + 1];
    }
    return found;
  }

  dropBefore(batch: number): void {
    this.#storage.sql.exec(`DELETE FROM ${this.#table} WHERE place < ?`, batch * PARTS);
  }

  markAtOrBefore(batch: number): Marked | undefined {
    const query = `SELECT place / ${PARTS} AS batch, marks FROM ${this.#table}
      WHERE place <= ? AND marks IS NOT NULL ORDER BY place DESC LIMIT 1`;
    return this.#storage.sql.exec<{ batch: number; marks: string }>(query, batch * PARTS).toArray()[0];
  }

  #missing(batch: number): Error {
    return new Error(`batch ${batch} is missing from ${this.#table}`);
  }

  #end(which: "min" | "max"): number {
    const { place } = this.#storage.sql
      .exec<{ place: number | null }>(`SELECT ${which}(place) AS place FROM ${this.#table}`)
      .one();
    return Math.floor((place ?? 0) / PARTS);
  }
}
