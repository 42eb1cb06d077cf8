import { Ending, Flag, Option, Out, Rule, Step } from "../abi";
import { withdraw } from "../book/changes";
import { Order } from "../book/order";
import { Queue } from "../book/queue";
import { Instrument } from "../instrument";
import { allocate, release } from "../memory/heap";
import { emit, events } from "../output";
import { facing, priceOf } from "../rank";
import { startRouting, stopRouting } from "./routing";

/** A firm's displayed size at the Initial NBO: 5.37(e)(4). */
@unmanaged
export class PriorityOrder {
  next: PriorityOrder | null;
  firm: i32;
  qty: i32;
}

/** Its ranks are those of the side opposite the Agency Order: lower is better for the customer. */
@unmanaged
export class Auction {
  next: Auction | null;
  agency: Order;
  /** The first of `queue`. */
  responses: Order | null;
  lastResponse: usize;
  priorityOrders: PriorityOrder | null;
  endsAt: f64;
  /** An order with an earlier time was on the book before the auction began. */
  time: i64;
  number: i32;
  /** Of the cross. */
  flags: i32;
  qty: i32;
  stop: i32;
  autoMatchLimit: i32;
  initialBid: i32;
  initialAsk: i32;
  /** Our own offer as the auction began. */
  disseminated: i32;
  /** Set while a command works out which auctions it ends. */
  ending: Ending;

  // The class's settings as the auction began. A later change does not touch it.
  rules: i32;
  isProRata: bool;
  increment: i32;
  initiatorPercent: i32;

  @inline
  get queue(): Queue {
    return changetype<Queue>(changetype<usize>(this) + offsetof<Auction>("responses"));
  }

  @inline
  is(flags: i32): bool {
    return (this.flags & flags) !== 0;
  }

  @inline
  follows(rule: Rule): bool {
    return (this.rules & rule) !== 0;
  }

  /** The step of the class's base algorithm. */
  get base(): Step {
    return this.isProRata ? Step.proRata : Step.priceTime;
  }

  /** Whether the initiator has agreed to match others at `rank`. */
  matchesAt(rank: i32): bool {
    return this.is(Flag.autoMatch) && rank >= this.autoMatchLimit;
  }

  /** Whether it is the initiating firm's own interest, and not a customer's. */
  isInitiators(order: Order): bool {
    return order.firm === this.agency.firm && !order.is(Flag.customer);
  }

  priceOf(rank: i32): i32 {
    return priceOf(rank, facing(this.flags));
  }

  addPriorityOrder(firm: i32, qty: i32): void {
    const added = changetype<PriorityOrder>(allocate(offsetof<PriorityOrder>()));
    added.firm = firm;
    added.qty = qty;
    added.next = this.priorityOrders;
    this.priorityOrders = added;
  }
}

/** An auction that has yet to be given its terms and opened. */
export function draftAuction(instrument: Instrument, agency: Order, flags: i32): Auction {
  const auction = changetype<Auction>(allocate(offsetof<Auction>()));
  auction.agency = agency;
  auction.queue.clear();
  auction.flags = flags;
  auction.rules = instrument.rules;
  auction.isProRata = instrument.has(Option.proRata) || instrument.follows(Rule.alwaysProRata);
  auction.increment = instrument.auctionIncrement;
  auction.initiatorPercent = instrument.initiatorPercent;
  return auction;
}

export function discard(auction: Auction): void {
  let entry = auction.priorityOrders;
  while (entry) {
    const next: PriorityOrder | null = entry.next;
    release(changetype<usize>(entry), offsetof<PriorityOrder>());
    entry = next;
  }
  release(changetype<usize>(auction), offsetof<Auction>());
}

export function openAuction(instrument: Instrument, auction: Auction, number: i32, endsAt: f64): void {
  const agency = auction.agency;
  if (agency.is(Flag.sweep)) stopRouting(instrument, agency);
  auction.number = number;
  auction.endsAt = endsAt;
  auction.qty = agency.open;
  auction.time = ++instrument.clock;
  instrument.lastAuction = max(instrument.lastAuction, number);
  agency.auction = auction;
  agency.time = auction.time;
  for (let contra = agency.next; contra; contra = contra!.next) {
    contra.auction = auction;
    contra.time = ++instrument.clock;
  }
  let holder = changetype<usize>(instrument) + offsetof<Instrument>("auctions");
  while (load<usize>(holder)) holder = load<usize>(holder) + offsetof<Auction>("next");
  store<Auction>(holder, auction);

  for (let entry = auction.priorityOrders; entry; entry = entry!.next) emit(Out.priority, entry.firm, entry.qty);
  const near = auction.priceOf(auction.initialBid);
  const far = auction.priceOf(auction.initialAsk);
  const sells = auction.is(Flag.sell);
  events.emit(
    Out.terms | auction.flags,
    agency.key,
    number,
    auction.priceOf(auction.stop),
    auction.qty,
    sells ? far : near,
    sells ? near : far,
    auction.priceOf(auction.disseminated),
  );
}

export function closeAuction(instrument: Instrument, auction: Auction, ending: Ending, by: i32): void {
  emit(Out.ended, auction.number, ending, by);
  let holder = changetype<usize>(instrument) + offsetof<Instrument>("auctions");
  while (load<Auction>(holder) !== auction) holder = load<usize>(holder) + offsetof<Auction>("next");
  store<Auction | null>(holder, auction.next);
  discard(auction);
}

/** Sends contracts of an Agency Order to another market. Until a report comes they are neither open nor filled. */
export function route(instrument: Instrument, agency: Order, price: i32, qty: i32): void {
  emit(Out.routed | agency.flags, agency.key, price, qty);
  startRouting(instrument, agency);
  withdraw(instrument, agency, qty);
}

export function takeBack(agency: Order, qty: i32): void {
  agency.total += qty;
  agency.open += qty;
}

/** Contracts that come back unfilled rejoin the running auction. */
export function reportRoute(agency: Order, filled: i32, returned: i32): void {
  agency.total += filled;
  takeBack(agency, returned);
  changetype<Auction>(agency.auction).qty += returned;
}
