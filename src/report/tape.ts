import { Multipliers } from "../explain/money.ts";
import type { Event, EventOf } from "../protocol/events.ts";
import type { Side } from "../protocol/fields.ts";
import { isWithContra } from "../protocol/visibility.ts";

type Accepted = EventOf<"accepted">;

/** A cross as it was accepted. */
export interface Cross {
  agency: Accepted;
  contras: Accepted[];
}

/** An order, or one side of a quote, that may still trade. */
export interface LiveOrder {
  accepted: Accepted;
  open: number;
  /** Since when it has been on the book at its present price and size. */
  since?: number;
}

export interface Auction {
  terms: EventOf<"auctionTerms">;
  account: string | undefined;
  responses: number;
  shares: EventOf<"allocation">[];
  trades: EventOf<"trade">[];
}

/** The side comes first and a name has no control characters, so no two orders have one key. */
function keyOf(side: Side, { firm, id }: { firm: string; id: string }): string {
  return `${side}\n${firm}\n${id}`;
}

/** What the reports remember of one instrument: only what is live, so memory does not grow with its history. */
export class Tape {
  readonly auctions = new Map<number, Auction>();
  /** The latest cross. A customer cross and a sweep trade before the next one comes. */
  cross: Cross | undefined;
  /** By route, the sweeps whose auction may yet start. */
  readonly #bound = new Map<number, Cross | undefined>();
  readonly #orders = new Map<string, LiveOrder>();
  readonly #multipliers = new Multipliers();

  multiplier(symbol: string): bigint {
    return this.#multipliers.of(symbol);
  }

  order(side: Side, party: { firm: string; id: string }): LiveOrder | undefined {
    return this.#orders.get(keyOf(side, party));
  }

  /** A `modified` event does not name its side. */
  modifiedOrder(event: EventOf<"modified">): LiveOrder | undefined {
    return this.order("buy", event) ?? this.order("sell", event);
  }

  /** Forgets what is live, since the events that come next do not follow the last. */
  skipTo(symbol: string, mini?: boolean): void {
    this.auctions.clear();
    this.cross = undefined;
    this.#bound.clear();
    this.#orders.clear();
    if (mini !== undefined) this.#multipliers.set(symbol, mini);
  }

  take(event: Event): void {
    this.#multipliers.take(event);
    this.#followOrders(event);
    this.#followAuctions(event);
  }

  #followOrders(event: Event): void {
    if (event.type === "accepted") this.#accept(event);
    else if (event.type === "booked") {
      const order = this.order(event.side, event);
      const replaced = event.inPlaceOf ? this.order(event.side, { firm: event.firm, id: event.inPlaceOf }) : undefined;
      if (order) order.since ??= replaced?.since ?? event.at;
    } else if (event.type === "modified") {
      const order = this.modifiedOrder(event);
      if (order) order.open = event.open;
      if (order && !event.keepsPriority) order.since = undefined;
    } else if (event.type === "cancelled" && event.sender === undefined) {
      // A solicited contra has its sender's id, which may also be that of an order of its own firm.
      this.#reduce(event.side, event, event.qty);
    } else if (event.type === "trade" && !isWithContra(event)) {
      this.#reduce("buy", event.buy, event.qty);
      this.#reduce("sell", event.sell, event.qty);
    }
  }

  #accept(accepted: Accepted): void {
    const enter = (side: Side | undefined, open: number | undefined): void => {
      if (side && open) this.#orders.set(keyOf(side, accepted), { accepted, open });
    };
    if (accepted.kind === "order") enter(accepted.side, accepted.qty);
    else if (accepted.kind === "agency") this.cross = { agency: accepted, contras: [] };
    else if (accepted.kind === "contra") this.cross?.contras.push(accepted);
    else if (accepted.kind === "quote") {
      enter("buy", accepted.bidQty);
      enter("sell", accepted.askQty);
    }
  }

  #reduce(side: Side, party: { firm: string; id: string }, qty: number): void {
    const order = this.order(side, party);
    if (!order) return;
    order.open -= qty;
    if (order.open <= 0) this.#orders.delete(keyOf(side, party));
  }

  #followAuctions(event: Event): void {
    if (event.type === "contrasBound") this.#bound.set(event.route, this.cross);
    else if (event.type === "routeReported" && this.#bound.has(event.route)) {
      this.cross = this.#bound.get(event.route);
      this.#bound.delete(event.route);
    }
    if (event.type === "auctionTerms") {
      const account = this.cross?.agency.account;
      this.auctions.set(event.auction, { terms: event, account, responses: 0, shares: [], trades: [] });
    }
    const auction = "auction" in event && event.auction !== undefined ? this.auctions.get(event.auction) : undefined;
    if (!auction) return;
    if (event.type === "accepted" && event.kind === "response") auction.responses++;
    else if (event.type === "allocation" && event.step === "initiatorShare") auction.shares.push(event);
    else if (event.type === "trade") auction.trades.push(event);
    else if (event.type === "auctionEnded") this.auctions.delete(event.auction);
  }
}
