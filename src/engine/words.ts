// The protocol's values as the core's words, and back.
import { Flag, MTP_SHIFT, Mtp, NO_PRICE, Top } from "../../assembly/abi.ts";
import type { CrossCommand } from "../protocol/commands.ts";
import type { Side } from "../protocol/fields.ts";
import { type Decimal, formatPrice, toPrice } from "../protocol/price.ts";
import type { Market } from "../protocol/views.ts";
import type { Terms } from "./tickets.ts";

type Optional<T> = { [Key in keyof T]?: T[Key] | undefined };
type Switches = Partial<Record<"postOnly" | "aon" | "iso", boolean | undefined>>;

export function priceWord(price: Decimal | undefined): number {
  return price === undefined ? NO_PRICE : toPrice(price);
}

export function sideWord(side: Side | undefined): number {
  return side === "sell" ? Flag.sell : 0;
}

export function sideIn(head: number): Side {
  return head & Flag.sell ? "sell" : "buy";
}

/** A size of two words. */
export function sizeIn(words: Int32Array, at: number): number {
  return ((words[at] as number) >>> 0) + (words[at + 1] as number) * 2 ** 32;
}

export function orderFlags(order: Optional<Pick<Terms, "side" | "capacity" | "tif" | "mtp">> & Switches): number {
  let flags = sideWord(order.side);
  if (order.capacity === "customer") flags |= Flag.customer;
  else if (order.capacity === "marketMaker") flags |= Flag.marketMaker;
  if (order.tif !== undefined && order.tif !== "day") flags |= Flag[order.tif];
  if (order.mtp !== undefined) flags |= Mtp[order.mtp] << MTP_SHIFT;
  if (order.postOnly) flags |= Flag.postOnly;
  if (order.aon) flags |= Flag.aon;
  if (order.iso) flags |= Flag.iso;
  return flags;
}

export function electionFlags({
  autoMatch,
  lastPriority,
  sweep,
}: Pick<CrossCommand, "autoMatch" | "lastPriority" | "sweep">): number {
  return (autoMatch ? Flag.autoMatch : 0) | (lastPriority ? Flag.lastPriority : 0) | (sweep ? Flag[sweep] : 0);
}

/** Fills in the sides that have a price. */
export function setMarket(
  market: Optional<Market>,
  head: number,
  bid: number,
  ask: number,
  bidQty: number,
  askQty: number,
): void {
  if (bid !== NO_PRICE) market.bid = formatPrice(bid);
  if (bidQty > 0) market.bidQty = bidQty;
  if (ask !== NO_PRICE) market.ask = formatPrice(ask);
  if (askQty > 0) market.askQty = askQty;
  if (head & Top.bidCustomer) market.bidCustomer = true;
  if (head & Top.askCustomer) market.askCustomer = true;
}

const MARKET_FIELDS = ["bid", "bidQty", "ask", "askQty", "bidCustomer", "askCustomer"] as const;

/** The market's own fields, of an event that has others too. */
export function marketIn(source: Optional<Market>): Market {
  return Object.fromEntries(
    MARKET_FIELDS.flatMap((field) => (source[field] === undefined ? [] : [[field, source[field]]])),
  );
}

/** A copy without the fields that are `undefined` or `false`. */
export function present<T extends object>(fields: T): T {
  const copy: Partial<T> = {};
  for (const field in fields) if (fields[field] !== undefined && fields[field] !== false) copy[field] = fields[field];
  return copy as T;
}
