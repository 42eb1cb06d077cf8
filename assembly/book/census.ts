// The commands and questions that go through every live order.
import { Flag, NOBODY, Out, Phase, Reason } from "../abi";
import { concludeAll } from "../auction/endings";
import { Instrument } from "../instrument";
import { newVector } from "../memory/vector";
import { emit, highWord } from "../output";
import { NONE, priceOf } from "../rank";
import { MassCancelRecord } from "../records";
import { cancel, setPhase } from "./changes";
import { END } from "./ladder";
import { Order } from "./order";
import { OrderList, pushLevels, pushQueue, sortByTime } from "./order-list";

const orders = newVector<Order>();

/** The live orders of `firm`, or of everyone, by time. */
function liveOrders(instrument: Instrument, firm: i32): OrderList {
  orders.clear();
  pushLevels(orders, orders, instrument.bids.best, NONE);
  pushLevels(orders, orders, instrument.asks.best, NONE);
  pushLevels(orders, orders, instrument.bids.aon.best, NONE);
  pushLevels(orders, orders, instrument.asks.aon.best, NONE);
  for (let auction = instrument.auctions; auction; auction = auction!.next) {
    pushQueue(orders, auction.agency);
    pushQueue(orders, auction.responses);
  }
  for (let agency = instrument.routing; agency; agency = agency!.previous) pushQueue(orders, agency);
  let kept = 0;
  for (let i = 0; i < orders.length; i++) {
    if (firm === NOBODY || orders.at(i).firm === firm) orders.set(kept++, orders.at(i));
  }
  orders.length = kept;
  sortByTime(orders);
  return orders;
}

export function massCancel(instrument: Instrument, record: MassCancelRecord): void {
  const live = liveOrders(instrument, record.firm);
  for (let i = 0; i < live.length; i++) {
    const order = live.at(i);
    if (order.is(Flag.agency | Flag.contra)) continue;
    if (order.is(Flag.quote) ? record.quotes : record.orders) cancel(instrument, order, order.open, record.reason);
  }
}

export function changePhase(instrument: Instrument, phase: Phase): void {
  if (phase > Phase.curb) concludeAll(instrument, phase);
  if (phase === Phase.closed) {
    const live = liveOrders(instrument, NOBODY);
    for (let i = 0; i < live.length; i++) {
      const order = live.at(i);
      if (!order.is(Flag.gtc)) cancel(instrument, order, order.open, Reason.expired);
    }
  }
  setPhase(instrument, phase);
}

export function listOrders(instrument: Instrument, firm: i32): void {
  const live = liveOrders(instrument, firm);
  for (let i = 0; i < live.length; i++) {
    const order = live.at(i);
    emit(Out.order | order.flags, order.key, order.price, order.total, order.open, order.shown);
  }
}

export function listLevels(instrument: Instrument, side: i32): void {
  for (let level = instrument.sideOf(side).best; level !== END; level = level.worse) {
    emit(Out.level | side, priceOf(level.rank, side), 0, 0, i32(level.shown), highWord(level.shown));
  }
}
