import { pack, unpack } from "../../journal/pack.ts";
import { hasTable } from "../storage/rows.ts";

/** Ids in the order in which they finished, each as its two hashes and the `seq` at which it was entered. */
export interface IdPage {
  words: number[];
  /** Of those that were amended: the id's place in the page, and the `seq` of its last amendment. */
  amended: [place: number, seq: number][];
}

export const ID_WORDS = 3;

/** A stored page's first hashes. `first` counts the firm's ids that finished before them. */
export interface PageIndex {
  place: number;
  first: number;
  hashes: Int32Array;
}

/** What a snapshot keeps. The pages are written with it, and mean nothing without it. */
export interface SavedPages {
  seed: number;
  accounts: number;
}

/** More than the pages that can hold an account's remembered ids. */
const SLOTS = 1024;
const [LEAST_PAGE, USUAL_PAGE] = [16, 250];
/** About how many finished ids a host keeps in memory. */
const IDS_IN_MEMORY = 150_000;

/** The finished ids of a host that no longer fit in memory. An account is one firm in one instrument. */
export class IdPages {
  readonly saved: SavedPages;
  readonly #storage: DurableObjectStorage;
  #hasTable: boolean;

  constructor(storage: DurableObjectStorage, saved: SavedPages | undefined) {
    this.#storage = storage;
    // The seed keeps a sender from choosing ids that collide.
    this.saved = saved ?? { seed: crypto.getRandomValues(new Uint32Array(1))[0] as number, accounts: 0 };
    this.#hasTable = this.saved.accounts > 0;
    if (!saved && hasTable(storage, "ids")) storage.sql.exec("DROP TABLE ids");
  }

  /** A page costs a row, so pages are as long as memory allows when `accounts` are filling them. */
  static pageLength(accounts: number): number {
    return Math.max(LEAST_PAGE, Math.min(USUAL_PAGE, Math.floor(IDS_IN_MEMORY / accounts)));
  }

  /** One of an id's two hashes, of 30 bits each. Together they mistake about one new id in 10^14 for a used one. */
  hash(id: string, which: 0 | 1): number {
    const [start, factor] = which === 0 ? [0, 0x5bd1e995] : [0x9e3779b9, 0x27d4eb2f];
    let hash = this.saved.seed ^ start;
    for (let i = 0; i < id.length; i++) {
      hash = Math.imul(hash ^ id.charCodeAt(i), factor);
      hash ^= hash >>> (15 - 2 * which);
    }
    hash = Math.imul(hash ^ id.length, 0x85ebca6b);
    return (hash ^ (hash >>> 16)) >>> 2;
  }

  newAccount(): number {
    return ++this.saved.accounts;
  }

  /** Writes over a page whose ids are all before `forgotten`, if there is one: deleting it would cost another row. */
  write(account: number, page: IdPage, first: number, forgotten: number): void {
    const { sql } = this.#storage;
    if (!this.#hasTable) {
      sql.exec(`CREATE TABLE ids (place INTEGER PRIMARY KEY, first INTEGER NOT NULL, next INTEGER NOT NULL,
        hashes BLOB NOT NULL, page BLOB NOT NULL)`);
      this.#hasTable = true;
    }
    const hashes = Int32Array.from(page.words.filter((_, i) => i % ID_WORDS === 0));
    sql.exec(
      `INSERT OR REPLACE INTO ids VALUES (coalesce(
        (SELECT place FROM ids WHERE place >= ?1 AND place < ?2 AND next <= ?3),
        (SELECT max(place) + 1 FROM ids WHERE place >= ?1 AND place < ?2), ?1), ?4, ?5, ?6, ?7)`,
      ...[account * SLOTS, (account + 1) * SLOTS, forgotten],
      ...[first, first + hashes.length, hashes.buffer, pack(page)],
    );
  }

  /** The pages that still have remembered ids, newest first. */
  indexes(account: number, forgotten: number): PageIndex[] {
    const query = "SELECT place, first, hashes FROM ids WHERE place >= ? AND place < ? AND next > ?";
    type Row = { place: number; first: number; hashes: ArrayBuffer };
    const rows = this.#storage.sql.exec<Row>(query, account * SLOTS, (account + 1) * SLOTS, forgotten).toArray();
    return rows.map((row) => ({ ...row, hashes: new Int32Array(row.hashes) })).sort((a, b) => b.first - a.first);
  }

  read(place: number): IdPage {
    const { page } = this.#storage.sql.exec<{ page: ArrayBuffer }>("SELECT page FROM ids WHERE place = ?", place).one();
    return unpack(new Uint8Array(page));
  }
}
