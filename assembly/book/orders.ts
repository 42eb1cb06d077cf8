// The commands on one order: new, modify and cancel.
import { ASK_KEY, Flag, NO_PRICE, Option, Reason, Refusal } from "../abi";
import { concludeMarked, endByUnrelatedOrder, markEndedBy } from "../auction/endings";
import { refusesResponseChange } from "../auction/responses";
import { Instrument } from "../instrument";
import { judge, refuse } from "../output";
import { facing, priceOf, rankOf, WORST } from "../rank";
import { CancelRecord, OrderRecord } from "../records";
import { accept, book, cancel, cancelWhole, modify } from "./changes";
import { enter, isPassive, reachesDisplayed } from "./entry";
import { imagine, Order } from "./order";
import { findOrder } from "./order-index";

export function refusesPrice(instrument: Instrument, price: i32): bool {
  if (price === NO_PRICE || instrument.isOnTick(price)) return false;
  return refuse(Refusal.increment, price, instrument.tickAt(price));
}

function refusesPostOnly(instrument: Instrument, flags: i32, rank: i32): bool {
  if (!(flags & Flag.postOnly) || !reachesDisplayed(instrument, flags, rank)) return false;
  const best = instrument.sideOf(flags).opposite.top;
  return refuse(Refusal.postOnly, priceOf(best, facing(flags)));
}

function refusesOrder(instrument: Instrument, record: OrderRecord): bool {
  const flags = record.flags;
  judge(record.key);
  if (!instrument.isTrading) return refuse(Refusal.phase, instrument.phase);
  if (!(flags & Flag.market) && refusesPrice(instrument, record.price)) return true;
  if (record.display === 0 && !(flags & (Flag.aon | Flag.iso | Flag.postOnly))) return false;
  if (record.display > 0 && flags & Flag.aon) return refuse(Refusal.reserveAon);
  if (instrument.has(Option.complex) && (record.display > 0 || flags & (Flag.aon | Flag.iso))) {
    return refuse(Refusal.complexOrderType);
  }
  return refusesPostOnly(instrument, flags, rankOf(record.price, flags, -WORST));
}

function acceptOrder(instrument: Instrument, record: OrderRecord): Order {
  return accept(
    instrument,
    record.flags,
    record.key,
    record.firm,
    record.price,
    record.qty,
    record.display,
    record.named,
    null,
  );
}

export function submitOrder(instrument: Instrument, record: OrderRecord): void {
  if (refusesOrder(instrument, record)) return;
  if (isPassive(instrument, record) && !instrument.auctions) {
    book(instrument, acceptOrder(instrument, record), record.qty, null);
    return;
  }
  const order = acceptOrder(instrument, record);
  if (instrument.auctions) {
    markEndedBy(instrument, order);
    concludeMarked(instrument, order.key);
    endByUnrelatedOrder(instrument, order);
    if (order.open === 0) return;
  }
  enter(instrument, order);
}

/** 5.37(c)(4): the pair stands once it is submitted. */
function refusesPair(order: Order): bool {
  const auction = order.auction;
  judge(order.key, auction ? auction.number : 0);
  return order.is(Flag.agency | Flag.contra) && refuse(Refusal.pairIsFirm);
}

function refusesChange(instrument: Instrument, order: Order, price: i32, open: i32): bool {
  if (order.is(Flag.quote)) return refuse(Refusal.modifyQuote);
  if (refusesPair(order)) return true;
  if (order.is(Flag.response)) return refusesResponseChange(order, price);
  if (!instrument.isTrading) return refuse(Refusal.phase, instrument.phase);
  if (price === order.price && open <= order.open) return false;
  if (refusesPrice(instrument, price)) return true;
  return open > 0 && refusesPostOnly(instrument, order.flags, rankOf(price, order.flags));
}

export function modifyOrder(instrument: Instrument, record: OrderRecord): void {
  const bid = findOrder(record.key);
  const order = bid ? bid : findOrder(record.key | ASK_KEY);
  judge(record.key);
  if (!order) {
    refuse(Refusal.unknownOrder);
    return;
  }
  const price = record.price === NO_PRICE ? order.price : record.price;
  const total = record.qty === 0 ? order.total : record.qty;
  const open = total - (order.total - order.open);
  if (refusesChange(instrument, order, price, open)) return;
  if (open <= 0) {
    cancel(instrument, order, order.open, Reason.modified);
    return;
  }
  const keepsPriority = price === order.price && open <= order.open;
  const entersAgain = !keepsPriority && !order.is(Flag.response);
  if (entersAgain && instrument.auctions) {
    // Those auctions are on the order's own side, so they cannot fill it.
    markEndedBy(instrument, imagine(order.firm, order.flags, rankOf(price, order.flags), open, order.named));
    concludeMarked(instrument, order.key);
  }
  modify(instrument, order, price, total, open, keepsPriority);
  if (!entersAgain) return;
  if (instrument.auctions) endByUnrelatedOrder(instrument, order);
  if (order.open > 0) enter(instrument, order);
}

/** A quote's key cancels both of its sides. */
export function cancelOrder(instrument: Instrument, record: CancelRecord): void {
  const order = findOrder(record.key);
  if (order && order.is(Flag.agency | Flag.contra) && refusesPair(order)) return;
  if (order) cancelWhole(instrument, order, record.reason);
  if (order && !order.is(Flag.quote)) return;
  const ask = findOrder(record.key | ASK_KEY);
  if (ask) cancelWhole(instrument, ask, record.reason);
  else if (!order) {
    judge(record.key);
    refuse(Refusal.unknownOrder);
  }
}
