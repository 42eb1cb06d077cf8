import { bookRule } from "./citations.ts";
import { entitlement } from "./entitlement.ts";
import type { Market } from "./market.ts";
import { marketOrderCap } from "./price-checks.ts";
import { bound } from "./sbbo.ts";
import { share } from "./shares.ts";
import {
  above,
  ascending,
  atOrAbove,
  customersFirst,
  inTimeOrder,
  isCustomer,
  lowest,
  other,
  type Piece,
  type Side,
  sum,
  up,
} from "./terms.ts";
import { trade } from "./trades.ts";

export const prevented = (taker: Piece, maker: Piece) => taker.mtp && maker.mtp && taker.firm === maker.firm;

/** Match trade prevention. The incoming order's modifier decides, but an Agency Order is never cancelled. */
function prevent(m: Market, taker: Piece, maker: Piece) {
  const smaller = Math.min(taker.open, maker.open);
  const [offMaker, offTaker] = {
    cancelNewest: [0, taker.open],
    cancelOldest: [maker.open, 0],
    cancelBoth: [maker.open, taker.open],
    cancelSmallest: [maker.open === smaller ? smaller : 0, taker.open === smaller ? smaller : 0],
    decrement: [smaller, smaller],
  }[taker.kind === "agency" ? "cancelOldest" : taker.mtp];
  m.cancel(maker, "mtp", offMaker);
  m.cancel(taker, "mtp", offTaker);
}

/** The makers in time order, without those that the taker would cancel at no cost to itself. */
function standing(taker: Piece, makers: Piece[]) {
  const kept: Piece[] = [];
  for (const maker of makers) {
    const isSmaller = maker.open < taker.open - sum(kept, (each) => each.shown);
    const goes = taker.mtp === "cancelOldest" || (taker.mtp === "cancelSmallest" && isSmaller);
    if (!prevented(taker, maker) || !goes) kept.push(maker);
  }
  return kept;
}

/** Trades `taker` with the orders of one price, which are in time order. `size` is what it came in with. */
export function matchAt(
  m: Market,
  taker: Piece,
  price: number,
  level: Piece[],
  sweep?: object,
  size = taker.open + taker.filled,
) {
  const { allocation, overlays } = m.settings;
  const fits = (maker: Piece) => taker.open > 0 && maker.open > 0 && (!maker.aon || maker.open <= taker.open);
  const fill = (maker: Piece, size: number, step: string) =>
    trade(m, taker, maker, price, Math.min(size, taker.open), { step, rule: bookRule(m, step), ...sweep });
  const inTurn = (makers: Piece[], part: "shown" | "open", step: string) => {
    for (const maker of makers) {
      if (!fits(maker)) continue;
      if (prevented(taker, maker)) prevent(m, taker, maker);
      else fill(maker, maker[part], step);
    }
  };
  const displayed = () => level.filter((maker) => maker.shown > 0);
  const claims = (makers: Piece[]) => makers.map((piece) => ({ piece, size: piece.shown }));

  const overlay = m.legs || overlays.includes("customer");
  if (allocation === "proRata") {
    // An AON order is met in its turn, since only then is it known whether it fits.
    for (const maker of overlay ? customersFirst(displayed()) : displayed())
      if (fits(maker) && prevented(taker, maker)) prevent(m, taker, maker);
  }
  if (overlay) inTurn(displayed().filter(isCustomer), "shown", "customer");

  let rest = displayed();
  const contracts = Math.min(
    taker.open,
    sum(rest, (maker) => maker.shown),
  );
  const due = !sweep && contracts > 0 && entitlement(m, taker, size, rest, contracts);
  const base = () =>
    share(allocation, claims(standing(taker, rest)), contracts).find(({ piece }) => piece === due.quote).size;
  if (due && (due.step === "smallOrder" || due.size > base())) {
    fill(due.quote, due.size, due.step);
    rest = rest.filter((maker) => maker !== due.quote);
  }
  if (allocation === "priceTime") inTurn(rest, "shown", allocation);
  else for (const { piece, size } of share(allocation, claims(rest), taker.open)) fill(piece, size, allocation);

  inTurn(displayed(), "shown", allocation);
  inTurn(customersFirst(level.filter((maker) => !maker.aon)), "open", "reserve");
  inTurn(customersFirst(level.filter((maker) => maker.aon)), "open", "aon");
}

