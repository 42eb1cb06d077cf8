import assert from "node:assert/strict";
import { toPrice } from "../../src/protocol/price.ts";
import { kindOf } from "../../src/protocol/symbol.ts";
import { isWithContra } from "../../src/protocol/visibility.ts";
import { checkLegPrices } from "./leg-prices.ts";

const priceOf = (text?: string) => (text === undefined ? undefined : toPrice(text));
const opposite = { buy: "sell", sell: "buy" };

/** Whether `price` is worse than `limit` for whoever is on `side`. */
const worse = (side: string, price: number, limit?: number) => (side === "buy" ? price > limit : price < limit);

const partlyFilled = (entry) => (entry.aon || entry.tif === "fok") && entry.filled > 0;

/** Steps that come before customers by rule, or that do not take from their side of the book at that price. */
const NOT_AGAINST_CUSTOMERS = ["autoMatch", "lockedCustomer", "leftover"];

/**
 * Double-entry accounts for one instrument, kept from its events alone. It knows no allocation rule, so it holds even
 * where the model and the engine might share a misreading.
 */
export class Ledger {
  #entries = [];
  #terms = new Map();
  #routes = new Map();
  #boundUntil = 0;
  #settings;
  #stockTicks;
  #away = {};
  #bbo = {};
  #seq = 0;
  #at = 0;

