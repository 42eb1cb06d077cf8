import { Ending, Op, Phase, Reason } from "../../assembly/abi.ts";
import type { InstrumentCommand, MassCancelCommand } from "../protocol/commands.ts";
import type { Event, LegMarket } from "../protocol/events.ts";
import type { Phase as PhaseName } from "../protocol/fields.ts";
import type { ClassSettings } from "../protocol/settings.ts";
import type { Book, InstrumentStatus, OpenOrder, OpenRoute } from "../protocol/views.ts";
import { unbindDue } from "./bound-contras.ts";
import type { Core } from "./core.ts";
import { decode, run } from "./decode.ts";
import type { Fault } from "./refusals.ts";
import { replay } from "./replay.ts";
import { reportRoute } from "./route-reports.ts";
import { restoreSnapshot, type Snapshot, takeSnapshot } from "./snapshot.ts";
import { type KeeperOf, type Limits, State } from "./state.ts";
import { amend, submitOrder, submitQuote, submitResponse, turnAway } from "./submit.ts";
import { submitCross } from "./submit-cross.ts";
import { legMarketOf, levelsOf, ordersOf, statusOf } from "./views.ts";
import { priceWord } from "./words.ts";

export type { KeeperOf, Limits, Snapshot };

/** The typed face of one series in the core, or of a class's stock, which has only a quote and a phase. */
export class Instrument {
  readonly symbol: string;
  protected readonly state: State;

  constructor(core: Core, symbol: string, limits?: Limits, keeperOf?: KeeperOf) {
    this.symbol = symbol;
    this.state = new State(core, symbol, limits, keeperOf);
  }

  /** Of the last event. */
  get seq(): number {
    return this.state.seq;
  }

  /** The core's number for it. */
  get handle(): number {
    return this.state.handle;
  }

  /** How many trades have been given an id. */
  get lastTrade(): number {
    return this.state.lastTrade;
  }

  set lastTrade(count: number) {
    this.state.lastTrade = count;
  }

  get settings(): ClassSettings | undefined {
    return this.state.settings;
  }

  /** When the next auction ends, or a sweep's contras stop being bound. */
  get deadline(): number | undefined {
    return this.state.deadline;
  }

  /** Every such time, in no order. */
  get deadlines(): number[] {
    return this.state.deadlines;
  }

  /** Comes before any command, and again at each change of the class. Running auctions keep their settings. */
  configure(settings: ClassSettings, at: number): Event[] {
    const { state } = this;
    const events = this.advance(at);
    state.configure(settings);
    events.push({ type: "configured", symbol: this.symbol, at, seq: ++state.seq, settings });
    const lapsed = [...state.accounts.values()].filter(({ firm, quote }) => quote && !state.isAppointed(firm.name));
    for (const { firm } of lapsed.sort((a, b) => (a.firm.name < b.firm.name ? -1 : 1))) {
      state.core.write(Op.massCancel, firm.number, 1, 0, Reason.appointmentEnded);
      run(state, at, events);
    }
    // Another algorithm can keep an all-or-none order clear of match trade prevention, and so let it fill.
    if (!state.isComplex && state.accounts.size > 0) {
      state.core.write(Op.recheck);
      run(state, at, events);
    }
    return events;
  }

  /** Ends the auctions and frees the contras that are due, each at its own deadline. */
  advance(at: number): Event[] {
    const { state } = this;
    const events: Event[] = [];
    for (let due = state.deadline; due !== undefined && due <= at; due = state.deadline) {
      run(state, due, events);
      if (state.bound.size > 0) unbindDue(state, due, Reason.unfilled, due, events);
    }
    return events;
  }

  /** `bar` is why the class takes no such new interest, if that is so. */
  execute(command: InstrumentCommand, at: number, bar?: Fault): Event[] {
    const { state } = this;
    const events = this.advance(at);
    if (bar && (command.type === "order" || command.type === "quote" || command.type === "response")) {
      turnAway(state, command, at, bar, events);
      return events;
    }
    switch (command.type) {
      case "order":
        submitOrder(state, command, at, events);
        break;
      case "cancel":
      case "modify":
        amend(state, command, at, events);
        break;
      case "quote":
        submitQuote(state, command, at, events);
        break;
      case "response":
        submitResponse(state, command, at, events);
        break;
      case "cross":
        submitCross(state, command, at, events, bar);
        break;
      case "massCancel":
        this.#massCancel(command, at, events);
        break;
      case "away":
        state.core.write(Op.away, priceWord(command.bid), priceWord(command.ask), command.bidQty, command.askQty);
        run(state, at, events);
        break;
      case "routeReport":
        reportRoute(state, command, at, events);
        break;
      case "phase":
        this.changePhase(command.phase, at, events);
        break;
    }
    return events;
  }

  /** Ends the auctions with no trade, overdue ones too, for a halt that was acknowledged while the instrument was down. */
  abandon(at: number): Event[] {
    return this.endWithoutTrading(Ending.lateHalt, at);
  }

  protected endWithoutTrading(ending: Ending, at: number): Event[] {
    const { state } = this;
    const events: Event[] = [];
    if (state.auctions.size === 0) return events;
    state.core.write(Op.abandon, ending);
    // At time 0 the core finds no auction due, and so concludes none first.
    state.core.run(state.handle, 0);
    decode(state, at, events);
    return events;
  }

  protected changePhase(phase: PhaseName, at: number, events: Event[]): void {
    if (phase === this.state.phase) return;
    if (Phase[phase] > Phase.curb)
      unbindDue(this.state, Infinity, phase === "closed" ? Reason.unfilled : Reason.halt, at, events);
    this.state.core.write(Op.phase, Phase[phase]);
    run(this.state, at, events);
  }

  #massCancel({ firm, only }: MassCancelCommand, at: number, events: Event[]): void {
    const account = this.state.accounts.get(firm);
    if (account === undefined) return;
    const takes = [Number(only !== "orders"), Number(only !== "quotes")];
    this.state.core.write(Op.massCancel, account.firm.number, ...takes, Reason.massCancel);
    run(this.state, at, events);
  }

  /** Recovers from a stored event. The state is whole once all the events of a command have been applied. */
  apply(event: Event): void {
    replay(this.state, event);
    this.state.seq = event.seq;
  }

  /** `withoutIds` leaves out the finished ids, for a caller that saves those of a whole core at once. */
  snapshot({ withoutIds = false } = {}): Snapshot {
    return takeSnapshot(this.state, withoutIds);
  }

  /** Only on a new instrument. */
  restore(snapshot: Snapshot): void {
    restoreSnapshot(this.state, snapshot);
  }

  book(): Book {
    return { bids: levelsOf(this.state, "buy"), asks: levelsOf(this.state, "sell") };
  }

  status(): InstrumentStatus {
    return statusOf(this.state);
  }

  orders(firm?: string): OpenOrder[] {
    return ordersOf(this.state, firm);
  }

  routes(): OpenRoute[] {
    return [...this.state.routes.values()].map((route) => ({ ...route }));
  }

  legMarket(): LegMarket {
    return legMarketOf(this.state);
  }

  /** Whether the firm has anything here that a mass cancel could take. */
  holds(firm: string): boolean {
    const account = this.state.accounts.get(firm);
    return account !== undefined && (account.quote !== undefined || account.orders + account.responses > 0);
  }

  /** Takes back an id that had finished. */
  remember(firm: string, id: string): void {
    this.state.remember(firm, id);
  }

  /** Whether a new order with this id would be rejected as a duplicate. */
  remembers(firm: string, id: string): boolean {
    return this.state.accounts.get(firm)?.hasUsed(id) ?? false;
  }
}
