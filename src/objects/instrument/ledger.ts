import wasm from "../../../build/core.wasm";
import { Core } from "../../engine/core.ts";
import type { Instrument, Limits } from "../../engine/instrument.ts";
import { Strategy } from "../../engine/strategy.ts";
import { decide, instrumentFor } from "../../journal/decide.ts";
import type { Entry, Input } from "../../journal/entry.ts";
import { firstHash, nextHash } from "../../journal/format.ts";
import type { InstrumentCommand } from "../../protocol/commands.ts";
import type { Event, LegMarket } from "../../protocol/events.ts";
import type { Rows } from "../storage/rows.ts";
import { type Counts, Tally } from "../storage/tally.ts";
import { Receipts, type SavedReceipts } from "./receipts.ts";

/** What the journal says of itself, up to some batch. */
interface Head {
  hash: string;
  at: number;
  /** The last change of the class's log that the instrument has taken. */
  position: number;
  /** Whether anyone has sent the instrument a command of its own. */
  used: boolean;
  limits?: Limits | undefined;
  /** On a strategy: the markets last taken up, and whether a leg has been unreachable since. */
  legs?: LegMarket[];
  hasLostLegs?: boolean;
}

export interface SavedLedger {
  batch: number;
  head: Head;
  counts: Counts;
  receipts: SavedReceipts;
  instrument: ReturnType<Instrument["snapshot"]>;
}

/** An instrument and its journal, kept in step. After any throw the two may differ: drop it, and open another. */
export class Ledger {
  readonly instrument: Instrument;
  readonly rows: Rows;
  readonly head: Head;
  /** Counts what has been committed. */
  readonly tally: Tally;
  readonly receipts: Receipts;
  /** Characters of journal since this ledger's snapshot. */
  growth = 0;
  /** The end of the first auction that was running when the instrument last stopped. */
  readonly interrupted: number | undefined;
  readonly #limits: Limits;
  #pending: Entry[] = [];
  readonly #remembers = (firm: string, id: string): boolean => this.instrument.remembers(firm, id);

  /** Recovers by applying the stored events that came after `saved`. It decides nothing again. */
  constructor(
    symbol: string,
    rows: Rows,
    { ordersPerFirm, responsesPerFirm, auctionsPerFirm }: Limits,
    saved?: SavedLedger,
  ) {
    this.#limits = { ordersPerFirm, responsesPerFirm, auctionsPerFirm };
    this.instrument = instrumentFor(new Core(wasm), symbol, this.#limits);
    this.rows = rows;
    this.head = saved?.head ?? { hash: firstHash(symbol), at: 0, position: 0, used: false };
    this.tally = new Tally(saved?.counts);
    this.receipts = new Receipts(saved?.receipts);
    if (saved) this.instrument.restore(saved.instrument);
    for (const { batch, hash, body } of rows.from((saved?.batch ?? 0) + 1)) {
      if (hash !== nextHash(this.head.hash, body)) throw new Error(`batch ${batch} of ${symbol} is damaged`);
      const entries: Entry[] = JSON.parse(body);
      for (const entry of entries) this.#apply(entry);
      this.#settle(entries, hash, body);
    }
    this.interrupted = this.instrument.deadline;
  }

  /** The time for the next input. It never goes back, though an object can move to a machine with a slower clock. */
  now(): number {
    const { instrument } = this;
    // A strategy's clock stops short of an auction's end until the legs have been read up to that moment.
    const end = instrument instanceof Strategy ? instrument.deadline : undefined;
    return Math.max(Math.min(Date.now(), (end ?? Number.POSITIVE_INFINITY) - 1), this.head.at);
  }

  /** Ends the auctions that are due by `at`. */
  advance(at: number): void {
    if ((this.instrument.deadline ?? Number.POSITIVE_INFINITY) <= at) this.record({ at });
  }

  /** Decides an input. Nobody may be told of its events before `commit`, and nothing may be awaited until then. */
  record(input: Input): Event[] {
    if (input.command && this.head.limits !== this.#limits) this.#recordLimits(input.at);
    const freshIds = this.#freshIds(input);
    const entry = input as Entry;
    entry.events = decide(this.instrument, input);
    this.#note(entry, freshIds);
    this.#pending.push(entry);
    return entry.events;
  }

  /** Writes what has been recorded as one batch, and gives its events. */
  commit(): Event[] {
    return this.#pending.length === 0 ? [] : this.#write(this.#pending.splice(0));
  }

  /** Takes a batch of an export. */
  adopt(entries: Entry[]): void {
    for (const entry of entries) this.#apply(entry);
    this.#write(entries);
  }

  /** The operator's `seq` of the first event of the command that this may be a retry of. */
  receiptFor(command: InstrumentCommand): number | undefined {
    return this.receipts.find(command, this.#remembers);
  }

  save(): SavedLedger {
    return {
      batch: this.rows.last,
      head: this.head,
      counts: this.tally.toJSON(),
      receipts: this.receipts.save(this.#remembers),
      instrument: this.instrument.snapshot(),
    };
  }

  /** A limit can reject a command, so `verify` has to know which were in force. */
  #recordLimits(at: number): void {
    if (JSON.stringify(this.head.limits) !== JSON.stringify(this.#limits)) this.record({ at, limits: this.#limits });
    this.head.limits = this.#limits;
  }

  #freshIds({ command }: Input): readonly string[] {
    return command ? this.receipts.freshIds(command, this.#remembers) : [];
  }

  #apply(entry: Entry): void {
    const freshIds = this.#freshIds(entry);
    for (const event of entry.events) this.instrument.apply(event);
    this.#note(entry, freshIds);
  }

  #note({ at, position, command, limits, legs, events }: Entry, freshIds: readonly string[]): void {
    const { head } = this;
    head.at = at;
    if (limits) head.limits = limits;
    if (legs) head.legs = legs;
    if (legs !== undefined) head.hasLostLegs = legs === null;
    if (position !== undefined) head.position = position;
    else if (command) head.used = true;
    if (command) this.receipts.note(command, freshIds, events[0]);
  }

  #write(entries: Entry[]): Event[] {
    const body = JSON.stringify(entries);
    const hash = nextHash(this.head.hash, body);
    this.rows.append(body, hash, () => JSON.stringify(this.tally));
    return this.#settle(entries, hash, body);
  }

  #settle(entries: Entry[], hash: string, body: string): Event[] {
    const events = eventsOf(entries);
    for (const event of events) this.tally.count(event);
    this.head.hash = hash;
    this.growth += body.length;
    return events;
  }
}

export function eventsOf(entries: readonly Entry[]): Event[] {
  const events: Event[] = [];
  for (const entry of entries) for (const event of entry.events) events.push(event);
  return events;
}
