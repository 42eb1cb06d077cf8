import { STORED_FORMAT } from "../../journal/format.ts";
import { Refusal } from "../../service/refusal.ts";

/** An object's few named values. Open it before anything else: it is what refuses a newer format. */
export class Meta<Values> {
  readonly #sql: SqlStorage;

  constructor(sql: SqlStorage) {
    this.#sql = sql;
    sql.exec("CREATE TABLE IF NOT EXISTS meta (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID");
    const format = this.#read("format") as number | undefined;
    // Older data is read as it is. The new number keeps an older version away from what is written beside it.
    if (format === undefined || format < STORED_FORMAT) this.#write("format", STORED_FORMAT);
    else if (format > STORED_FORMAT) {
      const detail = `the stored data has format ${format}, and this version reads ${STORED_FORMAT}; deploy the newer version`;
      throw new Refusal(503, "newerFormat", detail);
    }
  }

  get<Name extends keyof Values & string>(name: Name): Values[Name] | undefined {
    return this.#read(name) as Values[Name] | undefined;
  }

  set<Name extends keyof Values & string>(name: Name, value: Values[Name]): void {
    this.#write(name, value);
  }

  #read(name: string): unknown {
    const [row] = this.#sql.exec<{ value: string }>("SELECT value FROM meta WHERE name = ?", name).toArray();
    return row && JSON.parse(row.value);
  }

  #write(name: string, value: unknown): void {
    this.#sql.exec("INSERT OR REPLACE INTO meta VALUES (?, ?)", name, JSON.stringify(value));
  }
}
