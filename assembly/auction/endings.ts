// Paragraph (d) of the auction rules: which auctions an event ends. All are marked before the first concludes,
// so each is judged on the book as it stood.
import { Ending, Flag, NOBODY, Phase, Rule, Top } from "../abi";
import { wouldRest } from "../book/entry";
import { Order } from "../book/order";
import { Instrument } from "../instrument";
import { facing, rankOf } from "../rank";
import { MarketRecord } from "../records";
import { Auction } from "./auction";
import { conclude } from "./conclude";
import { endingBy } from "./unrelated-orders";

/** 5.37(d)(1)(B) and (C), 21.22(d)(1)(b) and (c). An all-or-none order is not in the BBO. */
function endingIfRests(auction: Auction, order: Order, bid: i32): Ending {
  if (auction.follows(Rule.unrelatedOrders) || (order.flags ^ auction.flags) & Flag.sell) return Ending.none;
  if (order.is(Flag.customer)) return bid >= auction.stop ? Ending.customerOrder : Ending.none;
  return bid > auction.stop && !order.is(Flag.aon) ? Ending.otherOrder : Ending.none;
}

export function markEndedBy(instrument: Instrument, order: Order): void {
  const bid = -max(order.rank, instrument.sideOf(order.flags).bound);
  let rests = false;
  for (let auction = instrument.auctions; auction; auction = auction!.next) {
    const ending = endingIfRests(auction, order, bid);
    if (ending === Ending.none) continue;
    rests = rests || wouldRest(instrument, order);
    if (!rests) return;
    auction.ending = ending;
  }
}

function locksQuote(instrument: Instrument, quote: Order): bool {
  for (let i = 0; i < instrument.quotes.length; i++) {
    const other = instrument.quotes.at(i);
    if (other.firm !== quote.firm && (other.flags ^ quote.flags) & Flag.sell && other.rank <= -quote.rank) return true;
  }
  return false;
}

/** 6.74A(b)(2)(E). */
export function markQuoteLock(instrument: Instrument, quote: Order): void {
  for (let auction = instrument.auctions; auction; auction = auction!.next) {
    if (auction.follows(Rule.unrelatedOrders) && locksQuote(instrument, quote)) auction.ending = Ending.quoteLock;
  }
}

/** In the order in which they began: 5.37(c)(1). */
export function concludeMarked(instrument: Instrument, by: i32): void {
  let auction = instrument.auctions;
  while (auction) {
    const next: Auction | null = auction.next;
    if (auction.ending !== Ending.none) conclude(instrument, auction, auction.ending, by, null);
    auction = next;
  }
}

/** Under 6.74A, which runs one auction at a time, the order that ends it may trade in it. */
export function endByUnrelatedOrder(instrument: Instrument, order: Order): void {
  let auction = instrument.auctions;
  while (auction && !auction.follows(Rule.unrelatedOrders)) auction = auction.next;
  if (!auction) return;
  const ending = endingBy(instrument, auction, order);
  if (ending !== Ending.none) conclude(instrument, auction, ending, order.key, order);
}

export function endAll(instrument: Instrument, ending: Ending): void {
  for (let auction = instrument.auctions; auction; auction = auction!.next) auction.ending = ending;
  concludeMarked(instrument, NOBODY);
}

export function concludeAll(instrument: Instrument, phase: Phase): void {
  endAll(instrument, phase === Phase.closed ? Ending.close : Ending.halt);
}

/** 21.22(d)(1)(d), (e) and (f). */
function endingByLegs(auction: Auction, legs: MarketRecord): Ending {
  const sells = auction.is(Flag.sell);
  const near = -rankOf(sells ? legs.ask : legs.bid, auction.flags);
  const far = rankOf(sells ? legs.bid : legs.ask, facing(auction.flags));
  if (legs.head & (sells ? Top.askByCustomer : Top.bidByCustomer) && near >= auction.stop) return Ending.legCustomer;
  if (near > auction.stop) return Ending.legOrder;
  if (legs.head & (sells ? Top.bidByCustomer : Top.askByCustomer) && far <= auction.stop) return Ending.legOpposite;
  return far < auction.stop ? Ending.legOpposite : Ending.none;
}

/** Ends, on the leg markets as they still stand, the auctions that `legs` would end: by price and then by time. */
export function endByLegs(instrument: Instrument, legs: MarketRecord): void {
  while (true) {
    let first: Auction | null = null;
    for (let auction = instrument.auctions; auction; auction = auction!.next) {
      if (endingByLegs(auction, legs) !== Ending.none && (!first || auction.stop > first.stop)) first = auction;
    }
    if (!first) return;
    conclude(instrument, first, endingByLegs(first, legs), NOBODY, null);
  }
}

/** The auction that ends next by its timer. */
export function nextDue(instrument: Instrument): Auction | null {
  let first = instrument.auctions;
  for (let auction = first; auction; auction = auction!.next) {
    if (auction.endsAt < changetype<Auction>(first).endsAt) first = auction;
  }
  return first;
}
