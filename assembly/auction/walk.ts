// Paragraph (e) of the auction rules: the Agency Order goes from the best price to the stop, step by step.
import { Flag, MTP_MASK, Out, Reason, Rule, Step } from "../abi";
import { plan } from "../allocation/plan";
import { allOrNone, byTime, displayedIn, fromReserve, reserveIn } from "../allocation/steps";
import { cancel } from "../book/changes";
import { END, Level } from "../book/ladder";
import { Order } from "../book/order";
import { OrderList, pushLevels, sortByPrice, sortByTime } from "../book/order-list";
import { Instrument } from "../instrument";
import { newVector } from "../memory/vector";
import { events, highWord } from "../output";
import { NONE } from "../rank";
import { Auction } from "./auction";
import { boundOf } from "./floor";
import { allotPriorityOrders, allotRest, allotUnchanged, group, pieces, rivalsOf } from "./participants";

const customers = newVector<Order>();
const responses = newVector<Order>();

/** Reports the planned step with its arithmetic, and makes its trades. */
export function settle(
  instrument: Instrument,
  auction: Auction,
  step: Step,
  offered: i64,
  isFinal: bool = false,
  percent: i32 = 0,
  rivals: i32 = 0,
): void {
  const balance = plan.taker.open;
  if (plan.left < balance) {
    const price = auction.priceOf(plan.rank);
    const terms = step | (percent << 8) | (i32(isFinal) << 16);
    const head = Out.allocation | (rivals << 5);
    events.emit(head, auction.number, price, terms, balance, balance - plan.left, i32(offered), highWord(offered));
  }
  plan.commit(instrument, auction.number, isFinal ? Flag.marked : 0, Step.prevented);
}

/** The contras are filled in the order listed. */
export function planContras(qty: i32, step: Step): void {
  let left = min(qty, plan.left);
  for (let contra = plan.taker.next; contra && left > 0; contra = contra!.next) {
    left -= plan.give(contra, min(left, contra.open), step);
  }
}

/** 5.37(e)(1)(B), the bracketed 21.19(b)(4)(B), and 6.74A(b)(3)(F) and (G). */
function giveShare(instrument: Instrument, auction: Auction): void {
  const rivals = rivalsOf(auction);
  const percent =
    rivals === 1 || (rivals === 0 && auction.follows(Rule.halfWithNoRival)) ? 50 : auction.initiatorPercent;
  const ofInitial = auction.follows(auction.is(Flag.autoMatch) ? Rule.matchShareOfInitial : Rule.singleShareOfInitial);
  const base = ofInitial ? auction.qty : plan.left;
  planContras(max((base * percent) / 100, i32(auction.follows(Rule.oneContract))), Step.initiatorShare);
  settle(instrument, auction, Step.initiatorShare, base, true, percent, rivals);
}

/** Cancels the initiator's own protected interest, which the Agency Order has reached. */
function prevent(instrument: Instrument, agency: Order, list: OrderList): void {
  let kept = 0;
  for (let i = 0; i < list.length; i++) {
    const order = list.at(i);
    if (agency.avoids(order)) cancel(instrument, order, order.open, Reason.mtp);
    else list.set(kept++, order);
  }
  list.length = kept;
}

/** Allocates among `customers`, `pieces` and `aon`, which stand at `rank`. They print no lower than the floor. */
function allocateAt(instrument: Instrument, auction: Auction, rank: i32, floor: i32, aon: Level): void {
  const agency = auction.agency;
  if (agency.is(MTP_MASK)) {
    prevent(instrument, agency, customers);
    prevent(instrument, agency, pieces);
  }
  plan.begin(agency);
  plan.rank = max(rank, floor);
  const displayed = displayedIn(customers);
  const reserve = reserveIn(customers) + reserveIn(pieces);
  const size = displayed + group(auction, instrument.sideOf(agency.flags).opposite, floor) + reserve;
  // The initiator trades only at prices that it agreed to.
  const matches = auction.is(Flag.autoMatch) && rank >= floor && rank >= auction.autoMatchLimit;
  const isFinal = rank === auction.stop || (matches && 2 * size >= plan.left);
  const isDisseminated = rank === auction.disseminated;

  if (matches && !isFinal) {
    planContras(i32(size), Step.autoMatch);
    settle(instrument, auction, Step.autoMatch, size);
  }
  byTime(customers, Step.customer, null);
  settle(instrument, auction, Step.customer, displayed, isFinal);
  if (isFinal && !auction.is(Flag.lastPriority)) giveShare(instrument, auction);
  if (auction.priorityOrders && plan.rank <= auction.initialAsk) {
    settle(instrument, auction, Step.priorityOrder, allotPriorityOrders(auction), isFinal);
  }
  if (isDisseminated) settle(instrument, auction, Step.unchanged, allotUnchanged(auction), isFinal);
  const base = auction.isProRata ? Step.proRata : Step.priceTime;
  settle(instrument, auction, base, allotRest(auction, base, isDisseminated ? plan.left : auction.qty), isFinal);
  if (reserve > 0) {
    fromReserve(customers, pieces);
    settle(instrument, auction, Step.reserve, reserve, isFinal);
  }
  if (isFinal) {
    planContras(plan.left, Step.initiatorBalance);
    settle(instrument, auction, Step.initiatorBalance, agency.open, true);
  } else if (aon !== END && plan.rank < auction.stop) settle(instrument, auction, Step.aon, allOrNone(aon));
}

/** The responses that may trade, by price after the floor and then by time. */
export function rankedResponses(auction: Auction, floor: i32): OrderList {
  responses.clear();
  for (let response = auction.responses; response; response = response!.next) {
    if (response.rank <= auction.stop) responses.push(response);
  }
  sortByPrice(responses, floor);
  return responses;
}

/** Adds to `pieces` the ranked responses from `from` that stand at `rank` or better. Gives the index beyond. */
export function pushResponses(from: i32, rank: i32): i32 {
  let next = from;
  while (next < responses.length && responses.at(next).rank <= rank) pieces.push(responses.at(next++));
  return next;
}

export function walk(instrument: Instrument, auction: Auction, floor: i32): void {
  const agency = auction.agency;
  const offers = instrument.sideOf(agency.flags).opposite;
  const ranked = rankedResponses(auction, floor);
  let aon = auction.follows(Rule.aon) ? offers.aon.best : END;
  const bound = boundOf(auction, offers);
  let next = 0;
  while (agency.open > 0) {
    // A displayed level is gone before the walk moves on, so the best is always the next.
    const booked = max(min(offers.best.rank, aon.rank), bound);
    const responded = next < ranked.length ? max(ranked.at(next).rank, floor) : NONE;
    const rank = min(min(booked, responded), auction.stop);
    customers.clear();
    pieces.clear();
    if (booked === rank) pushLevels(customers, pieces, offers.best, rank);
    if (responded === rank) next = pushResponses(next, rank);
    sortByTime(customers);
    sortByTime(pieces);
    const whole = aon.rank === rank ? aon : END;
    if (whole !== END) aon = aon.worse;
    allocateAt(instrument, auction, rank, floor, whole);
    // The contras guarantee the whole order at the stop.
    if (rank === auction.stop && agency.open > 0) unreachable();
  }
}
