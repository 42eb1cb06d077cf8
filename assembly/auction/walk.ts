// Paragraph (e) of the auction rules: the Agency Order goes from the best price to the stop.
import { Rule } from "../abi";
import { END } from "../book/ladder";
import { Order } from "../book/order";
import { OrderList, pushLevels, sortByPrice, sortByTime } from "../book/order-list";
import { Instrument } from "../instrument";
import { newVector } from "../memory/vector";
import { NONE } from "../rank";
import { Auction } from "./auction";
import { boundOf } from "./floor";
import { allocateAt, customers } from "./one-price";
import { pieces } from "./participants";

const responses = newVector<Order>();

/** The responses at `last` or better, by price after the floor and then by time. */
export function rankedResponses(auction: Auction, floor: i32, last: i32): OrderList {
  responses.clear();
  for (let response = auction.responses; response; response = response!.next) {
    if (response.rank <= last) responses.push(response);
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

/** Fills `customers` and `pieces` with the book's orders at `rank`, which nothing on the book may beat. */
export function gatherBooked(instrument: Instrument, auction: Auction, rank: i32): void {
  const offers = instrument.sideOf(auction.flags).opposite;
  customers.clear();
  pieces.clear();
  if (boundOf(auction, offers) <= rank) pushLevels(customers, pieces, offers.best, rank);
  sortByTime(customers);
}

/** Goes through the prices up to `last`. With `isLocked` the floor is a customer's bid. */
export function walk(instrument: Instrument, auction: Auction, floor: i32, last: i32, isLocked: bool = false): void {
  const agency = auction.agency;
  const offers = instrument.sideOf(agency.flags).opposite;
  const ranked = rankedResponses(auction, floor, last);
  let aon = auction.follows(Rule.aon) ? offers.firstAon : END;
  const bound = boundOf(auction, offers);
  let next = 0;
  while (agency.open > 0) {
    // A displayed level is gone before the walk moves on, so the best is always the next.
    const booked = max(min(offers.best.rank, aon.rank), bound);
    const responded = next < ranked.length ? max(ranked.at(next).rank, floor) : NONE;
    const rank = min(min(booked, responded), auction.stop);
    if (rank > last) return;
    gatherBooked(instrument, auction, rank);
    if (responded === rank) next = pushResponses(next, rank);
    sortByTime(pieces);
    const whole = aon.rank === rank ? aon : END;
    if (whole !== END) aon = aon.worse;
    allocateAt(instrument, auction, rank, floor, whole, isLocked && rank === floor);
    // The contras guarantee the whole order at the stop.
    if (rank === auction.stop && agency.open > 0) unreachable();
  }
}
