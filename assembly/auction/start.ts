// A cross arrives: it is refused, crossed at once, or auctioned.
import { Flag, MTP_MASK, MTP_SHIFT, Mtp, NO_PRICE, NOBODY, Option, Reason, Rule, Step } from "../abi";
import { planMatch } from "../allocation/match";
import { plan, refreshReserves } from "../allocation/plan";
import { accept } from "../book/changes";
import { Level } from "../book/ladder";
import { Order } from "../book/order";
import { Instrument } from "../instrument";
import { judge } from "../output";
import { facing, NONE, priceOf, rankOf } from "../rank";
import { CrossRecord } from "../records";
import { Auction, discard, draftAuction, openAuction, route } from "./auction";
import { cancelPair } from "./conclude";
import { isCustomerCross, refusesCustomerCross } from "./customer-cross";
import { refusesAuction, refusesCrossedMarket, refusesPair } from "./eligibility";
import { firms } from "./firm-table";
import { referenceOf, refusesStop, stopOf } from "./stop-price";
import { planContras } from "./walk";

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
  plan.commit(instrument, 0, 0, Step.sweep);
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

function startAuction(instrument: Instrument, cross: CrossRecord, stop: i32, now: f64): void {
  const side = instrument.sideOf(cross.flags);
  const offers = side.opposite;
  const agency = acceptPair(instrument, cross, stop);
  const auction = draftAuction(instrument, agency, (cross.flags & TERMS) | (instrument.legCustomer ? Flag.marked : 0));
  // The bracketed 21.19(b)(1)(B)(ii).
  if (instrument.follows(Rule.lockedCrossIsAuctioned) && cross.isBetweenCustomers) auction.flags &= ~Flag.lastPriority;
  auction.stop = stop;
  auction.autoMatchLimit = rankOf(cross.autoMatchLimit, facing(cross.flags), -NONE);
  auction.initialBid = -referenceOf(instrument, side);
  auction.initialAsk = referenceOf(instrument, offers);
  auction.disseminated = instrument.follows(Rule.unchangedFirst) ? offers.top : NONE;
  if (instrument.has(Option.priorityOrders) && offers.top === auction.initialAsk)
    notePriorityOrders(auction, offers.best);
  if (auction.is(Flag.sweep)) sweep(instrument, agency, stop);
  if (agency.open > 0) openAuction(instrument, auction, instrument.lastAuction + 1, deadlineOf(instrument, now));
  else {
    cancelPair(instrument, agency, Reason.unfilled);
    discard(auction);
  }
}

export function submitCross(instrument: Instrument, cross: CrossRecord, now: f64): void {
  judge(cross.key);
  if (refusesPair(instrument, cross)) return;
  const stop = stopOf(instrument, cross);
  if (cross.stop !== NO_PRICE && isCustomerCross(instrument, cross, stop)) {
    if (refusesCustomerCross(instrument, cross, stop)) return;
    plan.begin(acceptPair(instrument, cross, stop));
    plan.rank = stop;
    planContras(plan.left, Step.customerCross);
    plan.commit(instrument, 0, 0, Step.prevented);
  } else if (
    !refusesAuction(instrument, cross) &&
    !refusesCrossedMarket(instrument, cross.flags) &&
    !refusesStop(instrument, cross, stop)
  ) {
    startAuction(instrument, cross, stop, now);
  }
}
