import type { Start } from "../../service/objects/streams.ts";
import type { Rows } from "../storage/rows.ts";

/** A row for each host and delivery would double what a stream costs, so the table is written only this often. */
const DELIVERIES_BETWEEN_SAVES = 2000;
/** In place of a host's name: the last row of the stream that the table covers. */
const COVERED = "";

/** The row of its log that each host must send next. Between saves, the labels of the stream's own rows hold it. */
export class Cursors {
  readonly #sql: SqlStorage;
  readonly #rows: Rows;
  readonly #unsaved = new Map<string, Start>();
  #deliveries = 0;

  constructor({ sql }: DurableObjectStorage, rows: Rows) {
    this.#sql = sql;
    this.#rows = rows;
    sql.exec("CREATE TABLE IF NOT EXISTS cursors (symbol TEXT PRIMARY KEY, next TEXT NOT NULL) WITHOUT ROWID");
    for (const label of rows.labels((this.#stored(COVERED)?.batch ?? 0) + 1)) {
      if (label !== "") this.set(...(JSON.parse(label) as [string, Start]));
    }
  }

  static label(host: string, cursor: Start): string {
    return JSON.stringify([host, cursor]);
  }

  get(host: string): Start | undefined {
    return this.#unsaved.get(host) ?? this.#stored(host);
  }

  set(host: string, cursor: Start): void {
    this.#unsaved.set(host, cursor);
    this.#deliveries++;
  }

  saveIfDue(): void {
    if (this.#deliveries >= Math.max(DELIVERIES_BETWEEN_SAVES, 10 * this.#unsaved.size)) this.save();
  }

  /** Also before the stream's older rows are dropped. */
  save(): void {
    this.#unsaved.set(COVERED, { at: 0, batch: this.#rows.last });
    for (const [host, cursor] of this.#unsaved)
      this.#sql.exec("INSERT OR REPLACE INTO cursors VALUES (?, ?)", host, JSON.stringify(cursor));
    this.#unsaved.clear();
    this.#deliveries = 0;
  }

  #stored(host: string): Start | undefined {
    const [row] = this.#sql.exec<{ next: string }>("SELECT next FROM cursors WHERE symbol = ?", host).toArray();
    return row && JSON.parse(row.next);
  }
}
