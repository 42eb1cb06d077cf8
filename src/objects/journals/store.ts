import wasm from "../../../build/core.wasm";
import { Core } from "../../engine/core.ts";
import type { Limits } from "../../engine/instrument.ts";
import type { Entry } from "../../journal/entry.ts";
import type { ClassSettings } from "../../protocol/settings.ts";
import { segmentsIn } from "../storage/segment.ts";
import { openOlder } from "./format-1.ts";
import { IdPages } from "./id-pages.ts";
import { Journal, type Shared } from "./journal.ts";
import { Log } from "./log.ts";
import { loadSnapshot, saveSnapshot } from "./snapshots.ts";

/**
 * In bytes of log. Waking applies at most about the largest of: `LEAST_GROWTH`, `GROWTH_PER_INSTRUMENT` for each
 * instrument, and `GROWTH` times the snapshot's length.
 */
const LEAST_GROWTH = 150_000;
const GROWTH_PER_INSTRUMENT = 2500;
const GROWTH = 4;
/** Format 1 took about this many bytes for each that the log takes. */
const OLDER_BYTES = 5;

/** One instrument's share of a commit. */
export interface Committed {
  journal: Journal;
  entries: Entry[];
}

/** The journals of a host's instruments: recovering them, committing to them, and their snapshot. */
export class JournalStore {
  readonly shared: Shared;
  /** In the order in which the instruments joined the host. */
  readonly journals = new Map<string, Journal>();
  readonly #storage: DurableObjectStorage;
  /** Bytes of log since the snapshot. */
  #growth = 0;
  #snapshotBytes: number;
  readonly #settings = new Map<string, ClassSettings>();

  /** Recovers from the snapshot and the rows after it. */
  constructor(
    storage: DurableObjectStorage,
    host: string,
    { ordersPerFirm, responsesPerFirm, auctionsPerFirm }: Limits,
  ) {
    this.#storage = storage;
    const log = new Log(storage);
    const snapshot = loadSnapshot(storage);
    this.#snapshotBytes = snapshot?.bytes ?? 0;
    this.shared = {
      core: new Core(wasm),
      limits: { ordersPerFirm, responsesPerFirm, auctionsPerFirm },
      log,
      idPages: new IdPages(storage, snapshot?.host?.idPages),
      solicitations: new Map(),
      pending: [],
    };
    for (const saved of snapshot?.host?.journals ?? []) {
      for (const fact of saved.instrument.facts) if (fact.type === "configured") this.#share(fact);
      this.journals.set(saved.symbol, new Journal(this.shared, saved.symbol, saved));
    }
    let pagedAt = 0;
    const applied = (bytes: number): void => {
      this.#growth += bytes;
      // Pages belong to a snapshot, but a whole log can have more ids than memory holds.
      if (snapshot?.host || this.#growth - pagedAt < 10 * this.#interval) return;
      pagedAt = this.#growth;
      this.#pageIds();
    };
    if (log.older?.last && !snapshot?.host) {
      const older = openOlder(this.shared, host, log.older, snapshot?.older, (journal, length) => {
        this.journals.set(host, journal);
        applied(length / OLDER_BYTES);
      });
      this.journals.set(host, older);
    }
    for (const [row, bytes] of log.after(snapshot?.host?.row ?? log.older?.last ?? 0)) {
      this.#apply(row, bytes);
      applied(bytes.length);
    }
    this.#settings.clear();
  }

  /** A new journal, in place of any that the instrument has. */
  begin(symbol: string): Journal {
    const journal = new Journal(this.shared, symbol);
    this.journals.set(symbol, journal);
    return journal;
  }

  /** Writes all that has been recorded as one row. */
  commit(isPublished: boolean): Committed[] {
    const { pending, log } = this.shared;
    if (pending.length === 0) return [];
    const committed = pending.splice(0).map((journal) => ({ journal, entries: journal.commit(isPublished) }));
    this.#growth += log.write();
    return committed;
  }

  /** A snapshot's cost grows with the books, so the interval does too, and the cost for each command stays level. */
  saveIfDue(canWait: boolean): void {
    if (this.#growth < (canWait ? 2 : 1) * this.#interval) return;
    this.#growth = 0;
    this.#storage.transactionSync(() => {
      this.#pageIds();
      const { log, idPages } = this.shared;
      const journals = Array.from(this.journals.values(), (journal) => journal.save());
      this.#snapshotBytes = saveSnapshot(this.#storage, { row: log.rows.last, idPages: idPages.saved, journals });
    });
  }

  get #interval(): number {
    return Math.max(LEAST_GROWTH, GROWTH_PER_INSTRUMENT * this.journals.size, GROWTH * this.#snapshotBytes);
  }

  #pageIds(): void {
    const accounts = [...this.journals.values()].flatMap(({ receipts }) => [...receipts.firms.values()]);
    const length = IdPages.pageLength(accounts.length);
    for (const { finished } of accounts) if (finished.inMemory >= length) finished.page();
  }

  #apply(row: number, bytes: Uint8Array): void {
    for (const { symbol, previous, mark, offset, length, entries } of segmentsIn(bytes)) {
      const journal = mark?.batch === 1 ? this.begin(symbol) : this.journals.get(symbol);
      if (!journal) throw new Error(`the first batch of ${symbol} is missing`);
      if (String(previous) !== String(journal.chain.end.last)) throw new Error(`a batch of ${symbol} is missing`);
      for (const { settings, events } of entries) {
        if (settings) for (const event of events) if (event.type === "configured") this.#share(event);
      }
      journal.apply(entries);
      journal.chain.link(entries, [row, offset, length], mark !== undefined);
    }
  }

  /** A host's thousands of instruments keep one copy of their settings, as they did before it slept. */
  #share(configured: { settings: ClassSettings }): void {
    const text = JSON.stringify(configured.settings);
    configured.settings = this.#settings.get(text) ?? configured.settings;
    this.#settings.set(text, configured.settings);
  }
}
