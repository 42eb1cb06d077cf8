import type { ClassSettings } from "../../src/protocol/settings.ts";
import { legsOf } from "../../src/protocol/strategy.ts";
import { kindOf } from "../../src/protocol/symbol.ts";
import { bound } from "./sbbo.ts";
import {
  above,
  flag,
  highest,
  inTimeOrder,
  isCustomer,
  lowest,
  other,
  type Piece,
  party,
  read,
  type Side,
  spell,
  sum,
} from "./terms.ts";

export const TRADING = ["regular", "global", "curb"];

export interface Auction {
  number: number;
  agency: Piece;
  contras: Piece[];
  responses: Piece[];
  side: Side;
  stop: number;
  /** What the caps are measured against. */
  size: number;
  /** The place in the queue at which it began. */
  time: number;
  endsAt: number;
  /** The class's settings as it began: a later change leaves a running auction alone. */
  settings: ClassSettings;
  autoMatch?: boolean;
  autoMatchLimit?: number;
  lastPriority?: boolean;
  sweep?: string;
  initial: { buy?: number; sell?: number; legCustomer?: boolean };
  disseminated?: number;
  priority: { firm: string; qty: number }[];
}

/** One instrument: plain lists, searched afresh for every question. */
export class Market {
  symbol: string;
  settings: ClassSettings;
  /** On a strategy. */
  legs;
  legMarkets = [];
  legRanges = [];
  stockTicks = 0;
  noStockMarket: true | undefined;
  /** The leg prices of the trade with this `seq`. The rules leave them open, so the model is told. */
  legPricesOf: (seq: number) => { symbol: string; price: string; qty: number }[] | undefined;
  ownPhase = "regular";
  phase = "regular";
  away: { bid?: string; bidQty?: number; ask?: string; askQty?: number } = {};
  orders: Piece[] = [];
  auctions: Auction[] = [];
  routes = [];
  /** Sweeps that left nothing to auction, whose contras wait for the route. */
  bound = [];
  tradeCount = 0;
  usedIds = new Set<string>();
  auctionCount = 0;
  routeCount = 0;
  seq = 0;
  clock = 0;
  now = 0;
  published = "{}";
  events;

  constructor(symbol: string, events: object[]) {
    this.symbol = symbol;
    this.events = events;
    if (kindOf(symbol) === "strategy") this.legs = legsOf(symbol);
  }

  get trading() {
    return TRADING.includes(this.phase);
  }

  emit(type: string, fields: object) {
    this.events.push({ type, symbol: this.symbol, at: this.now, seq: ++this.seq, ...fields });
  }

  /** `rules` has every paragraph that the command breaks. The engine may cite any one of them. */
  reject({ firm, id, sender }, rules: (string | null)[]) {
    this.emit("rejected", { firm, id, sender, rules });
  }

  /** Says whether any of the ids has been used. If none has, it takes them up. */
  reuses(firm: string, ...ids: string[]) {
    const keys = ids.map((id) => JSON.stringify([firm, id]));
    const used = keys.some((key, i) => this.usedIds.has(key) || keys.indexOf(key) < i);
    if (!used) for (const key of keys) this.usedIds.add(key);
    return used;
  }

  appointed(firm: string) {
    return this.settings.appointments.some((each) => each.firm === firm);
  }

  resting(side: Side) {
    return inTimeOrder(this.orders.filter((order) => order.side === side && order.open > 0));
  }

  /** The resting orders that may be taken: not a hidden one that would trade through the away quote. */
  available(side: Side) {
    return this.resting(side).filter(({ aon, price }) => !aon || !above(side, price, this.awayPrice(other(side))));
  }

  quoteOf(firm: string) {
    return [...this.resting("buy"), ...this.resting("sell")].filter((o) => o.kind === "quote" && o.firm === firm);
  }

  /** A complex order priced through the SBBO counts as priced at it. */
  priceOf(order: Piece) {
    return lowest(order.side, order.price, bound(this, other(order.side)));
  }

  /** The displayed orders at our own best price. */
  top(side: Side, priceOf = (order: Piece) => this.priceOf(order)) {
    const displayed = this.resting(side).filter((order) => !order.aon);
    const best = highest(side, ...displayed.map(priceOf));
    return displayed.filter((order) => priceOf(order) === best);
  }

  best(side: Side) {
    const [first] = this.top(side);
    return first && this.priceOf(first);
  }

  customerAtTop(side: Side) {
    return this.top(side).some(isCustomer);
  }

  awayPrice(side: Side) {
    return read(side === "buy" ? this.away.bid : this.away.ask);
  }

  national(side: Side) {
    return highest(side, this.best(side), this.awayPrice(side));
  }

  /** What is published: each order at its own price. */
  bbo() {
    const describe = (name: string, side: Side) => {
      const top = this.top(side, (order) => order.price);
      const qty = sum(top, (order) => order.shown) || undefined;
      return { [name]: spell(top[0]?.price), [`${name}Qty`]: qty, [`${name}Customer`]: flag(top.some(isCustomer)) };
    };
    return { ...describe("bid", "buy"), ...describe("ask", "sell") };
  }

  publish() {
    this.orders = this.orders.filter((order) => order.open > 0);
    const bbo = this.bbo();
    if (JSON.stringify(bbo) !== this.published) this.emit("bbo", bbo);
    this.published = JSON.stringify(bbo);
  }

  /** Puts an order at the back of the queue, or in the place of the quote that it replaces. */
  book(order: Piece, replaced?: Piece) {
    order.time = replaced?.time ?? ++this.clock;
    order.shown = order.aon ? 0 : Math.min(order.display ?? order.open, order.open);
    if (!this.orders.includes(order)) this.orders.push(order);
    const { side, open: qty, shown: displayed } = order;
    this.emit("booked", { ...party(order), side, price: spell(order.price), qty, displayed, inPlaceOf: replaced?.id });
  }

  lift(order: Piece) {
    this.orders = this.orders.filter((each) => each !== order);
  }

  cancel(piece: Piece, reason: string, qty = piece.open) {
    if (qty === 0) return;
    piece.open -= qty;
    piece.shown = Math.min(piece.shown, piece.open);
    this.emit("cancelled", { ...party(piece), sender: piece.sender, side: piece.side, qty, open: piece.open, reason });
  }

  /** Reserve orders whose displayed part is used up show a new one. */
  refresh() {
    const spent = this.orders.filter((order) => order.open > 0 && order.shown === 0 && !order.aon);
    for (const order of inTimeOrder(spent)) this.book(order);
  }

  /** Runs `act` to learn its result, and then takes back all that it did. */
  imagine<T>(pieces: Piece[], act: () => T): T {
    const saved = [...this.orders, ...pieces].map((piece) => [piece, { ...piece }]);
    const state = { ...this, orders: [...this.orders], routes: [...this.routes] };
    const told = this.events.length;
    const result = act();
    for (const [piece, fields] of saved) Object.assign(piece, fields);
    Object.assign(this, state);
    this.events.length = told;
    return result;
  }
}
