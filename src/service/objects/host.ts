// What can be asked of a host: the object that holds one instrument, an expiry or a class.
import type { Change } from "../../journal/registry-entry.ts";
import type { ClassWideCommand, InstrumentCommand } from "../../protocol/commands.ts";
import type { LegMarket } from "../../protocol/events.ts";
import type {
  AuctionDetail,
  AuctionsPage,
  ClassOrder,
  EventsPage,
  OrderStatus,
  Restored,
  Status,
} from "../../protocol/http.ts";
import type { Book, OpenOrder, OpenRoute } from "../../protocol/views.ts";
import type { Reader, SeenEvent } from "../../protocol/visibility.ts";
import type { Excerpt } from "../../report/excerpt.ts";
import type { Reply } from "../refusal.ts";
import type { StreamCalls } from "./streams.ts";

/** JSON of a `T`. A bare string is the cheapest thing to pass between objects. */
export type Json<T> = string & { readonly of?: T };

export function toJson<T>(value: T): Json<T> {
  return JSON.stringify(value);
}

export function fromJson<T>(text: Json<T>): T {
  return JSON.parse(text);
}

/** Whom an answer is for, and whether it wants its events or only their count. */
export interface Recipient {
  reader: Reader;
  withEvents: boolean;
}

export interface Submission extends Recipient {
  commands: InstrumentCommand[];
  /** The number of a class connection that cancels on disconnect. */
  connection?: number | undefined;
}

/** What a class-wide command did in a host's instruments. */
export interface Effects {
  count: number;
  events: SeenEvent[];
}

/** A place in a journal's export: the next batch, and the hash before it. */
export interface ExportCursor {
  batch: number;
  hash: string;
}

export interface Period {
  from: number;
  to: number;
  /** How long before a trade it still matters since when its resting order was displayed. */
  exposureMs: number;
}

/** A place in a host's trading: the instrument by its number there, and the last of its batches that has been read. */
export interface TradingCursor {
  instrument: number;
  batch: number;
  /** Whether one of the instrument's excerpts has had its `span`. */
  isCounted: boolean;
}

export interface TradingPage {
  excerpts: Excerpt[];
  next?: TradingCursor | undefined;
}

/** An id is its sender's. Without `sender` it means a firm's own order, and failing that a contra that names the firm. */
export interface OrderName {
  id: string;
  sender?: string | undefined;
}

/** The live interest of one firm, or of all, in the instruments whose symbols come after `after`. */
export interface OrdersQuery {
  firm: string | undefined;
  after: string;
  limit: number;
}

export interface InstrumentReads {
  status(symbol: string, reader: Reader): Reply<Status>;
  book(symbol: string): Reply<Book>;
  orders(symbol: string, firm: string | undefined, name?: OrderName): Reply<OpenOrder[]>;
  /** Also of an order that has finished, for as long as its id is remembered. */
  orderStatus(symbol: string, firm: string | undefined, name: OrderName): Reply<OrderStatus[]>;
  routes(symbol: string, reader: Reader): Reply<OpenRoute[]>;
  events(symbol: string, reader: Reader, after: number, limit: number): Reply<EventsPage>;
  auction(symbol: string, reader: Reader, auction: number): Reply<AuctionDetail | undefined>;
  auctions(symbol: string, before: number | undefined, limit: number): Reply<AuctionsPage>;
}

export interface HostCalls extends InstrumentReads, StreamCalls {
  /** Gives a `CommandsReply`. */
  submit(submission: Json<Submission>): Reply<string>;
  /** By symbol: whole instruments until there are `limit` orders, and then the next instrument that has any. */
  classOrders(query: OrdersQuery): Reply<ClassOrder[]>;
  /** Takes a change to the class. */
  push(recipient: Recipient, change: Change): Reply<Json<Effects>>;
  /** Cancels a firm's interest in every instrument, for when the registry cannot be reached. */
  massCancel(command: ClassWideCommand): Reply<void>;
  /** Asks the registry now, to learn of changes to the class and of readers on its stream. */
  renew(): Reply<void>;
  /** How many batches a journal has. An export stops there, however much is written meanwhile. */
  batches(symbol: string): Reply<number>;
  export(symbol: string, from: ExportCursor, upTo: number): Reply<{ text: string; next: ExportCursor }>;
  restore(symbol: string, bytes: ReadableStream<Uint8Array>): Reply<Restored>;
  /** The parts of the journals that a report on the period needs, a page at a time. */
  trading(period: Period, cursor?: TradingCursor): Reply<Json<TradingPage>>;
}

/** Orders moments in different legs. `tick` tells apart those of one millisecond, where the legs share an isolate. */
export interface Stamp {
  at: number;
  tick: number;
}

export interface LegChange extends Stamp {
  market: LegMarket;
  /** Set if a change of the class made it: that change's place in the class's log. */
  position?: number | undefined;
}

export interface LegQuery {
  /** The market that the strategy last took up. Without it there are no changes, only the present. */
  since?: LegMarket | undefined;
  /** Leaves out the changes that only move prices. */
  phasesOnly?: boolean;
  /** A change of the class that the leg must have taken before it answers. */
  position?: number;
}

/** A leg's market at one moment, and in order the changes that led to it. */
export interface LegReading extends LegChange {
  changes: LegChange[];
  /** The journal goes on past `market`: ask again from there. */
  more: boolean;
  /** Whether anyone has sent the leg a command. */
  used: boolean;
}

/** What a strategy in another object asks of its legs' hosts. */
export interface LegCalls {
  /** The leg's market, and how it came to be. */
  readLeg(symbol: string, query: LegQuery): Reply<LegReading>;
  /** Answers once the leg's market has changed after `seq`, or after `ms`. It holds nothing up. */
  awaitLeg(symbol: string, seq: number, ms: number): Reply<void>;
}
