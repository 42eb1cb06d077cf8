import type { EventOf } from "./events.ts";
import type { Capacity, Phase, Side } from "./fields.ts";
import type { Decimal } from "./price.ts";

export interface BookLevel {
  price: Decimal;
  qty: number;
}

/** Displayed size, best price first. */
export interface Book {
  bids: BookLevel[];
  asks: BookLevel[];
}

export interface Market {
  bid?: Decimal;
  bidQty?: number;
  ask?: Decimal;
  askQty?: number;
  bidCustomer?: true;
  askCustomer?: true;
}

/** A live order, response or side of a quote. */
export interface OpenOrder {
  firm: string;
  id: string;
  kind: EventOf<"accepted">["kind"];
  side: Side;
  capacity: Capacity;
  price?: Decimal;
  open: number;
  filled: number;
  displayed: number;
  /** The initiator, on a contra solicited from another firm. */
  sender?: string;
}

/** A running auction, as its notice described it. */
export type Notice = Omit<EventOf<"auctionStarted">, "type" | "symbol" | "at" | "seq">;

/** Contracts sent to another market, of which no report has come. */
export type OpenRoute = Omit<EventOf<"routed">, "type" | "symbol" | "at" | "seq">;

/** What anyone may know of an instrument now. */
export interface InstrumentStatus {
  symbol: string;
  class: string;
  phase: Phase;
  bbo: Market;
  /** On a series or a stock: the better of the away quote and our own. */
  nbbo?: Market;
  /** On a strategy. */
  sbbo?: Market;
  auctions: Notice[];
}
