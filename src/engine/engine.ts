import {
  addressedTo,
  type ClassWideCommand,
  type Command,
  type InstrumentCommand,
  quotesOf,
} from "../protocol/commands.ts";
import { InputError } from "../protocol/errors.ts";
import type { Event } from "../protocol/events.ts";
import { parseCommand } from "../protocol/parse.ts";
import type { ClassSettings } from "../protocol/settings.ts";
import { legsOf, readSymbol } from "../protocol/strategy.ts";
import { kindOf } from "../protocol/symbol.ts";
import type { Book, InstrumentStatus, OpenOrder, OpenRoute } from "../protocol/views.ts";
import { Catalogue, type OptionClass } from "./catalogue.ts";
import { isTrading } from "./complex/leg-markets.ts";
import { Core } from "./core.ts";
import { Instrument } from "./instrument.ts";
import { legAfter } from "./legs.ts";
import { classFor, type Fault, notListed, refuse, strategyFault } from "./listing.ts";
import { Strategy } from "./strategy.ts";
import { Timetable } from "./timetable.ts";

/** `push(...more)` overflows the stack on a long list. */
function append(events: Event[], more: Event[]): void {
  for (const event of more) events.push(event);
}

/** A whole venue in one WASM instance, on a clock that the caller drives. */
export class Engine {
  readonly #core: Core;
  readonly #catalogue = new Catalogue();
  readonly #instruments = new Map<string, Instrument>();
  readonly #strategiesOnLeg = new Map<Instrument, Strategy[]>();
  readonly #timetable = new Timetable<Instrument>();
  #now = 0;

  constructor(module: WebAssembly.Module) {
    this.#core = new Core(module);
  }

  get now(): number {
    return this.#now;
  }

  send(input: unknown): Event[] {
    return this.execute(parseCommand(input));
  }

