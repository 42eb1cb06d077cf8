// 6.74A(b)(2), (b)(3)(D) and (E): an order ends the auction, and if it is opposite the Agency Order trades with it.
import { Ending, Flag, GONE, Mark, Option, Step } from "../abi";
import { plan } from "../allocation/plan";
import { limitOf } from "../book/entry";
import { Order } from "../book/order";
import { Instrument } from "../instrument";
import { NONE, roundDown } from "../rank";
import { Auction } from "./auction";
import { floorOf } from "./floor";
import { allocateToCustomers, customers } from "./one-price";
import { settle } from "./settle";
import { gatherBooked } from "./walk";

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

function isMarketable(instrument: Instrument, order: Order): bool {
  return -order.rank >= instrument.sideOf(order.flags).opposite.national;
}

/** Where an order opposite the Agency Order trades with it, or `NONE` if it cannot. */
export function midpointOf(instrument: Instrument, auction: Auction, order: Order, floor: i32): i32 {
  const near = isMarketable(instrument, order) ? -instrument.sideOf(auction.flags).national : order.rank;
  const middle = roundDown((bestResponse(auction, floor) + near) >> 1, auction.increment);
  const rank = max(min(max(middle, floor), auction.stop), -limitOf(instrument, order));
  return rank > auction.stop || auction.agency.avoids(order) ? NONE : rank;
}

/** What the Agency Order will still need after `customers`. */
function balanceAfterCustomers(agency: Order): i32 {
  let balance = agency.open;
  for (let i = 0; i < customers.length && balance > 0; i++) {
    if (!agency.avoids(customers.at(i))) balance -= customers.at(i).shown;
  }
  return balance;
}

/** Better prices have traded by now, and the customers at this one go first: 6.74A(b)(3)(A) and (B). */
export function tradeAtMidpoint(instrument: Instrument, auction: Auction, order: Order, rank: i32): void {
  const agency = auction.agency;
  if (agency.open === 0 || order.open === 0) return;
  gatherBooked(instrument, auction, rank);
  if (order.isWholeOnly && order.open > balanceAfterCustomers(agency)) return;
  allocateToCustomers(instrument, auction, rank);
  const offered = order.open;
  plan.give(order, offered, Step.midpoint);
  settle(instrument, auction, Step.midpoint, offered, isMarketable(instrument, order) ? Mark.marketable : 0);
}
