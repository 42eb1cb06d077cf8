// What only 6.74A has: an order that ends the auction takes part in it, and responses can fill a booked customer.
import { Ending, Flag, GONE, Mtp, Option, Step } from "../abi";
import { planMatch } from "../allocation/match";
import { noteIfSpent, plan } from "../allocation/plan";
import { limitOf, makeTrades } from "../book/entry";
import { Order } from "../book/order";
import { pushLevels, pushQueue } from "../book/order-list";
import { Instrument } from "../instrument";
import { newVector } from "../memory/vector";
import { NONE, roundDown } from "../rank";
import { Auction } from "./auction";
import { floorOf } from "./floor";
import { allotRest, group, pieces } from "./participants";
import { pushResponses, rankedResponses, settle } from "./walk";

const lockedCustomers = newVector<Order>();
const booked = newVector<Order>();

/** The best response after the floor. The stop counts as one. */
function bestResponse(auction: Auction, floor: i32): i32 {
  let best = auction.stop;
  for (let response = auction.responses; response; response = response!.next) {
    if (response.named !== GONE) best = min(best, response.rank);
  }
  return max(best, floor);
}

/** 6.74A(b)(2)(B) and (C). */
export function endingBy(instrument: Instrument, auction: Auction, order: Order): Ending {
  const makers = instrument.sideOf(order.flags).opposite;
  const quote = instrument.has(Option.complex) || makers.top <= makers.away ? makers.national : NONE;
  if (-order.rank >= quote) return Ending.marketableOrder;
  const best = bestResponse(auction, floorOf(instrument, auction));
  if (!((order.flags ^ auction.flags) & Flag.sell)) return -order.rank >= best ? Ending.marketableOrder : Ending.none;
  return !order.is(Flag.market) && order.rank < best ? Ending.improvingOrder : Ending.none;
}

/** 6.74A(b)(3)(D) and (E), for an order opposite the Agency Order. */
export function tradeAtMidpoint(instrument: Instrument, auction: Auction, order: Order, floor: i32): void {
  const agency = auction.agency;
  const bid = -instrument.sideOf(agency.flags).national;
  const isMarketable = order.rank <= bid;
  const middle = (bestResponse(auction, floor) + (isMarketable ? bid : order.rank)) >> 1;
  const rank = max(min(max(roundDown(middle, auction.increment), floor), auction.stop), -limitOf(instrument, order));
  if (rank > auction.stop || (order.isWholeOnly && order.open > agency.open) || agency.avoids(order)) return;
  plan.begin(agency);
  plan.rank = rank;
  plan.give(order, order.open, Step.midpoint);
  settle(instrument, auction, Step.midpoint, order.open, isMarketable);
}

/** Groups the responses left at `rank` or better, and gives their size. */
function gatherResponses(instrument: Instrument, auction: Auction, rank: i32, taker: Order): i64 {
  rankedResponses(auction, rank);
  pieces.clear();
  pushResponses(0, rank);
  dropAvoided(taker);
  return group(auction, instrument.sideOf(auction.flags).opposite, rank);
}

function dropAvoided(taker: Order): void {
  let kept = 0;
  for (let i = 0; i < pieces.length; i++) if (!taker.avoids(pieces.at(i))) pieces.set(kept++, pieces.at(i));
  pieces.length = kept;
}

function fillFromResponses(instrument: Instrument, auction: Auction, taker: Order, rank: i32, step: Step): void {
  gatherResponses(instrument, auction, rank, taker);
  plan.begin(taker);
  plan.rank = rank;
  const offered = allotRest(auction, step, auction.qty);
  noteIfSpent(taker, taker.open - plan.left);
  settle(instrument, auction, step, offered);
}

/** The price of the customers' bid that responses can lock, or `NONE`: 6.74A(b)(3)(I). */
export function lockedRank(instrument: Instrument, auction: Auction): i32 {
  const side = instrument.sideOf(auction.flags);
  const bid = -side.top;
  return side.best.customers && bid >= auction.initialBid && bid < auction.stop ? bid : NONE;
}

/** Whether the responses at the customers' bid can fill both the Agency Order and those customers. */
export function canFillBoth(instrument: Instrument, auction: Auction, rank: i32): bool {
  let needed = i64(auction.agency.open);
  for (let order = instrument.sideOf(auction.flags).best.customers; order; order = order!.next) needed += order.open;
  return gatherResponses(instrument, auction, rank, auction.agency) >= needed;
}

export function fillLockedCustomers(instrument: Instrument, auction: Auction, rank: i32): void {
  lockedCustomers.clear();
  pushQueue(lockedCustomers, instrument.sideOf(auction.flags).best.customers);
  for (let i = 0; i < lockedCustomers.length; i++) {
    fillFromResponses(instrument, auction, lockedCustomers.at(i), rank, Step.lockedCustomer);
  }
}

function nextResponseAbove(auction: Auction, floor: i32, passed: i32): i32 {
  let next = NONE;
  for (let response = auction.responses; response; response = response!.next) {
    const rank = max(response.rank, floor);
    if (rank > passed) next = min(next, rank);
  }
  return next;
}

/**
 * Whether the responses and the book together are sure to fill `order`. Its fills here are not planned as one,
 * so nothing counts from the first price at which match trade prevention could cut it, nor does any AON order.
 */
function fillsWhole(instrument: Instrument, auction: Auction, order: Order, floor: i32): bool {
  const offers = instrument.sideOf(order.flags).opposite;
  let limit = limitOf(instrument, order);
  booked.clear();
  if (offers.bound <= limit) pushLevels(booked, booked, offers.best, limit);
  pushLevels(booked, booked, offers.aon.best, limit);
  for (let i = 0; i < booked.length && order.mtp !== Mtp.cancelOldest; i++) {
    const maker = booked.at(i);
    const isMet = !maker.is(Flag.aon) || maker.open <= order.open;
    if (isMet && order.avoids(maker)) limit = min(limit, max(maker.rank, offers.bound) - 1);
  }
  if (limit < floor) return false;
  let size = gatherResponses(instrument, auction, limit, order);
  for (let i = 0; i < booked.length; i++) {
    const maker = booked.at(i);
    if (max(maker.rank, offers.bound) <= limit && !maker.is(Flag.aon) && !order.avoids(maker)) size += maker.open;
  }
  return size >= order.open;
}

/** 6.74A(b)(3)(K), for an order on the Agency Order's side. The book comes first at an equal or better price. */
export function fillFromLeftovers(instrument: Instrument, auction: Auction, order: Order, floor: i32): void {
  const limit = min(limitOf(instrument, order), auction.stop);
  if (order.is(Flag.postOnly) || limit < floor) return;
  if (order.isWholeOnly && !fillsWhole(instrument, auction, order, floor)) return;
  let rank = nextResponseAbove(auction, floor, -NONE);
  for (; rank <= limit && order.open > 0; rank = nextResponseAbove(auction, floor, rank)) {
    planMatch(instrument, order, rank);
    makeTrades(instrument);
    if (order.open > 0) fillFromResponses(instrument, auction, order, rank, Step.leftover);
  }
}
