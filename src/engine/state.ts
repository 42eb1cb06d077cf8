import { NOBODY } from "../../assembly/abi.ts";
import type { CrossCommand } from "../protocol/commands.ts";
import type { EventOf, Party } from "../protocol/events.ts";
import type { Phase } from "../protocol/fields.ts";
import type { ClassSettings } from "../protocol/settings.ts";
import type { Market, OpenRoute } from "../protocol/views.ts";
import type { LegMarkets } from "./complex/leg-markets.ts";
import type { Core } from "./core.ts";
import { configureCore } from "./core-settings.ts";
import { type Text, textOf } from "./rulebooks.ts";
import { Account, type IdKeeper, type Ticket } from "./tickets.ts";

/** The most that one firm may have live in one instrument. */
export interface Limits {
  ordersPerFirm: number;
  responsesPerFirm: number;
  auctionsPerFirm: number;
}

/** Gives the keeper of a firm's ids in an instrument. Without one, the core remembers ids across its instruments. */
export type KeeperOf = (firm: string) => IdKeeper;

/** A running auction. It keeps the settings under which it began. */
export interface Running {
  terms: Omit<EventOf<"auctionTerms">, "symbol" | "at" | "seq">;
  agency: Ticket;
  settings: ClassSettings;
  text: Text;
  /** The paragraph of its latest allocation, which the trades that follow cite. */
  rule: string;
}

/** A Sweep and AIM that waits for its route. It keeps the settings under which its cross came. */
export interface Bound {
  terms: Omit<EventOf<"contrasBound">, "symbol" | "at" | "seq">;
  settings: ClassSettings;
}

const NOBODY_APPOINTED = new Set<string>();
const appointedFirms = new WeakMap<ClassSettings, Set<string>>();

/** What the host keeps of one instrument beside the core: names, settings and routes. */
export class State {
  readonly core: Core;
  readonly handle: number;
  readonly symbol: string;
  readonly limits: Limits | undefined;
  /** Set on a strategy. */
  legs: LegMarkets | undefined = undefined;

  seq = 0;
  settings: ClassSettings | undefined = undefined;
  text: Text = "cboe";
  phase: Phase = "regular";
  away: Market = {};
  /** The last `bbo` event. */
  bbo: Market = {};
  readonly accounts = new Map<string, Account>();
  readonly auctions = new Map<number, Running>();
  /** By Agency Order. */
  readonly bound = new Map<Ticket, Bound>();
  readonly routes = new Map<number, OpenRoute>();
  lastAuction = 0;
  lastRoute = 0;
  /** Every reader sees every trade, so an id made of their count shows nothing hidden. */
  lastTrade = 0;
  /** The next end of an auction, or of the time for which contras are bound. */
  deadline: number | undefined = undefined;
  /** The cross being decided. */
  crossing: Pick<CrossCommand, "autoMatchLimit" | "lastPriority" | "autoMatch" | "sweep"> | undefined = undefined;
  #appointed = NOBODY_APPOINTED;
  readonly #keeperOf: KeeperOf | undefined;

  constructor(core: Core, symbol: string, limits: Limits | undefined, keeperOf: KeeperOf | undefined) {
    this.core = core;
    this.handle = core.wasm.newInstrument();
    this.symbol = symbol;
    this.limits = limits;
    this.#keeperOf = keeperOf;
  }

  get isComplex(): boolean {
    return this.legs !== undefined;
  }

  /** The settings, where a command or event shows that there must be some. */
  get configured(): ClassSettings {
    if (this.settings === undefined) throw new Error(`${this.symbol} has not been configured`);
    return this.settings;
  }

  /** The legs, where an event shows that this must be a strategy. */
  get strategy(): LegMarkets {
    if (this.legs === undefined) throw new Error(`${this.symbol} is not a strategy`);
    return this.legs;
  }

  configure(settings: ClassSettings): void {
    this.settings = settings;
    this.text = textOf(settings.rulebook, this.isComplex);
    // A chain's thousands of series share one class's settings.
    this.#appointed = appointedFirms.get(settings) ?? new Set(settings.appointments.map(({ firm }) => firm));
    appointedFirms.set(settings, this.#appointed);
    configureCore(this.core, this.handle, settings, this.legs?.legs);
  }

  /** Does `act` under earlier settings. */
  under(settings: ClassSettings, act: () => void): void {
    const present = this.configured;
    this.configure(settings);
    act();
    this.configure(present);
  }

  isAppointed(firm: string): boolean {
    return this.#appointed.has(firm);
  }

  numberOf(firm: string | undefined): number {
    return firm === undefined ? NOBODY : this.core.firm(firm).number;
  }

  account(firm: string): Account {
    let account = this.accounts.get(firm);
    if (account === undefined) {
      account = new Account(this.core.firm(firm), this.handle, this.#keeperOf?.(firm));
      this.accounts.set(firm, account);
    }
    return account;
  }

  /** Uses up an id that has no live order. */
  remember(firm: string, id: string): void {
    this.core.finish(this.core.open(this.account(firm), id));
  }

  /** `firm` is the sender. */
  live({ firm, id }: Party): Ticket | undefined {
    const account = this.accounts.get(firm);
    const key = account === undefined ? 0 : account.firm.keyOf(account, id);
    return key > 0 ? this.core.ticket(key) : undefined;
  }

  get quoters(): number {
    let count = 0;
    for (const account of this.accounts.values()) if (account.quote) count++;
    return count;
  }

  startAuction(terms: Running["terms"], agency: Ticket): Running {
    const running = { terms, agency, settings: this.configured, text: this.text, rule: "" };
    this.auctions.set(terms.auction, running);
    this.lastAuction = Math.max(this.lastAuction, terms.auction);
    this.deadline = Math.min(this.deadline ?? terms.endsAt, terms.endsAt);
    return running;
  }

  endAuction(auction: number): void {
    this.auctions.delete(auction);
    this.#findDeadline();
  }

  bind(agency: Ticket, terms: Bound["terms"]): void {
    this.bound.set(agency, { terms, settings: this.configured });
    this.#findDeadline();
  }

  unbind(agency: Ticket): void {
    if (this.bound.delete(agency)) this.#findDeadline();
  }

  get deadlines(): number[] {
    return [...this.auctions.values(), ...this.bound.values()].map(({ terms }) => terms.endsAt);
  }

  #findDeadline(): void {
    this.deadline = undefined;
    if (this.auctions.size + this.bound.size === 0) return;
    for (const endsAt of this.deadlines) this.deadline = Math.min(this.deadline ?? endsAt, endsAt);
  }
}
