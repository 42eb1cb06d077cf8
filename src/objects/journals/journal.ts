import type { Core } from "../../engine/core.ts";
import type { Instrument, Limits, Snapshot } from "../../engine/instrument.ts";
import { decide, instrumentFor } from "../../journal/decide.ts";
import type { Entry, Input } from "../../journal/entry.ts";
import type { Event, LegMarket } from "../../protocol/events.ts";
import { type Counts, SeqCounts } from "../storage/seq-counts.ts";
import { Chain, type ChainEnd } from "./chain.ts";
import type { IdPages } from "./id-pages.ts";
import type { Log } from "./log.ts";
import { Receipts, type SavedReceipts } from "./receipts.ts";

/** Bounds how many changes of the class a restart takes again. */
const MOST_PASSED = 100;

/** What the journal says of itself, up to its last entry. */
export interface Head {
  at: number;
  /** The last change of the class's log that the instrument has taken. */
  position: number;
  /** The last change that has an entry, if later ones have been passed over. */
  recorded?: number | undefined;
  /** Whether anyone has sent the instrument a command of its own. */
  used: boolean;
  limits?: Limits | undefined;
  /** On a strategy: the markets last taken up, and whether a leg has been unreachable since. */
  legs?: LegMarket[];
  hasLostLegs?: boolean;
}

export interface SavedJournal {
  symbol: string;
  head: Head;
  chain: ChainEnd;
  counts: Counts;
  receipts: SavedReceipts;
  instrument: Snapshot;
}

/** What the journals of one host have in common. */
export interface Shared {
  core: Core;
  limits: Limits;
  log: Log;
  idPages: IdPages;
  solicitations: Map<string, number>;
  /** The journals that have entries to commit. */
  pending: Journal[];
}

/** An instrument and its journal, kept in step. After any throw the two may differ: drop all of the host's. */
export class Journal {
  readonly instrument: Instrument;
  readonly head: Head;
  readonly chain: Chain;
  /** They include what has not been committed yet. */
  readonly counts: SeqCounts;
  readonly receipts: Receipts;
  readonly #shared: Shared;
  #batch: { counts: Counts; entries: Entry[] } | undefined;

  constructor(shared: Shared, symbol: string, saved?: SavedJournal) {
    this.#shared = shared;
    this.head = saved?.head ?? { at: 0, position: 0, used: false };
    this.chain = new Chain(symbol, shared.log, saved?.chain);
    this.counts = new SeqCounts(saved?.counts);
    this.receipts = new Receipts(shared.idPages, shared.solicitations, saved?.receipts);
    this.instrument = instrumentFor(shared.core, symbol, shared.limits, (firm) => this.receipts.idsOf(firm));
    if (saved) this.instrument.restore(saved.instrument);
  }

  /** Until anyone can see an event of it, a strategy follows no phase: that would show that it has had a command. */
  get isPublic(): boolean {
    return this.counts.of({ role: "firm", firm: "" }) > 0;
  }

  get hasPending(): boolean {
    return this.#batch !== undefined;
  }

  /** The events of the last entry that has not been committed. */
  get lastEvents(): Event[] {
    return this.#batch?.entries.at(-1)?.events ?? [];
  }

  /**
   * Decides an input. Nobody may be told of its events before the commit, and nothing may be awaited until then.
   * With `onlyIfEventful`, an input that gives no event leaves no entry.
   */
  record(input: Input, onlyIfEventful = false): Event[] {
    // Time never goes back, though an object can move to a machine with a slower clock.
    if (input.at < this.head.at) input.at = this.head.at;
    // A restore takes the changes after the last that has an entry, and an earlier cancel must not reach this command.
    if (input.command && input.position === undefined && this.head.recorded !== undefined)
      this.record({ at: input.at, position: this.head.position });
    if (input.command && this.head.limits !== this.#shared.limits) this.#recordLimits(input.at);
    this.receipts.entry.seq = this.instrument.seq + 1;
    const entry = input as Entry;
    entry.events = decide(this.instrument, input);
    if (onlyIfEventful && entry.events.length === 0) return entry.events;
    this.#keep(entry);
    this.#note(entry);
    return entry.events;
  }

  /**
   * Takes a change of the class that can do nothing here. As a rule that leaves no entry, or one firm's mass cancels
   * would fill the journals of a whole class. After a restart the change comes again, and again does nothing.
   */
  pass(position: number): void {
    const { head } = this;
    head.recorded ??= head.position;
    head.position = position;
    if (position - head.recorded >= MOST_PASSED) this.record({ at: head.at, position });
  }

  /** Recovers from stored entries. It decides nothing again. */
  apply(entries: Entry[]): void {
    for (const entry of entries) {
      this.receipts.entry.seq = this.instrument.seq + 1;
      for (const event of entry.events) this.instrument.apply(event);
      this.#note(entry);
    }
  }

  /** Takes a batch of an export, to be committed. */
  adopt(entries: Entry[]): void {
    this.#batch = { counts: this.counts.toJSON(), entries };
    this.#shared.pending.push(this);
    this.apply(entries);
  }

  /** Adds what has been recorded to the log's next row, as one batch. */
  commit(isPublished: boolean): Entry[] {
    const { counts, entries } = this.#batch as { counts: Counts; entries: Entry[] };
    this.#batch = undefined;
    this.chain.append(entries, counts, isPublished);
    return entries;
  }

  save(): SavedJournal {
    const { instrument, head, chain, counts, receipts } = this;
    const { symbol } = instrument;
    return {
      symbol,
      head,
      chain: chain.end,
      counts: counts.toJSON(),
      receipts: receipts.save(),
      instrument: instrument.snapshot(),
    };
  }

  /** A limit can reject a command, so `verify` has to know which were in force. */
  #recordLimits(at: number): void {
    const { limits } = this.#shared;
    const isSame = this.head.limits && JSON.stringify(this.head.limits) === JSON.stringify(limits);
    if (!isSame) this.record({ at, limits });
    this.head.limits = limits;
  }

  #keep(entry: Entry): void {
    if (this.#batch) this.#batch.entries.push(entry);
    else {
      this.#batch = { counts: this.counts.toJSON(), entries: [entry] };
      this.#shared.pending.push(this);
    }
  }

  #note({ at, position, command, limits, legs, events }: Entry): void {
    const { head } = this;
    head.at = at;
    if (limits) head.limits = limits;
    if (legs) head.legs = legs;
    if (legs !== undefined) head.hasLostLegs = legs === null;
    if (position !== undefined) [head.position, head.recorded] = [position, undefined];
    else if (command) head.used = true;
    if (command) this.receipts.note(command, events[0]);
    for (const event of events) this.counts.count(event);
  }
}
