/** Typed queries on the registry's tables. `journals` has a row for each host that has been used, by its name. */
export class Tables {
  readonly #sql: SqlStorage;

  constructor(sql: SqlStorage) {
    this.#sql = sql;
    sql.exec(`
      CREATE TABLE IF NOT EXISTS log (class TEXT, position INTEGER, type TEXT NOT NULL, change TEXT NOT NULL,
        PRIMARY KEY (class, position)) WITHOUT ROWID;
      CREATE INDEX IF NOT EXISTS log_by_type ON log (class, type, position);
      CREATE TABLE IF NOT EXISTS classes (name TEXT PRIMARY KEY, series INTEGER NOT NULL) WITHOUT ROWID;
      CREATE TABLE IF NOT EXISTS roots (root TEXT PRIMARY KEY, class TEXT NOT NULL) WITHOUT ROWID;
      CREATE TABLE IF NOT EXISTS series (symbol TEXT PRIMARY KEY, class TEXT NOT NULL, position INTEGER NOT NULL,
        at INTEGER NOT NULL, number INTEGER) WITHOUT ROWID;
      CREATE INDEX IF NOT EXISTS series_by_class ON series (class, symbol);
      CREATE TABLE IF NOT EXISTS journals (class TEXT, symbol TEXT, leasedUntil INTEGER NOT NULL, firms TEXT NOT NULL,
        tradedUntil INTEGER, PRIMARY KEY (class, symbol)) WITHOUT ROWID;
      CREATE TABLE IF NOT EXISTS placements (symbol TEXT PRIMARY KEY, class TEXT NOT NULL, host TEXT NOT NULL,
        number INTEGER NOT NULL, creator TEXT) WITHOUT ROWID;
      CREATE INDEX IF NOT EXISTS placements_by_host ON placements (host, number);
      CREATE INDEX IF NOT EXISTS placements_by_creator ON placements (host, creator) WHERE creator IS NOT NULL;
      CREATE TABLE IF NOT EXISTS standings (class TEXT, kind TEXT, firm TEXT, command TEXT NOT NULL,
        PRIMARY KEY (class, kind, firm)) WITHOUT ROWID;
      CREATE TABLE IF NOT EXISTS creators (name TEXT PRIMARY KEY, day INTEGER NOT NULL,
        count INTEGER NOT NULL) WITHOUT ROWID;
      CREATE TABLE IF NOT EXISTS feeds (class TEXT PRIMARY KEY, epoch INTEGER NOT NULL, state TEXT NOT NULL,
        askedAt INTEGER NOT NULL) WITHOUT ROWID;
      CREATE TABLE IF NOT EXISTS keys (id TEXT PRIMARY KEY, hash TEXT NOT NULL UNIQUE, info TEXT NOT NULL);
      CREATE TABLE IF NOT EXISTS tickets (hash TEXT PRIMARY KEY, identity TEXT NOT NULL,
        expiresAt INTEGER NOT NULL) WITHOUT ROWID;
      CREATE TABLE IF NOT EXISTS sockets (key TEXT, kind TEXT, name TEXT, PRIMARY KEY (key, kind, name)) WITHOUT ROWID;
    `);
    // Format 1 lacks these columns.
    if (!sql.exec("SELECT * FROM journals LIMIT 0").columnNames.includes("tradedUntil"))
      sql.exec("ALTER TABLE journals ADD COLUMN tradedUntil INTEGER");
    if (!sql.exec("SELECT * FROM series LIMIT 0").columnNames.includes("number"))
      sql.exec("ALTER TABLE series ADD COLUMN number INTEGER");
  }

  run(query: string, ...values: SqlStorageValue[]): void {
    this.#sql.exec(query, ...values);
  }

  rows<Row>(query: string, ...values: SqlStorageValue[]): Row[] {
    return this.#sql.exec(query, ...values).toArray() as Row[];
  }

  /** The first column of each row. */
  column<Value extends SqlStorageValue = string>(query: string, ...values: SqlStorageValue[]): Value[] {
    return Array.from(this.#sql.exec(query, ...values).raw(), ([value]) => value as Value);
  }

  /** The first column of each row, which holds JSON. */
  parsed<Value>(query: string, ...values: SqlStorageValue[]): Value[] {
    return this.column(query, ...values).map((text) => JSON.parse(text));
  }
}
