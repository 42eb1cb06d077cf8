// Recovery: one function for each kind of stored event. They make the recorded change and decide nothing,
// so a corrected rule never rewrites yesterday's trades.
import { Ending, Flag, NOBODY, Phase, Reason, Step } from "./abi";
import { Auction, closeAuction, draftAuction, openAuction, reportRoute, route } from "./auction/auction";
import { agencyFlags } from "./auction/start";
import { accept, book, cancel, modify, publishTop, setAway, setPhase, trade } from "./book/changes";
import { Order } from "./book/order";
import { findOrder, orderOf } from "./book/order-index";
import { Instrument } from "./instrument";
import { facing, NONE, rankOf } from "./rank";

/** A stored event that does not fit the state traps, rather than leave a book that is silently wrong. */
function openOrder(key: i32, qty: i32): Order {
  const order = orderOf(key);
  if (qty < 1 || qty > order.open) unreachable();
  return order;
}

function runningAuction(instrument: Instrument, number: i32): Auction {
  const auction = instrument.auctionNumbered(number);
  if (!auction) unreachable();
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
  const auction = flags & Flag.response ? runningAuction(instrument, number) : null;
  accept(instrument, flags & Flag.agency ? agencyFlags(flags) : flags, key, firm, price, qty, display, named, auction);
}

export function replayBooked(instrument: Instrument, key: i32, open: i32, shown: i32, place: i32): void {
  const order = openOrder(key, open);
  order.open = open;
  book(instrument, order, shown, place === NOBODY ? null : orderOf(place));
}

export function replayModified(instrument: Instrument, key: i32, price: i32, total: i32, open: i32, keeps: bool): void {
  modify(instrument, orderOf(key), price, total, open, keeps);
}

export function replayCancelled(instrument: Instrument, key: i32, qty: i32): void {
  cancel(instrument, openOrder(key, qty), qty, Reason.none);
}

export function replayTrade(instrument: Instrument, taker: i32, maker: i32, qty: i32): void {
  trade(instrument, openOrder(taker, qty), openOrder(maker, qty), 0, qty, Step.prevented, 0, 0);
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
  const auction = draftAuction(instrument, openOrder(key, qty), flags);
  const side = facing(flags);
  auction.agency.open = qty;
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

/** A simulated report can come before the auction has opened, or after the sweep has used the order up. */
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
