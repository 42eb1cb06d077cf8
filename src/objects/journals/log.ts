import { ByteWriter } from "../../journal/bytes.ts";
import type { Entry } from "../../journal/entry.ts";
import { hasTable, Rows } from "../storage/rows.ts";
import { type Address, type Heading, Segment, writeSegment } from "../storage/segment.ts";

/** All that a host's instruments have decided, one row for each commit. */
export class Log {
  /** Format 1 kept a host's one instrument here, a batch of JSON to a row. The log's rows are numbered on from it. */
  readonly older: Rows | undefined;
  readonly rows: Rows;
  #next: ByteWriter | undefined;

  constructor(storage: DurableObjectStorage) {
    this.older = hasTable(storage, "journal") ? new Rows(storage, "journal") : undefined;
    this.rows = new Rows(storage, "log", this.older?.last);
  }

  /** Adds a batch to the row that `write` will store. */
  add(heading: Heading, entries: readonly Entry[]): Address {
    this.#next ??= new ByteWriter();
    const offset = this.#next.length;
    writeSegment(this.#next, heading, entries);
    return [this.rows.last + 1, offset, this.#next.length - offset];
  }

  /** Gives the row's length. */
  write(): number {
    const bytes = (this.#next as ByteWriter).view();
    this.#next = undefined;
    this.rows.append(bytes, String(bytes.length));
    return bytes.length;
  }

  /** The rows after `row`. A segment's checksum cannot show that the segment is gone, so a row is held to its length. */
  *after(row: number): Generator<[row: number, bytes: Uint8Array]> {
    for (const { batch, label, body } of this.rows.from(row + 1)) {
      if (label !== String(body.length)) throw new Error(`row ${batch} of the log is damaged`);
      yield [batch, body as Uint8Array];
    }
  }

  read(address: Address): Segment {
    return new Segment(this.rows.slice(...address));
  }
}
