import wasm from "../../../build/core.wasm";
import { phaseOf } from "../../engine/complex/leg-markets.ts";
import { Core } from "../../engine/core.ts";
import type { Instrument } from "../../engine/instrument.ts";
import { InstrumentSet, type Step } from "../../engine/instrument-set.ts";
import type { Fault } from "../../engine/listing.ts";
import { Strategy } from "../../engine/strategy.ts";
import { decide, instrumentFor } from "../../journal/decide.ts";
import type { Input } from "../../journal/entry.ts";
import { isStrategyHost } from "../../journal/placement.ts";
import type { InstrumentCommand } from "../../protocol/commands.ts";
import type { Event } from "../../protocol/events.ts";
import { Refusal } from "../../service/refusal.ts";
import type { Journal } from "../journals/journal.ts";
import type { JournalStore } from "../journals/store.ts";

/** A host's instruments, decided together by the library's own `InstrumentSet`. Each step goes into a journal. */
export class Instruments {
  /** Without a lease the class may have been halted, so cancels are taken but nothing may trade. */
  isLeased = false;
  /** The end of the first auction that was running when its instrument last stopped. */
  interrupted: number | undefined;
  readonly #store: JournalStore;
  readonly #set = new InstrumentSet((instrument, step) => this.#record(instrument, step));
  /** Whether this is one strategy whose legs are in other hosts. */
  readonly #readsLegs: boolean;
  /** Whether a leg may have changed without its strategies' hearing of it. */
  #hasUntoldLegs = true;

  constructor(host: string, store: JournalStore) {
    this.#store = store;
    this.#readsLegs = isStrategyHost(host);
    for (const journal of store.journals.values()) this.add(journal);
    this.interrupted = this.deadline;
  }

  /** When the next auction ends. */
  get deadline(): number | undefined {
    return this.#set.deadline;
  }

  /** A journal that has been begun, recovered or restored. */
  add(journal: Journal): void {
    this.#set.add(journal.instrument);
    this.#hasUntoldLegs ||= journal.head.used;
  }

  journalOf(symbol: string): Journal {
    const journal = this.#store.journals.get(symbol);
    if (!journal) throw new Refusal(404, "notListed", `${symbol} is not listed`);
    return journal;
  }

  /** The time for the next input. It stops short of an auction's end until that may be decided. */
  now(): number {
    return this.#readsLegs || !this.isLeased ? this.beforeOverdue(Date.now()) : Date.now();
  }

  /** The last moment before an overdue auction ends, for what must come first; or `at` if there is none. */
  beforeOverdue(at: number): number {
    return Math.min(at, (this.deadline ?? Number.POSITIVE_INFINITY) - 1);
  }

  /** Ends the auctions that are due by `at`. */
  advance(at: number): void {
    this.#set.advance(at);
  }

  /** Decides a command, and gives its events in its own instrument. They are the last that the instrument has. */
  execute(journal: Journal, command: InstrumentCommand, at: number, bar?: Fault): Event[] {
    if (!this.isLeased) return this.#cancel(journal, command, at);
    this.#set.execute(journal.instrument, command, at, bar);
    return journal.lastEvents;
  }

  /** Whether a cancel must wait for a lease, since it would free an all-or-none order. It is tried on a copy. */
  mustWait({ instrument, head }: Journal, command: InstrumentCommand, at: number): boolean {
    if (this.isLeased) return false;
    const snapshot = instrument.snapshot();
    if (!snapshot.facts.some((fact) => "aon" in fact && fact.aon)) return false;
    const trial = instrumentFor(new Core(wasm), instrument.symbol);
    trial.restore(snapshot);
    return decide(trial, { at: Math.max(at, head.at), command }).some(({ type }) => type === "trade");
  }

  /** Records a change of the class in one instrument, and brings its effects to the strategies on it. */
  change(journal: Journal, input: Input): void {
    this.#set.spread(journal.instrument, journal.record(input));
  }

  /** A strategy with no orders hears nothing of its legs, but its readers must hear that it has stopped or opened. */
  followPhases(at: number): void {
    for (const { instrument, isPublic } of this.#strategies()) {
      const markets = isPublic ? this.#set.legMarkets(instrument) : undefined;
      if (markets && phaseOf("regular", markets) !== phaseOf("regular", instrument.legMarkets))
        this.#set.readLegs(instrument, at);
    }
  }

  /** Brings the strategies up to date with legs that were restored, or had cancels while there was no lease. */
  tellLegs(at: number): void {
    if (!this.#hasUntoldLegs) return;
    this.#hasUntoldLegs = false;
    for (const { instrument } of this.#strategies()) if (instrument.watching) this.#set.readLegs(instrument, at);
  }

  status({ instrument }: Journal): ReturnType<Instrument["status"]> {
    const markets = instrument instanceof Strategy && this.#set.legMarkets(instrument);
    return markets ? instrument.statusOn(markets) : instrument.status();
  }

  *#strategies(): Generator<{ instrument: Strategy; isPublic: boolean }> {
    for (const journal of this.#store.journals.values()) {
      const { instrument } = journal;
      if (instrument instanceof Strategy) yield { instrument, isPublic: journal.isPublic };
    }
  }

  #cancel(journal: Journal, command: InstrumentCommand, at: number): Event[] {
    const events = journal.record({ at, command });
    this.#hasUntoldLegs = true;
    // A cancel can free an all-or-none order. The throw drops all that has not been committed.
    if (events.some(({ type }) => type === "trade")) throw new Error("a cancel would trade, and there is no lease");
    return events;
  }

  #record(instrument: Instrument, step: Step): Event[] {
    const journal = this.journalOf(instrument.symbol);
    if (step.legs && this.#lacksLeg(journal)) return journal.record({ at: step.at, legs: null });
    return journal.record(step, !step.command && !(step.legs && journal.head.hasLostLegs));
  }

  /** A strategy that has been restored before its legs knows more of them than they do. */
  #lacksLeg({ instrument }: Journal): boolean {
    return (instrument as Strategy).legMarkets.some(({ symbol, seq }) => {
      const leg = this.journalOf(symbol);
      return !leg.head.used && leg.instrument.seq < seq;
    });
  }
}
