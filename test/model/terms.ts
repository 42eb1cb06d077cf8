import { formatAmount, toPrice } from "../../src/protocol/price.ts";

export type Side = "buy" | "sell";

/** An order, a side of a quote, a response, an Agency Order or a contra. */
export interface Piece {
  kind: "order" | "quote" | "response" | "agency" | "contra";
  firm: string;
  id: string;
  sender?: string;
  side: Side;
  capacity: string;
  /** None on a market order. */
  price?: number;
  open: number;
  filled: number;
  /** The part of `open` that others see. A response counts as shown. */
  shown: number;
  /** Its place in the queue. */
  time: number;
  tif?: string;
  display?: number;
  aon?: boolean;
  iso?: boolean;
  postOnly?: boolean;
  preferred?: string;
  mtp?: string;
  represents?: Piece;
}

/** A size with a place in the queue: what an allocation shares contracts among. */
export interface Claim {
  piece: Piece;
  size: number;
}

export const other = (side: Side): Side => (side === "buy" ? "sell" : "buy");

/** Up for a buyer, down for a seller. The model is written for a buyer, and this mirrors it. */
export const up = (side: Side) => (side === "buy" ? 1 : -1);

/** For a buyer: `a` is higher than `b`. False if either is missing, since no price is no bound. */
export const above = (side: Side, a?: number, b?: number) => up(side) * (a - b) > 0;
export const atOrAbove = (side: Side, a?: number, b?: number) => up(side) * (a - b) >= 0;

/** For a buyer: the highest of the prices that exist. */
export function highest(side: Side, ...prices: (number | undefined)[]) {
  return prices.reduce((best, price) => (best === undefined || above(side, price, best) ? price : best), undefined);
}

export const lowest = (side: Side, ...prices: (number | undefined)[]) => highest(other(side), ...prices);

/** For a buyer: `price` raised by `amount`. */
export const raised = (side: Side, price: number | undefined, amount: number) =>
  price === undefined ? undefined : price + up(side) * amount;

/** For a buyer: the highest multiple of `step` that is not above `price`. */
export const roundedDown = (side: Side, price: number | undefined, step: number) =>
  price === undefined ? undefined : up(side) * Math.floor((up(side) * price) / step) * step;

/** For a buyer: the distinct prices, lowest first. */
export const ascending = (side: Side, prices: number[]) => [...new Set(prices)].sort((a, b) => up(side) * (a - b));

export const read = (text?: string) => (text === undefined ? undefined : toPrice(text));
export const spell = (price?: number) => (price === undefined ? undefined : formatAmount(price));
export const flag = (value: unknown) => (value ? true : undefined);

export const sum = <T>(items: T[], of: (item: T) => number) => items.reduce((total, item) => total + of(item), 0);
export const party = ({ firm, id }: { firm: string; id: string }) => ({ firm, id });
export const isCustomer = (piece: Piece) => piece.capacity === "customer" && piece.kind !== "response";
export const inTimeOrder = (pieces: Piece[]) => pieces.toSorted((a, b) => a.time - b.time);
export const firmsOf = (pieces: Piece[]) => [...new Set(pieces.map((piece) => piece.firm))];

export function customersFirst(pieces: Piece[]) {
  const queue = inTimeOrder(pieces);
  return [...queue.filter(isCustomer), ...queue.filter((piece) => !isCustomer(piece))];
}

/** The paragraphs that a command breaks, from pairs of a test and a paragraph. `null` is a fault that no rule names. */
export function broken(...checks: [unknown, (string | null)?][]) {
  return checks.filter(([fails]) => fails).map(([, rule]) => rule ?? null);
}