  #find({ firm, id }, side?: string) {
    const named = this.#entries.filter(
      (each) => each.firm === firm && each.id === id && each.side === (side ?? each.side),
    );
    // A solicited contra's id is its sender's, so it can equal one of the solicited firm's own.
    assert.ok(named.length > 0, `${firm}'s ${id} was never accepted`);
    return named;
  }

  #one(party, side: string, test) {
    const entry = this.#find(party, side).findLast(test);
    assert.ok(entry, `${party.firm}'s ${party.id} is not the right kind of order`);
    return entry;
  }

  #own = (party, side?: string) => this.#one(party, side, (each) => each.sender === party.sender);

  #take(entry, qty: number) {
    assert.ok(qty > 0 && qty <= entry.open, `${entry.id} gives up ${qty} of ${entry.open}`);
    entry.open -= qty;
  }

  record(event) {
    assert.equal(event.seq, ++this.#seq, "seq has a gap");
    assert.ok(event.at >= this.#at, "time goes back");
    this.#at = event.at;
    this[event.type]?.(event);
  }

  configured({ settings }) {
    this.#settings = settings;
  }

  sbbo({ stockTicks = 0 }) {
    this.#stockTicks = stockTicks;
  }

  away({ bid, ask }) {
    this.#away = { buy: priceOf(bid), sell: priceOf(ask) };
  }

  bbo({ bid, bidQty, ask, askQty }) {
    this.#bbo = { bids: bid && { price: bid, qty: bidQty }, asks: ask && { price: ask, qty: askQty } };
  }

  accepted(event) {
    const sides = [
      { side: "buy", price: event.bid, qty: event.bidQty },
      { side: "sell", price: event.ask, qty: event.askQty },
    ];
    for (const { side, price, qty } of event.kind === "quote" ? sides : [event]) {
      if (qty) this.#entries.push({ ...event, side, price, open: qty, filled: 0, displayed: 0 });
    }
  }

  booked(event) {
    const entry = this.#own(event, event.side);
    assert.equal(event.qty, entry.open, `${entry.id} is booked with a size that it does not have`);
    assert.equal(event.displayed, entry.aon ? 0 : Math.min(entry.open, entry.display ?? entry.open));
    entry.displayed = event.displayed;
  }

  modified(event) {
    const entry = this.#own(event);
    assert.equal(event.open, event.qty - entry.filled, `the new total of ${entry.id} forgets its fills`);
    const displayed = event.keepsPriority ? Math.min(entry.displayed, event.open) : 0;
    Object.assign(entry, { price: event.price, open: event.open, displayed });
  }

  cancelled(event) {
    const entry = this.#own(event, event.side);
    assert.ok(!partlyFilled(entry), `${entry.id} must fill whole, and is cancelled after a fill`);
    this.#take(entry, event.qty);
    assert.equal(event.open, entry.open, `${entry.id} has lost or gained contracts`);
    entry.displayed = Math.min(entry.displayed, entry.open);
  }

  routed(event) {
    if (event.stock) return;
    this.#take(this.#own(event, event.side), event.qty);
    this.#routes.set(event.route, event);
  }

  routeReported(event) {
    const route = this.#routes.get(event.route);
    if (!route) return;
    assert.equal(event.qty + event.returned, route.qty, "a route has lost or gained contracts");
    this.#own(route, route.side).open += event.returned;
  }

  contrasBound({ endsAt }) {
    this.#boundUntil = Math.max(this.#boundUntil, endsAt);
  }

  auctionTerms(event) {
    this.#terms.set(event.auction, event);
  }

  auctionEnded({ auction, reason }) {
    assert.ok(this.#terms.delete(auction), `auction ${auction} ends (${reason}) but is not running`);
  }

  /** A contra agreed to its stop, and with auto-match to better prices for the Agency Order. */
  #limitOf(entry, trade) {
    const terms = this.#terms.get(trade.auction);
    if (entry.kind === "agency" && terms) return priceOf(terms.stop);
    if (entry.kind !== "contra" || !terms?.autoMatch || trade.price === terms.stop) return priceOf(entry.price);
    return priceOf(terms.autoMatchLimit);
  }

  trade(event) {
    const price = toPrice(event.price);
    const taker = this.#own(event[event.aggressor], event.aggressor);
    const far = opposite[event.aggressor];
    const isContra = (each) => each.kind === "contra" && each.open > 0;
    const maker = isWithContra(event) ? this.#one(event[far], far, isContra) : this.#own(event[far], far);
    for (const entry of [taker, maker]) {
      assert.ok(!worse(entry.side, price, this.#limitOf(entry, event)), `${entry.id} trades beyond its limit`);
    }
    assert.ok(!worse(taker.side, price, priceOf(taker.price)), `${taker.id} trades beyond its limit`);
    assert.ok(!maker.aon || event.qty === maker.open, `${maker.id} is all-or-none and trades in part`);
    if (event.initiator === undefined && !taker.iso) {
      assert.ok(!worse(taker.side, price, this.#away[far]), `${taker.id} trades through the away market`);
    }
    if (event.step === "leftover" || (maker.aon && event.step !== "midpoint")) {
      assert.ok(!worse(far, price, this.#away[taker.side]), `${maker.id} is hidden and trades through the away market`);
    }
    if (event.step === "leftover" && !taker.iso) {
      assert.ok(!worse(taker.side, price, this.#away[far]), `${taker.id} trades through the away market`);
    }
    this.#checkPriority(event, price, maker);
    if (kindOf(event.symbol) === "series" && event.auction) this.#checkBestPrice(event, price, maker);
    if (kindOf(event.symbol) === "strategy") checkLegPrices(event, this.#stockTicks);
    for (const entry of [taker, maker]) {
      this.#take(entry, event.qty);
      entry.filled += event.qty;
      entry.displayed = Math.max(0, entry.displayed - event.qty);
    }
  }

  /** An order below the floor prints at it, so it is the maker's own price that no displayed order may beat. */
  #checkBestPrice({ step }, price: number, maker) {
    const { side, kind } = maker;
    const level = ["contra", "response"].includes(kind) || step === "midpoint" ? price : priceOf(maker.price);
    const better = this.#entries.find(
      (each) => each.side === side && each.displayed > 0 && worse(side, priceOf(each.price), level),
    );
    assert.ok(!better, `the better price of ${better?.id} is passed over`);
  }

  #checkPriority(event, price: number, maker) {
    if (NOT_AGAINST_CUSTOMERS.includes(event.step) || (maker.capacity === "customer" && maker.displayed > 0)) return;
    const strategy = kindOf(event.symbol) === "strategy";
    const applies = event.auction || strategy || this.#settings.overlays.includes("customer");
    // An order priced through a floor prints at the floor, ahead of a customer who is only at it.
    const level =
      ["contra", "response"].includes(maker.kind) || event.step === "midpoint" ? price : priceOf(maker.price);
    const waiting = this.#entries.filter((each) => each.side === maker.side && each.displayed > 0);
    const passed = waiting.find(
      (each) => each.capacity === "customer" && !worse(each.side, level, priceOf(each.price)),
    );
    assert.ok(!applies || !passed, `the customer ${passed?.id} is passed over`);
  }

  /** Holds the accounts against what the engine says is open and displayed, between two commands. */
  reconcile(symbol: string, book, orders) {
    const live = this.#entries.filter((each) => each.open > 0);
    const sizes = (list) =>
      list.filter((each) => each.open > 0).map(({ firm, id, side, open }) => `${firm} ${id} ${side} ${open}`);
    assert.deepEqual(sizes(orders).sort(), sizes(live).sort(), "contracts are not conserved");
    for (const each of live) {
      assert.ok(!partlyFilled(each), `${each.id} must fill whole, and rests after a fill`);
      const waits = this.#terms.size > 0 || (each.kind === "contra" && this.#at < this.#boundUntil);
      assert.ok(["order", "quote"].includes(each.kind) || waits, `${each.id} outlives its auction`);
    }
    for (const [name, side] of Object.entries({ bids: "buy", asks: "sell" })) {
      const levels = new Map();
      for (const { price, displayed } of live.filter((each) => each.side === side && each.displayed > 0)) {
        levels.set(price, (levels.get(price) ?? 0) + displayed);
      }
      const expected = [...levels].map(([price, qty]) => ({ price, qty }));
      expected.sort((a, b) => (worse(side, toPrice(a.price), toPrice(b.price)) ? -1 : 1));
      assert.deepEqual(book[name], expected, "the displayed book is not what the events add up to");
      assert.deepEqual(this.#bbo[name], expected[0], "the last bbo is not the top of the book");
    }
    // Complex orders may rest crossed while their legs keep them from trading.
    const crossed = priceOf(book.bids[0]?.price) >= priceOf(book.asks[0]?.price);
    assert.ok(!crossed || kindOf(symbol) === "strategy", "the displayed book is locked or crossed");
  }
}
