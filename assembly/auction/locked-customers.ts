// 6.74A(b)(3)(I): responses at the price of a customer's order on the Agency Order's side.
import { Rule, Step } from "../abi";
import { END } from "../book/ladder";
import { Order } from "../book/order";
import { pushQueue } from "../book/order-list";
import { Instrument } from "../instrument";
import { newVector } from "../memory/vector";
import { NONE } from "../rank";
import { Auction } from "./auction";
import { fillFromResponses, gatherResponses } from "./leftovers";
import { allocateAt, allocateToCustomers, customers } from "./one-price";
import { pieces } from "./participants";
import { gatherBooked, walk } from "./walk";

const lockedCustomers = newVector<Order>();

/** The price of the customers' bid that responses can lock, or `NONE`. */
function lockedRank(instrument: Instrument, auction: Auction): i32 {
  if (!auction.follows(Rule.lockedCustomer)) return NONE;
  const side = instrument.sideOf(auction.flags);
  const bid = -side.top;
  return side.best.customers && bid >= auction.initialBid && bid < auction.stop ? bid : NONE;
}

/** Whether the responses at the customers' bid can fill both the Agency Order and those customers. */
function canFillBoth(instrument: Instrument, auction: Auction, rank: i32): bool {
  let needed = i64(auction.agency.open);
  for (let order = instrument.sideOf(auction.flags).best.customers; order; order = order!.next) needed += order.open;
  return gatherResponses(instrument, auction, rank, auction.agency) >= needed;
}

/** Fills `pieces` with the responses that go first at the floor, and says whether there are any. */
function gatherLocking(auction: Auction, locked: i32, floor: i32): bool {
  // Where the initiator may take its share, its own response would be a way past that.
  const barsOwn = floor === auction.stop || auction.matchesAt(floor);
  customers.clear();
  pieces.clear();
  for (let response = auction.responses; response; response = response!.next) {
    if (response.rank <= locked && !(barsOwn && auction.isInitiators(response))) pieces.push(response);
  }
  return pieces.length > 0;
}

/** They print at the floor, after the book's better offers and customers, and ahead of all else that is priced there. */
function allocateToLocking(instrument: Instrument, auction: Auction, locked: i32, floor: i32): void {
  walk(instrument, auction, floor, floor - 1);
  if (auction.agency.open === 0 || !gatherLocking(auction, locked, floor)) return;
  gatherBooked(instrument, auction, floor);
  allocateToCustomers(instrument, auction, floor);
  gatherLocking(auction, locked, floor);
  if (auction.agency.open > 0) allocateAt(instrument, auction, locked, floor, END, true);
}

/** The walk up to `last`, beginning with any responses that lock a customer. */
export function walkFromLock(instrument: Instrument, auction: Auction, floor: i32, last: i32): void {
  const locked = last < floor ? NONE : lockedRank(instrument, auction);
  const fillsBoth = locked !== NONE && canFillBoth(instrument, auction, locked);
  if (locked !== NONE && !fillsBoth) allocateToLocking(instrument, auction, locked, floor);
  walk(instrument, auction, fillsBoth ? locked : floor, last, fillsBoth);
}

export function fillLockedCustomers(instrument: Instrument, auction: Auction): void {
  const rank = lockedRank(instrument, auction);
  if (rank === NONE) return;
  lockedCustomers.clear();
  pushQueue(lockedCustomers, instrument.sideOf(auction.flags).best.customers);
  for (let i = 0; i < lockedCustomers.length; i++) {
    fillFromResponses(instrument, auction, lockedCustomers.at(i), rank, Step.lockedCustomer);
  }
}
