// Every change to an order. Each function writes its event and makes the change, and decides nothing,
// so recovery calls the same ones with what a stored event says.
import { Flag, GONE, NOBODY, Option, Out, Phase, Reason, Step, Top } from "../abi";
import { Auction } from "../auction/auction";
import { stopRouting } from "../auction/routing";
import { Instrument } from "../instrument";
import { emit, events, finished, highWord } from "../output";
import { CENT, NONE, priceOf, rankOf, WORST } from "../rank";
import { Level } from "./ladder";
import { Order, recycle, takeOrder } from "./order";
import { findOrder, index, unindex } from "./order-index";

const SPECIAL = Flag.quote | Flag.agency | Flag.contra | Flag.response | Flag.represented;

/** The last order so far of the pair being accepted. */
let pairEnd: Order | null = null;

function enrol(instrument: Instrument, order: Order, auction: Auction | null): void {
  if (order.is(Flag.quote)) {
    order.named = instrument.quotes.length;
    instrument.quotes.push(order);
  } else if (auction) {
    order.time = ++instrument.clock;
    auction.queue.append(order);
    const represented = order.named > 0 ? findOrder(order.named) : null;
    if (represented) represented.flags |= Flag.represented;
  } else {
    order.next = null;
    if (order.is(Flag.contra)) {
      const last = changetype<Order>(pairEnd);
      last.next = order;
      order.previous = last.is(Flag.agency) ? last : last.previous;
    }
    pairEnd = order;
  }
}

function strikeOff(instrument: Instrument, order: Order): void {
  if (order.is(Flag.quote)) {
    const quotes = instrument.quotes;
    const last = quotes.at(--quotes.length);
    last.named = order.named;
    quotes.set(last.named, last);
  } else if (order.is(Flag.response)) {
    changetype<Auction>(order.auction).queue.remove(order);
  } else if (order.is(Flag.contra)) {
    if (!order.next && order.previous.is(Flag.sweep)) retireRouted(instrument, order.previous);
  } else if (order.is(Flag.represented)) {
    // The host may give this key to another order while the responses live.
    for (let auction = instrument.auctions; auction; auction = auction!.next) {
      for (let response = auction.responses; response; response = response!.next) {
        if (response.named === order.key) response.named = GONE;
      }
    }
  }
}

function forget(order: Order): void {
  unindex(order);
  finished.push(order.key);
  recycle(order);
}

/** Its last contra has gone, so nothing guarantees what may still come back. */
function retireRouted(instrument: Instrument, agency: Order): void {
  stopRouting(instrument, agency);
  forget(agency);
}

function retire(instrument: Instrument, order: Order): void {
  if (order.level) instrument.sideOf(order.flags).ladderOf(order).remove(order);
  if (order.is(SPECIAL)) {
    if (order.is(Flag.sweep)) return;
    strikeOff(instrument, order);
  }
  forget(order);
}

function show(order: Order, shown: i32): void {
  if (shown === order.shown) return;
  changetype<Level>(order.level).shown += shown - order.shown;
  order.shown = shown;
}

function fill(instrument: Instrument, order: Order, qty: i32): void {
  order.open -= qty;
  if (order.open === 0) retire(instrument, order);
  else show(order, max(order.shown - qty, 0));
}

/** Takes contracts off an order without filling them. They come out of its reserve first. */
export function withdraw(instrument: Instrument, order: Order, qty: i32): void {
  order.open -= qty;
  order.total -= qty;
  if (order.open === 0) retire(instrument, order);
  else show(order, min(order.shown, order.open));
}

export function accept(
  instrument: Instrument,
  flags: i32,
  key: i32,
  firm: i32,
  price: i32,
  qty: i32,
  display: i32,
  named: i32,
  auction: Auction | null,
): Order {
  events.emit(Out.accepted | flags, key, firm, price, qty, display, named, auction ? auction.number : 0);
  const order = takeOrder();
  order.level = null;
  order.key = key;
  order.firm = firm;
  order.flags = flags;
  order.rank = rankOf(price, flags, -WORST);
  order.open = qty;
  order.shown = 0;
  order.display = display;
  order.total = qty;
  order.named = named;
  order.auction = auction;
  index(order);
  if (flags & SPECIAL) enrol(instrument, order, auction);
  return order;
}

