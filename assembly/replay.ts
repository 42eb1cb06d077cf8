// Recovery: one function for each kind of stored event. They make the recorded change and decide nothing,
// so a corrected rule never rewrites yesterday's trades.
import { Ending, Flag, NOBODY, Phase, Reason, Step } from "./abi";
import { Auction, closeAuction, draftAuction, openAuction, reportRoute, route, takeBack } from "./auction/auction";
import { agencyFlags } from "./auction/start";
import { accept, book, cancel, modify, publishTop, setAway, setPhase, trade } from "./book/changes";
import { Order } from "./book/order";
import { findOrder, orderOf } from "./book/order-index";
import { Instrument } from "./instrument";
import { CENT, facing, NONE, rankOf, WORST } from "./rank";

/** A stored event that does not fit traps, rather than leave a book that is wrong or a walk that never ends. */
function insist(fits: bool): void {
  if (!fits) unreachable();
}

function openOrder(key: i32, qty: i32): Order {
  const order = orderOf(key);
  insist(qty >= 1 && qty <= order.open);
  return order;
}

function runningAuction(instrument: Instrument, number: i32): Auction {
  const auction = instrument.auctionNumbered(number);
  insist(auction !== null);
  return changetype<Auction>(auction);
}

export function replayAccepted(
  instrument: Instrument,
  flags: i32,
  key: i32,
  firm: i32,
  price: i32,
  qty: i32,
  display: i32,
  named: i32,
  number: i32,
): void {
  insist(qty >= 1);
  const auction = flags & Flag.response ? runningAuction(instrument, number) : null;
  accept(instrument, flags & Flag.agency ? agencyFlags(flags) : flags, key, firm, price, qty, display, named, auction);
}

export function replayBooked(instrument: Instrument, key: i32, open: i32, shown: i32, place: i32): void {
  const order = openOrder(key, open);
  const ahead: Order | null = place === NOBODY ? null : orderOf(place);
  insist(!order.is(Flag.agency | Flag.contra | Flag.response) && order.rank !== -WORST && order.rank % CENT === 0);
  insist(order.is(Flag.aon) ? shown === 0 : shown === open || (order.display > 0 && shown > 0 && shown < open));
  if (ahead)
    insist(ahead !== order && ahead.level !== null && ahead.rank === order.rank && ahead.flags === order.flags);
  order.open = open;
  book(instrument, order, shown, ahead);
}

export function replayModified(instrument: Instrument, key: i32, price: i32, total: i32, open: i32, keeps: bool): void {
  const order = orderOf(key);
  insist(open >= 1 && (order.level !== null || order.is(Flag.response)));
  insist(!keeps || (price === order.price && open <= order.open));
  modify(instrument, order, price, total, open, keeps);
}

export function replayCancelled(instrument: Instrument, key: i32, qty: i32): void {
  cancel(instrument, openOrder(key, qty), qty, Reason.none);
}

export function replayTrade(instrument: Instrument, taker: i32, maker: i32, qty: i32): void {
  trade(instrument, openOrder(taker, qty), openOrder(maker, qty), 0, qty, Step.prevented, 0);
}

export function replayTerms(
  instrument: Instrument,
  key: i32,
  flags: i32,
  number: i32,
  qty: i32,
  endsAt: f64,
  stop: i32,
  autoMatchLimit: i32,
  bid: i32,
  ask: i32,
  disseminated: i32,
): void {
  // With nothing open, the order has waited for its routed contracts, and this is their auction.
  if (orderOf(key).open === 0) takeBack(orderOf(key), qty);
  const agency = openOrder(key, qty);
  insist(agency.is(Flag.agency) && agency.auction === null);
  let guaranteed = 0;
  for (let contra = agency.next; contra; contra = contra!.next) guaranteed += contra.open;
  insist(guaranteed >= qty);
  const auction = draftAuction(instrument, agency, flags);
  const side = facing(flags);
  agency.open = qty;
  auction.stop = rankOf(stop, side);
  auction.autoMatchLimit = rankOf(autoMatchLimit, side, -NONE);
  auction.initialBid = rankOf(flags & Flag.sell ? ask : bid, side, -NONE);
  auction.initialAsk = rankOf(flags & Flag.sell ? bid : ask, side);
  auction.disseminated = rankOf(disseminated, side);
  openAuction(instrument, auction, number, endsAt);
}

export function replayPriorityOrder(instrument: Instrument, number: i32, firm: i32, qty: i32): void {
  runningAuction(instrument, number).addPriorityOrder(firm, qty);
}

export function replayEnded(instrument: Instrument, number: i32): void {
  closeAuction(instrument, runningAuction(instrument, number), Ending.none, NOBODY);
}

export function replayRouted(instrument: Instrument, key: i32, qty: i32): void {
  route(instrument, openOrder(key, qty), 0, qty);
}

/** A snapshot has no `routed` event, so there the order is still whole, and its routed `qty` comes off it here. */
export function replayBound(instrument: Instrument, key: i32, qty: i32): void {
  const agency = orderOf(key);
  insist(agency.is(Flag.agency) && agency.auction === null && agency.next !== null);
  if (!agency.is(Flag.sweep)) {
    openOrder(key, qty).open = qty;
    route(instrument, agency, 0, qty);
  }
  insist(agency.open === 0);
}

/** A report can come before the auction has opened, or after the sweep has used the order up. */
export function replayRouteReport(key: i32, filled: i32, returned: i32): void {
  const agency = findOrder(key);
  if (!agency) return;
  if (agency.auction) reportRoute(agency, filled, returned);
  else agency.total += filled;
}

export function replayAway(instrument: Instrument, flags: i32, bid: i32, ask: i32, bidQty: i32, askQty: i32): void {
  setAway(instrument, flags, bid, ask, bidQty, askQty);
}

export function replayPhase(instrument: Instrument, phase: Phase): void {
  setPhase(instrument, phase);
}

export function replayTop(instrument: Instrument): void {
  publishTop(instrument);
}

export function replayAuctionCount(instrument: Instrument, count: i32): void {
  instrument.lastAuction = count;
}