/** The worst price at which an order may trade now. */
export function reach(m: Market, taker: Piece) {
  const far = other(taker.side);
  const away = taker.iso ? undefined : m.awayPrice(far);
  return lowest(taker.side, taker.price, away, bound(m, far), marketOrderCap(m, taker));
}

/** The resting orders that `taker` may trade with, by price.  */
export function levels(m: Market, taker: Piece, limit = reach(m, taker)) {
  const makers = m.noStockMarket ? [] : m.available(other(taker.side));
  const priceOf = (maker: Piece) => m.priceOf(maker);
  return ascending(taker.side, makers.map(priceOf))
    .filter((price) => !above(taker.side, price, limit))
    .map((price) => ({ price, level: makers.filter((maker) => priceOf(maker) === price) }));
}

function take(m: Market, taker: Piece) {
  const size = taker.open + taker.filled;
  for (const { price, level } of levels(m, taker)) matchAt(m, taker, price, level, undefined, size);
}

export const wholeOnly = (order: Piece) => order.aon || order.tif === "fok";

export function fillsWhole(m: Market, taker: Piece) {
  const total = taker.filled + taker.open;
  return m.imagine([taker], () => {
    take(m, taker);
    return taker.filled === total;
  });
}

/** Why what is left of an order may not rest. */
function barred(m: Market, order: Piece) {
  if (order.price === undefined) {
    const [next] = levels(m, order, bound(m, other(order.side)) ?? up(order.side) * Infinity);
    return above(order.side, next?.price, marketOrderCap(m, order)) ? "priceCheck" : "unfilled";
  }
  if (order.tif === "ioc" || order.tif === "fok") return "unfilled";
  if (!order.iso && atOrAbove(order.side, order.price, m.awayPrice(other(order.side)))) return "awayMarket";
  return undefined;
}

/** An order arrives: it trades, and what is left rests or is cancelled. Says whether any of it rests. */
export function enter(m: Market, order: Piece) {
  if (!order.postOnly && (!wholeOnly(order) || fillsWhole(m, order))) take(m, order);
  m.refresh();
  const reason = barred(m, order);
  if (reason) m.cancel(order, reason);
  if (order.open > 0) m.book(order);
  order.iso = false;
  return order.open > 0;
}

/** The first resting AON order of a side that can now be filled: by price, then customers, then time. */
function fillable(m: Market, side: Side) {
  const waiting = customersFirst(m.resting(side)).filter((order) => order.aon && !order.postOnly);
  return waiting.sort((a, b) => up(side) * (b.price - a.price)).find((order) => fillsWhole(m, order));
}

/** The next resting order to take: the earlier fillable AON order, or the newer head of a crossed complex book. */
function freed(m: Market) {
  if (!m.legs) return inTimeOrder([fillable(m, "buy"), fillable(m, "sell")].filter(Boolean))[0];
  const [older, newer] = inTimeOrder(
    [customersFirst(m.top("buy"))[0], customersFirst(m.top("sell"))[0]].filter(Boolean),
  );
  const taker = newer?.postOnly && !older.postOnly ? older : newer;
  return taker && levels(m, taker).length > 0 ? taker : undefined;
}

/** The end of every command, and of every auction that runs its time. */
export function settle(m: Market) {
  for (let order = m.trading && freed(m); order; order = freed(m)) {
    take(m, order);
    m.refresh();
  }
  m.publish();
}
