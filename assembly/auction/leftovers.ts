// 6.74A(b)(3)(K): what is left of the responses trades with the order that ended the auction.
import { Flag, Mtp, Option, Step } from "../abi";
import { planMatch } from "../allocation/match";
import { noteIfSpent, plan } from "../allocation/plan";
import { limitOf, makeTrades } from "../book/entry";
import { Order } from "../book/order";
import { pushLevels } from "../book/order-list";
import { Instrument } from "../instrument";
import { newVector } from "../memory/vector";
import { CENT, NONE, roundDown, WORST } from "../rank";
import { Auction } from "./auction";
import { allotRest, group, pieces } from "./participants";
import { settle } from "./settle";
import { rankedResponses } from "./walk";

const booked = newVector<Order>();

/** Groups the responses left at `rank` or better that `taker` may meet, and gives their size. */
export function gatherResponses(instrument: Instrument, auction: Auction, rank: i32, taker: Order): i64 {
  const responses = rankedResponses(auction, rank, rank);
  pieces.clear();
  for (let i = 0; i < responses.length; i++) if (!taker.avoids(responses.at(i))) pieces.push(responses.at(i));
  return group(auction, instrument.sideOf(auction.flags).opposite, rank, i32.MAX_VALUE);
}

export function fillFromResponses(instrument: Instrument, auction: Auction, taker: Order, rank: i32, step: Step): void {
  gatherResponses(instrument, auction, rank, taker);
  plan.begin(taker);
  plan.rank = rank;
  const offered = allotRest(auction, step);
  noteIfSpent(taker, taker.open - plan.left);
  settle(instrument, auction, step, offered);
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
function fillsWhole(instrument: Instrument, auction: Auction, order: Order, floor: i32, ceiling: i32): bool {
  const offers = instrument.sideOf(order.flags).opposite;
  let limit = ceiling;
  booked.clear();
  if (offers.bound <= limit) pushLevels(booked, booked, offers.best, limit);
  pushLevels(booked, booked, offers.firstAon, limit);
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

/** For an order on the Agency Order's side. The book comes first at an equal or better price. */
export function fillFromLeftovers(instrument: Instrument, auction: Auction, order: Order, auctionFloor: i32): void {
  const side = instrument.sideOf(order.flags);
  // These trades are no part of the guarantee, so the stop does not bound them and the present market does.
  const floor = max(max(auctionFloor, side.opposite.bound), -roundDown(side.national, CENT));
  const lastPrice = order.is(Flag.sell) && !instrument.has(Option.complex) ? -CENT : WORST - 1;
  const limit = min(limitOf(instrument, order), lastPrice);
  if (order.is(Flag.postOnly) || limit < floor) return;
  if (order.isWholeOnly && !fillsWhole(instrument, auction, order, floor, limit)) return;
  let rank = nextResponseAbove(auction, floor, -NONE);
  for (; rank <= limit && order.open > 0; rank = nextResponseAbove(auction, floor, rank)) {
    planMatch(instrument, order, rank);
    makeTrades(instrument);
    if (order.open > 0) fillFromResponses(instrument, auction, order, rank, Step.leftover);
  }
}
