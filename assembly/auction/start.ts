// A cross arrives: it is refused, crossed at once, or auctioned.
import { Flag, MTP_MASK, MTP_SHIFT, Mtp, NOBODY, Option, Out, Reason, Rule, Step } from "../abi";
import { planMatch } from "../allocation/match";
import { plan, refreshReserves } from "../allocation/plan";
import { accept } from "../book/changes";
import { Level } from "../book/ladder";
import { Order } from "../book/order";
import { orderOf } from "../book/order-index";
import { Instrument } from "../instrument";
import { emit, judge } from "../output";
import { facing, NONE, priceOf, rankOf } from "../rank";
import { CancelRecord, CrossRecord, ReauctionRecord } from "../records";
import { Auction, discard, draftAuction, openAuction, route, takeBack } from "./auction";
import { cancelPair } from "./conclude";
import { isAuctioned, isCustomerCross, refusesCustomerCross } from "./customer-cross";
import { refusesPair } from "./eligibility";
import { firms } from "./firm-table";
import { refusesUnseen } from "./hidden-tests";
import { planContras } from "./settle";
import { referenceOf, refusesAsAuction, stopOf } from "./stop-price";

const MAX_QTY = 999_999;
const TERMS = Flag.sell | Flag.autoMatch | Flag.lastPriority | Flag.iso | Flag.sweep;

/** An Agency Order is never the one cancelled by match trade prevention: the initiator has guaranteed it. */
export function agencyFlags(flags: i32): i32 {
  const mtp = flags & MTP_MASK ? Mtp.cancelOldest << MTP_SHIFT : 0;
  return Flag.agency | (flags & (Flag.sell | Flag.customer)) | mtp;
}

function acceptPair(instrument: Instrument, cross: CrossRecord, stop: i32): Order {
  const flags = agencyFlags(cross.flags);
  const agency = accept(instrument, flags, cross.key, cross.firm, cross.limit, cross.qty, 0, NOBODY, null);
  const side = facing(flags);
  for (let i = 0; i < i32(cross.contras); i++) {
    const contra = cross.contra(i);
    accept(instrument, Flag.contra | side, contra.key, cross.firm, priceOf(stop, side), contra.qty, 0, NOBODY, null);
  }
  return agency;
}

/** 5.37(e)(4). */
function notePriorityOrders(auction: Auction, level: Level): void {
  firms.clear();
  for (let order = level.others; order; order = order!.next) {
    firms.set(order.firm, min(max(firms.get(order.firm), 0) + order.shown, MAX_QTY));
  }
  for (let i = firms.count - 1; i >= 0; i--) auction.addPriorityOrder(firms.nth(i), firms.get(firms.nth(i)));
}

function sweepBook(instrument: Instrument, agency: Order, limit: i32): void {
  if (agency.open === 0) return;
  planMatch(instrument, agency, limit);
  plan.commit(instrument, 0, Step.sweep);
}

/** 5.37(b)(4)(B): takes all that is better than the stop, in price order, our own book first at an equal price. */
function sweep(instrument: Instrument, agency: Order, stop: i32): void {
  const offers = instrument.sideOf(agency.flags).opposite;
  if (offers.away < stop) {
    sweepBook(instrument, agency, offers.away);
    const price = priceOf(offers.away, facing(agency.flags));
    if (agency.open > 0) route(instrument, agency, price, min(agency.open, offers.awayQty));
  }
  sweepBook(instrument, agency, stop - 1);
  refreshReserves(instrument);
}

/** Auctions end in the order in which they began, even if the period has been shortened since: 5.37(c)(1). */
function deadlineOf(instrument: Instrument, now: f64): f64 {
  let endsAt = now + instrument.periodMs;
  for (let auction = instrument.auctions; auction; auction = auction!.next) endsAt = max(endsAt, auction.endsAt);
  return endsAt;
}

/** The auction's terms, with the market as it now stands. */
function draft(instrument: Instrument, agency: Order, flags: i32, stop: i32, autoMatchLimit: i32): Auction {
  const side = instrument.sideOf(flags);
  const offers = side.opposite;
  const auction = draftAuction(instrument, agency, (flags & TERMS) | (instrument.legCustomer ? Flag.marked : 0));
  auction.stop = stop;
  auction.autoMatchLimit = rankOf(autoMatchLimit, facing(flags), -NONE);
  auction.initialBid = -referenceOf(instrument, side);
  auction.initialAsk = referenceOf(instrument, offers);
  auction.disseminated = instrument.follows(Rule.unchangedFirst) ? offers.top : NONE;
  if (instrument.has(Option.priorityOrders) && offers.top === auction.initialAsk)
    notePriorityOrders(auction, offers.best);
  return auction;
}

function startAuction(instrument: Instrument, cross: CrossRecord, stop: i32, now: f64): void {
  const agency = acceptPair(instrument, cross, stop);
  const auction = draft(instrument, agency, cross.flags, stop, cross.autoMatchLimit);
  // The bracketed 21.19(b)(1)(B)(ii).
  if (instrument.follows(Rule.lockedCrossIsAuctioned) && cross.isBetweenCustomers) auction.flags &= ~Flag.lastPriority;
  if (auction.is(Flag.sweep)) sweep(instrument, agency, stop);
  if (agency.open > 0) {
    openAuction(instrument, auction, instrument.lastAuction + 1, deadlineOf(instrument, now));
    return;
  }
  discard(auction);
  // 5.37(b): the contras stop the entire order, routed contracts too, and those may yet come back.
  if (agency.is(Flag.sweep) && !instrument.has(Option.simulatedRoutes))
    emit(Out.bound | agency.flags, agency.key, priceOf(stop, facing(agency.flags)));
  else cancelPair(instrument, agency, Reason.unfilled);
}

/** The cross met the conditions of an auction when it came, and is not judged again. */
export function reauction(instrument: Instrument, record: ReauctionRecord, now: f64): void {
  const agency = orderOf(record.key);
  const stop = rankOf(record.stop, facing(record.flags));
  takeBack(agency, record.qty);
  const auction = draft(instrument, agency, record.flags, stop, record.autoMatchLimit);
  openAuction(instrument, auction, instrument.lastAuction + 1, deadlineOf(instrument, now));
}

export function unbind(instrument: Instrument, record: CancelRecord): void {
  cancelPair(instrument, orderOf(record.key), record.reason);
}

function crossAtOnce(instrument: Instrument, cross: CrossRecord, price: i32): void {
  plan.begin(acceptPair(instrument, cross, price));
  plan.rank = price;
  planContras(plan.left, Step.customerCross);
  plan.commit(instrument, 0, Step.prevented);
}

export function submitCross(instrument: Instrument, cross: CrossRecord, now: f64): void {
  judge(cross.key);
  if (refusesPair(instrument, cross)) return;
  const stop = stopOf(instrument, cross);
  if (!isCustomerCross(instrument, cross)) {
    if (refusesAsAuction(instrument, cross, stop) || refusesUnseen(instrument, cross, stop)) return;
    startAuction(instrument, cross, stop, now);
  } else if (!refusesCustomerCross(instrument, cross, stop)) {
    if (isAuctioned(instrument, cross, stop)) startAuction(instrument, cross, stop, now);
    else crossAtOnce(instrument, cross, stop);
  }
}