/** Puts an order at the back of its queue, or with `place` where that one stands. */
export function book(instrument: Instrument, order: Order, shown: i32, place: Order | null): void {
  events.emit(Out.booked | order.flags, order.key, order.price, order.open, shown, place ? place.key : NOBODY, 0, 0);
  const ladder = instrument.sideOf(order.flags).ladderOf(order);
  if (order.level) ladder.remove(order);
  // The sender swept the away markets as they stood on arrival, not as they stand later.
  order.flags &= ~Flag.iso;
  order.shown = shown;
  order.time = place ? place.time : ++instrument.clock;
  if (place) ladder.addBehind(place, order);
  else ladder.add(order);
}

export function modify(instrument: Instrument, order: Order, price: i32, total: i32, open: i32, keeps: bool): void {
  emit(Out.modified | order.flags | (keeps ? Flag.keepsPriority : 0), order.key, price, total, open);
  const auction = order.auction;
  if (keeps) show(order, min(order.shown, open));
  else if (auction) {
    auction.queue.remove(order);
    auction.queue.append(order);
    order.time = ++instrument.clock;
  } else instrument.sideOf(order.flags).ladderOf(order).remove(order);
  order.rank = rankOf(price, order.flags);
  order.total = total;
  order.open = open;
}

/** `cancel` for all that is open, which is short enough to inline. */
export function cancelWhole(instrument: Instrument, order: Order, reason: Reason): void {
  events.emit(Out.cancelled | order.flags, order.key, order.open, 0, reason, 0, 0, 0);
  order.open = 0;
  retire(instrument, order);
}

export function cancel(instrument: Instrument, order: Order, qty: i32, reason: Reason): void {
  events.emit(Out.cancelled | order.flags, order.key, qty, order.open - qty, reason, 0, 0, 0);
  withdraw(instrument, order, qty);
}

/** `rank` is on the maker's side. */
export function trade(
  instrument: Instrument,
  taker: Order,
  maker: Order,
  rank: i32,
  qty: i32,
  step: Step,
  auction: i32,
): void {
  const head = Out.trade | (taker.flags & Flag.sell);
  events.emit(head, taker.key, maker.key, priceOf(rank, maker.flags), qty, step, auction, 0);
  fill(instrument, maker, qty);
  fill(instrument, taker, qty);
}

export function setAway(instrument: Instrument, flags: i32, bid: i32, ask: i32, bidQty: i32, askQty: i32): void {
  emit(Out.away | flags, bid, ask, bidQty, askQty);
  const bids = instrument.bids;
  const asks = instrument.asks;
  bids.away = rankOf(bid, 0);
  asks.away = rankOf(ask, Flag.sell);
  bids.awayQty = bidQty;
  asks.awayQty = askQty;
  bids.awayCustomer = (flags & Top.bidCustomer) !== 0;
  asks.awayCustomer = (flags & Top.askCustomer) !== 0;
  instrument.legCustomer = (flags & Top.legCustomer) !== 0;
  if (!instrument.has(Option.complex)) return;
  // A complex order trades neither outside the SBBO nor at a side of it that a customer is on.
  asks.bound = bids.away === NONE ? -NONE : (bids.awayCustomer ? CENT : 0) - bids.away;
  bids.bound = asks.away === NONE ? -NONE : (asks.awayCustomer ? CENT : 0) - asks.away;
}

export function setPhase(instrument: Instrument, phase: Phase): void {
  emit(Out.phase, phase);
  instrument.phase = phase;
}

export function publishTop(instrument: Instrument): void {
  const bid = instrument.bids.best;
  const ask = instrument.asks.best;
  instrument.bids.publish();
  instrument.asks.publish();
  events.emit(
    Out.bbo | (bid.customers ? Top.bidCustomer : 0) | (ask.customers ? Top.askCustomer : 0),
    priceOf(bid.rank, 0),
    priceOf(ask.rank, Flag.sell),
    0,
    i32(bid.shown),
    highWord(bid.shown),
    i32(ask.shown),
    highWord(ask.shown),
  );
}
