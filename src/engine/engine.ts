import {
  addressedTo,
  type ClassWideCommand,
  type Command,
  type InstrumentCommand,
  quotesOf,
  type StandingCommand,
} from "../protocol/commands.ts";
import { InputError } from "../protocol/errors.ts";
import type { Event } from "../protocol/events.ts";
import { parseCommand } from "../protocol/parse.ts";
import type { ClassSettings } from "../protocol/settings.ts";
import { legsOf, readSymbol, spellLegs } from "../protocol/strategy.ts";
import { kindOf } from "../protocol/symbol.ts";
import type { Book, InstrumentStatus, OpenOrder, OpenRoute } from "../protocol/views.ts";
import { Catalogue, type OptionClass } from "./catalogue.ts";
import { isTrading } from "./complex/leg-markets.ts";
import { Core } from "./core.ts";
import { Instrument } from "./instrument.ts";
import { append, InstrumentSet } from "./instrument-set.ts";
import { classFor, type Fault, notListed, refuse, strategyFault } from "./listing.ts";
import { restoreVenue, saveVenue, type Venue } from "./save-venue.ts";
import { Strategy } from "./strategy.ts";
import { readSnapshot, type VenueSnapshot } from "./venue-snapshot.ts";

/** A whole venue in one WASM instance, on a clock that the caller drives. */
export class Engine {
  readonly #core: Core;
  readonly #catalogue = new Catalogue();
  readonly #instruments = new InstrumentSet();
  #now = 0;
  /** Spares each order a look at its class while no firm has ever been suspended. */
  #hasSuspended = false;

  constructor(module: WebAssembly.Module) {
    this.#core = new Core(module);
  }

  /** Throws an `InputError` if `input` is not a snapshot. */
  static restore(module: WebAssembly.Module, input: unknown): Engine {
    const snapshot = readSnapshot(input);
    const engine = new Engine(module);
    restoreVenue(engine.#venue, snapshot);
    engine.#now = snapshot.now;
    engine.#hasSuspended = [snapshot, ...snapshot.classes].some(({ suspended }) => suspended.length > 0);
    return engine;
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
      case "consent":
      case "suspend":
      case "resume":
        return this.#changeStanding(command, at);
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
    this.#now = to;
    return this.#instruments.advance(to);
  }

  /** Runs the clock until every auction has ended. */
  finish(): Event[] {
    const events: Event[] = [];
    for (let due = this.#instruments.nextDue; due !== undefined; due = this.#instruments.nextDue)
      append(events, this.advance(due));
    return events;
  }

  book(symbol: string): Book {
    return this.instrument(symbol).book();
  }

  status(symbol: string): InstrumentStatus {
    const instrument = this.instrument(symbol);
    if (!(instrument instanceof Strategy) || instrument.watching) return instrument.status();
    return instrument.statusOn(this.#instruments.legMarkets(instrument) ?? []);
  }

  orders(symbol: string, firm?: string): OpenOrder[] {
    return this.instrument(symbol).orders(firm);
  }

  routes(symbol: string): OpenRoute[] {
    return this.instrument(symbol).routes();
  }

  snapshot(): VenueSnapshot {
    return saveVenue(this.#venue, this.#now);
  }

  get #venue(): Venue {
    return { core: this.#core, catalogue: this.#catalogue, instruments: this.#instruments };
  }

  /** Throws an `InputError` if it is not listed, or for a strategy has had no order. */
  instrument(symbol: string): Instrument {
    const { symbol: canonical, flipped } = readSymbol(symbol);
    const instrument = this.#instruments.get(canonical);
    if (instrument) return instrument;
    throw new InputError("symbol", notListed(flipped ? spellLegs(legsOf(canonical), true) : canonical).message);
  }

  #configure(settings: ClassSettings, events: Event[]): Event[] {
    const { simple, strategies } = this.#catalogue.put(settings);
    for (const each of [...simple, ...strategies])
      append(events, this.#instruments.spread(each, each.configure(settings, this.#now)));
    return events;
  }

  #list(symbol: string, { settings, phase, simple }: OptionClass, events: Event[]): Instrument {
    const listed = this.#instruments.get(symbol);
    if (listed) return listed;
    const instrument = new Instrument(this.#core, symbol);
    this.#instruments.add(instrument);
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
    for (const leg of strategy.legs) this.#list(leg.symbol, optionClass, events);
    this.#instruments.add(strategy);
    optionClass.strategies.push(strategy);
    append(events, strategy.configure(optionClass.settings, this.#now));
    return strategy;
  }

  #decide(command: InstrumentCommand): Event[] {
    const known = this.#instruments.get(command.symbol);
    if (known) return this.#executeIn(known, command);
    const events: Event[] = [];
    const created = this.#create(command.symbol, events);
    if (!(created instanceof Instrument)) return refuse(command, this.#now, created);
    return events.concat(this.#executeIn(created, command));
  }

  #executeIn(instrument: Instrument, command: InstrumentCommand): Event[] {
    const settings = this.#hasSuspended || command.type === "cross" ? instrument.settings : undefined;
    const bar = settings && this.#catalogue.get(settings.name).standing.barOn(command, settings);
    return this.#instruments.execute(instrument, command, this.#now, bar);
  }

  #changeStanding(command: StandingCommand, at: number): Event[] {
    const catalogue = this.#catalogue;
    const classes = command.class === undefined ? catalogue.all : [catalogue.get(command.class)];
    const events = this.advance(at);
    if (command.type !== "consent" && command.class === undefined)
      catalogue.suspended[command.type === "suspend" ? "add" : "delete"](command.target);
    for (const { standing } of classes) standing.take(command);
    if (command.type !== "suspend") return events;
    this.#hasSuspended = true;
    for (const { settings } of classes)
      append(events, this.#decideClassWide({ type: "massCancel", class: settings.name, firm: command.target }, at));
    return events;
  }

  #decideClassWide(command: ClassWideCommand, at: number): Event[] {
    const optionClass = this.#catalogue.get(command.class);
    const events = this.advance(at);
    const { simple, strategies } = optionClass;
    const decideIn = (instruments: Instrument[], each: ClassWideCommand): void => {
      for (const { symbol } of instruments) append(events, this.#decide(addressedTo(symbol, each)));
    };
    if (command.type === "massCancel") {
      // Strategies come first, or the loss of the firm's quote in a leg could make its own complex order trade.
      decideIn([...strategies, ...simple], command);
      return events;
    }
    optionClass.phase = command.phase;
    decideIn(simple, command);
    // A strategy takes its phase from its legs. Opening the class also lifts a halt of the strategy alone.
    if (isTrading(command.phase)) decideIn(strategies, { ...command, phase: "regular" });
    return events;
  }
}