  /** An `InputError` leaves everything as it was, the clock included. */
  execute(command: Command): Event[] {
    const at = command.at ?? this.#now;
    switch (command.type) {
      case "class": {
        const settings = this.#catalogue.settingsAfter(command);
        return this.#configure(settings, this.advance(at));
      }
      case "list": {
        const classes = classFor(command.symbols, this.#catalogue.classOfRoot);
        const events = this.advance(at);
        for (const [symbol, name] of classes) this.#list(symbol, this.#catalogue.get(name), events);
        return events;
      }
      case "bulkQuote": {
        const events = this.advance(at);
        for (const quote of quotesOf(command)) append(events, this.#decide(quote));
        return events;
      }
    }
    if (!("symbol" in command)) return this.#decideClassWide(command, at);
    if (at === this.#now) return this.#decide(command);
    const events = this.advance(at);
    return events.length === 0 ? this.#decide(command) : events.concat(this.#decide(command));
  }

  /** Moves the clock on, and ends the auctions that fall due. */
  advance(to: number): Event[] {
    if (!Number.isSafeInteger(to)) throw new InputError("at", `must be a whole number of milliseconds, not ${to}`);
    if (to < this.#now) throw new InputError("at", `${to} is before ${this.#now}, and the clock never goes back`);
    const events: Event[] = [];
    for (let due = this.#timetable.next; due !== undefined && due <= to; due = this.#timetable.next) {
      const instrument = this.#timetable.take();
      this.#now = due;
      append(events, this.#spread(instrument, instrument.advance(due)));
    }
    this.#now = to;
    return events;
  }

  /** Runs the clock until every auction has ended. */
  finish(): Event[] {
    const events: Event[] = [];
    for (let due = this.#timetable.next; due !== undefined; due = this.#timetable.next)
      append(events, this.advance(due));
    return events;
  }

  book(symbol: string): Book {
    return this.instrument(symbol).book();
  }

  status(symbol: string): InstrumentStatus {
    const instrument = this.instrument(symbol);
    if (!(instrument instanceof Strategy) || instrument.watching) return instrument.status();
    return instrument.statusOn(this.#legMarkets(instrument));
  }

  orders(symbol: string, firm?: string): OpenOrder[] {
    return this.instrument(symbol).orders(firm);
  }

  routes(symbol: string): OpenRoute[] {
    return this.instrument(symbol).routes();
  }

  /** Throws an `InputError` if it is not listed, or for a strategy has had no order. */
  instrument(symbol: string): Instrument {
    const canonical = readSymbol(symbol).symbol;
    const instrument = this.#instruments.get(canonical);
    if (instrument === undefined) throw new InputError("symbol", notListed(canonical).message);
    return instrument;
  }

  #configure(settings: ClassSettings, events: Event[]): Event[] {
    const { simple, strategies } = this.#catalogue.put(settings);
    for (const each of [...simple, ...strategies])
      append(events, this.#spread(each, each.configure(settings, this.#now)));
    return events;
  }

  #list(symbol: string, { settings, phase, simple }: OptionClass, events: Event[]): Instrument {
    const listed = this.#instruments.get(symbol);
    if (listed) return listed;
    const instrument = new Instrument(this.#core, symbol);
    this.#instruments.set(symbol, instrument);
    simple.push(instrument);
    append(events, instrument.configure(settings, this.#now));
    append(events, instrument.execute({ type: "phase", symbol, phase }, this.#now));
    return instrument;
  }

  readonly #classOf = (symbol: string): string | undefined =>
    (kindOf(symbol) === "stock" ? this.#catalogue.find(symbol) : this.#instruments.get(symbol))?.settings?.name;

  /** A class's stock and a strategy exist from their first command. */
  #create(symbol: string, events: Event[]): Instrument | Fault {
    if (kindOf(symbol) !== "strategy") {
      const optionClass = this.#catalogue.find(symbol);
      return optionClass ? this.#list(symbol, optionClass, events) : notListed(symbol);
    }
    const fault = strategyFault(symbol, this.#classOf);
    if (fault) return fault;
    const optionClass = this.#catalogue.get(this.#classOf(legsOf(symbol)[0]?.symbol ?? "") ?? "");
    const strategy = new Strategy(this.#core, symbol);
    for (const leg of strategy.legs) {
      const instrument = this.#list(leg.symbol, optionClass, events);
      if (!this.#strategiesOnLeg.get(instrument)?.push(strategy)) this.#strategiesOnLeg.set(instrument, [strategy]);
    }
    this.#instruments.set(symbol, strategy);
    optionClass.strategies.push(strategy);
    append(events, strategy.configure(optionClass.settings, this.#now));
    return strategy;
  }

  #legMarkets(strategy: Strategy) {
    return strategy.legs.map((leg) => (this.#instruments.get(leg.symbol) as Instrument).legMarket());
  }

  #decide(command: InstrumentCommand): Event[] {
    const known = this.#instruments.get(command.symbol);
    if (known && !(known instanceof Strategy)) return this.#run(known, command);
    const events: Event[] = [];
    const instrument = known ?? this.#create(command.symbol, events);
    if (!(instrument instanceof Instrument)) return refuse(command, this.#now, instrument);
    if (instrument instanceof Strategy) append(events, instrument.updateLegs(this.#legMarkets(instrument), this.#now));
    return events.concat(this.#run(instrument, command));
  }

  #run(instrument: Instrument, command: InstrumentCommand): Event[] {
    const events = instrument.execute(command, this.#now);
    if (command.type === "cross") {
      for (const event of events) if (event.type === "auctionStarted") this.#timetable.add(event.endsAt, instrument);
    }
    return this.#strategiesOnLeg.size === 0 ? events : this.#spread(instrument, events);
  }

  /** Brings each change of a leg to the strategies that watch it: after the leg's own auctions, 21.22(c)(1)(B). */
  #spread(leg: Instrument, events: Event[]): Event[] {
    const strategies = this.#strategiesOnLeg.get(leg) ?? [];
    for (const event of strategies.length > 0 ? [...events] : []) {
      for (const strategy of strategies) {
        const markets = strategy.legMarkets.map(
          (market) => (market.symbol === leg.symbol && legAfter(market, event)) || market,
        );
        const hasChanged = markets.some((market, i) => market !== strategy.legMarkets[i]);
        if (hasChanged && strategy.watching) append(events, strategy.updateLegs(markets, event.at));
      }
    }
    return events;
  }

  #decideClassWide(command: ClassWideCommand, at: number): Event[] {
    const optionClass = this.#catalogue.get(command.class);
    const events = this.advance(at);
    if (command.type === "phase") optionClass.phase = command.phase;
    for (const { symbol } of optionClass.simple) append(events, this.#decide(addressedTo(symbol, command)));
    // A strategy takes its phase from its legs. Opening the class also lifts a halt of the strategy alone.
    if (command.type === "phase" && !isTrading(command.phase)) return events;
    const own = command.type === "phase" ? { ...command, phase: "regular" as const } : command;
    for (const { symbol } of optionClass.strategies) append(events, this.#decide(addressedTo(symbol, own)));
    return events;
  }
}
