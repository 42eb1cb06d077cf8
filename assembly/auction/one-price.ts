// Paragraph (e) of the auction rules, at one price: who trades with the Agency Order there, step by step.
import { Flag, Mark, MTP_MASK, Reason, Rule, Step } from "../abi";
import { plan } from "../allocation/plan";
import { allOrNone, byTime, displayedIn, fromReserve, reserveIn } from "../allocation/steps";
import { cancel } from "../book/changes";
import { END, Level } from "../book/ladder";
import { Order } from "../book/order";
import { OrderList } from "../book/order-list";
import { Instrument } from "../instrument";
import { newVector } from "../memory/vector";
import { Auction } from "./auction";
import { giveInTurns } from "./legacy-turns";
import { allotPriorityOrders, allotRest, group, pieces, rivalsOf } from "./participants";
import { planContras, settle } from "./settle";

/** The customers' orders at the price, in time order. The caller fills it. */
export const customers = newVector<Order>();

/** 5.37(e)(1)(B), the bracketed 21.19(b)(4)(B), and 6.74A(b)(3)(F) to (H). */
function giveShare(instrument: Instrument, auction: Auction, marks: i32): void {
  const rivals = rivalsOf(auction);
  const isHalf = rivals === 1 || (rivals === 0 && auction.follows(Rule.halfWithNoRival));
  const percent = isHalf && !(marks & Mark.unimproved) ? 50 : auction.initiatorPercent;
  const ofInitial = auction.follows(auction.is(Flag.autoMatch) ? Rule.matchShareOfInitial : Rule.singleShareOfInitial);
  const base = ofInitial ? auction.qty : plan.left;
  planContras(max((base * percent) / 100, i32(auction.follows(Rule.oneContract))), Step.initiatorShare);
  settle(instrument, auction, Step.initiatorShare, base, marks, percent, rivals);
}

/** Cancels the initiator's own protected interest, which the Agency Order has reached. */
function prevent(instrument: Instrument, agency: Order, list: OrderList): void {
  if (!agency.is(MTP_MASK)) return;
  let kept = 0;
  for (let i = 0; i < list.length; i++) {
    const order = list.at(i);
    if (agency.avoids(order)) cancel(instrument, order, order.open, Reason.mtp);
    else list.set(kept++, order);
  }
  list.length = kept;
}

function giveCustomers(instrument: Instrument, auction: Auction, marks: i32): void {
  const displayed = displayedIn(customers);
  byTime(customers, Step.customer, null);
  settle(instrument, auction, Step.customer, displayed, marks);
}

/** Only the displayed size of `customers`, ahead of interest that otherwise goes first at `rank`: 6.74A(b)(3)(B). */
export function allocateToCustomers(instrument: Instrument, auction: Auction, rank: i32): void {
  prevent(instrument, auction.agency, customers);
  plan.begin(auction.agency);
  plan.rank = rank;
  giveCustomers(instrument, auction, 0);
}

function giveOthers(instrument: Instrument, auction: Auction, reserve: i64, marks: i32): void {
  if (auction.priorityOrders && plan.rank <= auction.initialAsk) {
    settle(instrument, auction, Step.priorityOrder, allotPriorityOrders(auction), marks);
  }
  settle(instrument, auction, auction.base, allotRest(auction, auction.base), marks);
  if (reserve === 0) return;
  fromReserve(customers, pieces);
  settle(instrument, auction, Step.reserve, reserve, marks);
}

/**
 * Allocates among `customers`, `pieces` and `aon`, which stand at `rank`. They print no lower than the floor.
 * With `isLocked` they are the responses at a customer's bid: 6.74A(b)(3)(I).
 */
export function allocateAt(
  instrument: Instrument,
  auction: Auction,
  rank: i32,
  floor: i32,
  aon: Level,
  isLocked: bool,
): void {
  const agency = auction.agency;
  prevent(instrument, agency, customers);
  prevent(instrument, agency, pieces);
  plan.begin(agency);
  plan.rank = max(rank, floor);
  const reserve = reserveIn(customers) + reserveIn(pieces);
  const others = group(auction, instrument.sideOf(agency.flags).opposite, floor, auction.qty);
  const size = displayedIn(customers) + others + reserve;
  // The initiator trades only at prices that it agreed to.
  const matches = auction.matchesAt(rank) && (rank >= floor || isLocked);
  const isFinal = rank === auction.stop || (matches && 2 * size >= plan.left);
  let marks = (isFinal ? Mark.final : 0) | (isLocked ? Mark.lockedResponses : 0);
  if ((isLocked ? plan.rank : rank) === auction.disseminated) marks |= Mark.unimproved;

  if (matches && !isFinal) {
    planContras(i32(size), Step.autoMatch);
    settle(instrument, auction, Step.autoMatch, size);
  }
  giveCustomers(instrument, auction, marks);
  if (isFinal && !auction.is(Flag.lastPriority)) giveShare(instrument, auction, marks & ~Mark.lockedResponses);
  if (auction.follows(Rule.unchangedFirst)) giveInTurns(instrument, auction, customers, marks);
  else giveOthers(instrument, auction, reserve, marks);
  if (isFinal) {
    planContras(plan.left, Step.initiatorBalance);
    settle(instrument, auction, Step.initiatorBalance, agency.open, marks & ~Mark.lockedResponses);
  } else if (aon !== END && plan.rank < auction.stop) settle(instrument, auction, Step.aon, allOrNone(aon));
}
