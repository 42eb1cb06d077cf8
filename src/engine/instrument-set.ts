import type { InstrumentCommand } from "../protocol/commands.ts";
import type { Event, LegMarket } from "../protocol/events.ts";
import type { Instrument } from "./instrument.ts";
import { legAfter } from "./legs.ts";
import type { Fault } from "./refusals.ts";
import { Strategy } from "./strategy.ts";
import { Timetable } from "./timetable.ts";

/** A command, a strategy's leg markets, or with neither time passing. */
export interface Step {
  at: number;
  command?: InstrumentCommand;
  /** Why the class barred the command. */
  bar?: Fault | undefined;
  legs?: LegMarket[];
}

/** Gives an instrument each step in place of the set, so that a journal can record it. */
export type Recorder = (instrument: Instrument, step: Step) => Event[];

/** `push(...more)` overflows the stack on a long list. */
export function append(events: Event[], more: Event[]): void {
  for (const event of more) events.push(event);
}

/**
 * Instruments that are decided together: auctions end in the order of their deadlines, and a strategy hears of each
 * change in its legs at once. The library's venue is one set, and so is each host of the service.
 */
export class InstrumentSet {
  readonly #instruments = new Map<string, Instrument>();
  readonly #strategiesOnLeg = new Map<string, Strategy[]>();
  #timetable = new Timetable<Instrument>();
  readonly #record: Recorder | undefined;

  constructor(record?: Recorder) {
    this.#record = record;
  }

  /** The next time at which an auction was to end. It may have ended early. */
  get nextDue(): number | undefined {
    return this.#timetable.next;
  }

  /** The first of the instruments' deadlines. */
  get deadline(): number | undefined {
    const timetable = this.#timetable;
    for (let due = timetable.next; due !== undefined; due = timetable.next) {
      if (timetable.first.deadline === due) return due;
      timetable.take();
    }
    return undefined;
  }

  /** In the order in which they were added. */
  get all(): Instrument[] {
    return [...this.#instruments.values()];
  }

  /** When each instrument is due. Auctions that end together do so in this order. */
  get timetable(): [at: number, instrument: Instrument][] {
    return this.#timetable.all;
  }

  set timetable(entries: [at: number, instrument: Instrument][]) {
    this.#timetable = new Timetable();
    for (const [at, instrument] of entries) this.#timetable.add(at, instrument);
  }

  get(symbol: string): Instrument | undefined {
    return this.#instruments.get(symbol);
  }

  /** Adds an instrument, with any auctions that it has running, in place of an idle one of the same symbol. */
  add(instrument: Instrument): void {
    const replaced = this.#instruments.get(instrument.symbol);
    this.#instruments.set(instrument.symbol, instrument);
    if (instrument.deadline !== undefined) {
      for (const endsAt of instrument.deadlines) this.#timetable.add(endsAt, instrument);
    }
    if (!(instrument instanceof Strategy)) return;
    for (const { symbol } of instrument.legs) {
      const others = this.#strategiesOnLeg.get(symbol) ?? [];
      if (replaced instanceof Strategy) others[others.indexOf(replaced)] = instrument;
      else others.push(instrument);
      this.#strategiesOnLeg.set(symbol, others);
    }
  }

  /** Ends the auctions that are due by `to`. */
  advance(to: number): Event[] {
    const events: Event[] = [];
    for (let at = this.#timetable.next; at !== undefined && at <= to; at = this.#timetable.next) {
      const instrument = this.#timetable.take();
      append(events, this.spread(instrument, this.#record ? this.#record(instrument, { at }) : instrument.advance(at)));
    }
    return events;
  }

  /** Decides a command. Auctions that are due must have been ended. */
  execute(instrument: Instrument, command: InstrumentCommand, at: number, bar?: Fault): Event[] {
    if (!(instrument instanceof Strategy)) return this.#run(instrument, command, at, bar);
    return this.readLegs(instrument, at).concat(this.#run(instrument, command, at, bar));
  }

  /** The markets of a strategy's legs, if they are in this set. */
  legMarkets(strategy: Strategy): LegMarket[] | undefined {
    const markets = strategy.legs.flatMap((leg) => this.#instruments.get(leg.symbol)?.legMarket() ?? []);
    return markets.length === strategy.legs.length ? markets : undefined;
  }

  /** Gives a strategy the present markets of its legs, if they are in this set. */
  readLegs(strategy: Strategy, at: number): Event[] {
    const markets = this.legMarkets(strategy);
    return markets ? this.#updateLegs(strategy, markets, at) : [];
  }

  /** Brings each change of a leg to the strategies that watch it: after the leg's own auctions, 21.22(c)(1)(B). */
  spread(leg: Instrument, events: Event[]): Event[] {
    const strategies = this.#strategiesOnLeg.get(leg.symbol);
    if (strategies === undefined) return events;
    const all = [...events];
    for (const event of events) {
      for (const strategy of strategies) {
        if (!strategy.watching) continue;
        const markets = strategy.legMarkets.map(
          (market) => (market.symbol === leg.symbol && legAfter(market, event)) || market,
        );
        if (markets.some((market, i) => market !== strategy.legMarkets[i]))
          append(all, this.#updateLegs(strategy, markets, event.at));
      }
    }
    return all;
  }

  #updateLegs(strategy: Strategy, legs: LegMarket[], at: number): Event[] {
    return this.#record ? this.#record(strategy, { at, legs }) : strategy.updateLegs(legs, at);
  }

  #run(instrument: Instrument, command: InstrumentCommand, at: number, bar: Fault | undefined): Event[] {
    const events = this.#record
      ? this.#record(instrument, bar ? { at, command, bar } : { at, command })
      : instrument.execute(command, at, bar);
    if (command.type === "cross" || command.type === "routeReport") {
      for (const event of events)
        if (event.type === "auctionStarted" || event.type === "contrasBound")
          this.#timetable.add(event.endsAt, instrument);
    }
    return this.#strategiesOnLeg.size === 0 ? events : this.spread(instrument, events);
  }
}
