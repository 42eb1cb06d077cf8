import { Engine } from "../../src/engine/engine.ts";
import type { Event, EventOf, EventType } from "../../src/protocol/events.ts";
import { formatPrice, toPrice } from "../../src/protocol/price.ts";
import { coreModule } from "../../src/wasm/file.ts";
import { outcome, paragraph, Rejection } from "./outcome.ts";

type Fields = Record<string, unknown>;
type Price = string | undefined;

const PRICES = ["price", "stop", "limit", "autoMatchLimit", "bid", "ask"];
const MIRRORED: Fields = { buy: "sell", sell: "buy", bid: "ask", ask: "bid", bidQty: "askQty", askQty: "bidQty" };

/** An id's first letter is its firm. C is a customer, D, L, M, N, P and Q make markets, and I sends `ag` and `in`. */
function sender(id: string) {
  const firm = id.startsWith("ag") ? "I" : id.charAt(0).toUpperCase();
  const capacity = firm === "C" ? "customer" : "DLMNPQ".includes(firm) ? "marketMaker" : "firm";
  return { firm, id, capacity };
}

/** What the instruments of one test share. */
export class Exchange {
  readonly engine = new Engine(coreModule());
  readonly events: Event[] = [];
  crosses = 0;
}

/**
 * One instrument, driven in few words. Each command gives its outcome as lines, or throws a `Rejection`.
 * With a `mirror`, every side is swapped and every price p becomes `mirror` − p, on the way in and on the way out.
 */
export class Venue {
  constructor(
    readonly exchange: Exchange,
    readonly symbol: string,
    readonly rule: string,
    readonly mirror?: string,
  ) {}

  /** A price as the engine has it, or back again. */
  price = (price: string): string => (this.mirror ? formatPrice(toPrice(this.mirror) - toPrice(price)) : price);

  /** A command's or a market's fields as the engine has them, or back again. */
  reflect(fields: Fields): Fields {
    const given = Object.entries(fields).filter(([, value]) => value !== undefined);
    if (!this.mirror) return Object.fromEntries(given);
    return Object.fromEntries(
      given.map(([key, value]) => [
        MIRRORED[key] ?? key,
        key === "side" ? MIRRORED[String(value)] : PRICES.includes(key) ? this.price(String(value)) : value,
      ]),
    );
  }

  #told(events: Event[], sent?: string): string[] {
    this.exchange.events.push(...events);
    const lines = outcome(events, sent, this);
    const rejected = events.filter((event) => event.type === "rejected");
    if (rejected.length === 0) return lines;
    const grounds = rejected.map(({ rule, code }) => (rule ? paragraph(rule, this.rule) : code));
    throw new Rejection(rejected, grounds, lines);
  }

  /** Sends a command just as it is written. */
  raw(command: Fields): string[] {
    return this.#told(this.exchange.engine.send(command), command.id as string | undefined);
  }

  send = (type: string, fields: Fields) => this.raw({ type, symbol: this.symbol, ...this.reflect(fields) });
  set = (settings: Fields) => this.raw({ type: "class", name: "XYZ", ...settings });
  phase = (phase: string) => this.send("phase", { phase });
  away = (bid: Price, ask: Price) => this.send("away", { bid, ask, bidQty: bid && 10, askQty: ask && 10 });

  buy = (id: string, qty: number, price?: string, more?: Fields) =>
    this.send("order", { ...sender(id), side: "buy", qty, price, ...more });
  sell = (id: string, qty: number, price?: string, more?: Fields) =>
    this.buy(id, qty, price, { side: "sell", ...more });
  quote = (id: string, qty: number, bid: Price, ask: Price) =>
    this.send("quote", { firm: sender(id).firm, id, bid, ask, bidQty: bid && qty, askQty: ask && qty });
  /** A quote with only an offer. */
  offer = (id: string, qty: number, ask: string) => this.quote(id, qty, undefined, ask);
  modify = (id: string, change: Fields) => this.send("modify", { firm: sender(id).firm, id, ...change });
  cancel = (id: string) => this.send("cancel", { firm: sender(id).firm, id });

  /** A customer's order to buy, against the initiator's own: `ag` and `in`, then `ag2` and `in2`, and so on. */
  cross(qty: number, stop: Price, { contra, ...more }: Fields = {}): string[] {
    const n = ++this.exchange.crosses === 1 ? "" : this.exchange.crosses;
    const contras = [{ id: `in${n}`, qty, capacity: "firm", ...(contra as Fields) }];
    const agency = { firm: "I", id: `ag${n}`, side: "buy", qty, capacity: "customer" };
    return this.send("cross", { ...agency, stop, contras, ...more });
  }

  /** A cross of two customers. */
  pair = (qty: number, stop: string, more?: Fields) =>
    this.cross(qty, stop, { contra: { capacity: "customer" }, ...more });

  /** A response to sell, in the first auction unless another is named. */
  respond = (id: string, qty: number, price: string, more?: Fields) =>
    this.send("response", { ...sender(id), auction: 1, side: "sell", qty, price, ...more });

  wait = (millis: number) => this.#told(this.exchange.engine.advance(this.exchange.engine.now + millis));
  /** Runs the clock until every auction has ended. */
  end = () => this.#told(this.exchange.engine.finish());

  /** This instrument's events of one type so far, as the engine gave them. */
  all<T extends EventType>(type: T): EventOf<T>[] {
    return this.exchange.events.filter((event) => event.type === type && event.symbol === this.symbol) as EventOf<T>[];
  }

  /** The numbers of the auctions that are running. */
  running = () => this.exchange.engine.status(this.symbol).auctions.map((notice) => notice.auction);

  /** The displayed offers, best first. */
  offers(): string[] {
    const { bids, asks } = this.exchange.engine.book(this.symbol);
    return (this.mirror ? bids : asks).map((level) => `${level.qty}@${this.price(level.price)}`);
  }

  /** Every live order, as `ID OPEN`, sorted. */
  open(): string[] {
    return this.exchange.engine
      .orders(this.symbol)
      .map((order) => `${order.id} ${order.open}`)
      .sort();
  }
}
