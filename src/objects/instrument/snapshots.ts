import { sha256 } from "../../journal/format.ts";
import { Rows } from "../storage/rows.ts";
import type { Ledger, SavedLedger } from "./ledger.ts";

/** Raise it when `SavedLedger` or the engine's snapshot changes shape. Any other version is passed over. */
const VERSION = 1;
/** In characters of journal. Waking applies at most about this much, or `GROWTH` times the snapshot's length. */
const LEAST_GROWTH = 1_000_000;
const GROWTH = 6;

/** The latest snapshot of an instrument. It only saves time: the journal alone gives the same state. */
export class Snapshots {
  readonly #storage: DurableObjectStorage;
  #length = 0;

  constructor(storage: DurableObjectStorage) {
    this.#storage = storage;
  }

  load(): SavedLedger | undefined {
    // Most instruments never have enough history for a snapshot, and are spared the table.
    if (this.#storage.sql.exec("SELECT 1 FROM sqlite_master WHERE name = 'snapshot'").toArray().length === 0) return;
    const rows = new Rows(this.#storage, "snapshot");
    const [stored] = rows.segment(rows.last);
    if (!stored || stored.hash !== sha256(stored.body)) return undefined;
    const { version, ledger } = JSON.parse(stored.body);
    this.#length = stored.body.length;
    return version === VERSION ? ledger : undefined;
  }

  /** Its cost grows with the book, so the interval does too, and the cost for each command stays level. */
  saveIfDue(ledger: Ledger): void {
    // A running auction must end on time, so while there is one a snapshot can wait.
    const patience = ledger.instrument.deadline === undefined ? 1 : 2;
    if (ledger.growth < patience * Math.max(LEAST_GROWTH, GROWTH * this.#length)) return;
    ledger.growth = 0;
    const body = JSON.stringify({ version: VERSION, ledger: ledger.save() });
    const rows = new Rows(this.#storage, "snapshot");
    rows.append(body, sha256(body));
    rows.dropBefore(rows.last);
    this.#length = body.length;
  }
}
