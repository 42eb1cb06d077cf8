import { Flag, MTP_MASK, MTP_SHIFT, Mtp } from "../abi";
import { Auction } from "../auction/auction";
import { claim } from "../memory/heap";
import { priceOf } from "../rank";
import { Level } from "./ladder";

/** An order, a side of a quote, a response, an Agency Order or a contra. One cache line. */
@unmanaged
export class Order {
  /** The next in its queue. From an Agency Order, its contras in the order listed. */
  next: Order | null;
  /** The one before it, or the queue itself. From a contra, its Agency Order. */
  previous: Order;
  /** The next in its bucket of the index, or among the unused. */
  chain: Order | null;
  /** Set while it is on the book. */
  level: Level | null;
  key: i32;
  firm: i32;
  flags: i32;
  rank: i32;
  open: i32;
  /** The displayed part of `open`. */
  shown: i32;
  /** How much a reserve order shows at a time; otherwise 0. */
  display: i32;
  /** Filled and open. */
  total: i32;
  /** Time priority: a count, since a Worker's clock stands still while it computes. */
  time: i64;
  /** An order's preferred firm, the key that a response represents, or a quote's place among the quotes. */
  named: i32;
  /** Set on a response and on an Agency Order. */
  auction: Auction | null;

  @inline
  is(flags: i32): bool {
    return (this.flags & flags) !== 0;
  }

  @inline
  get price(): i32 {
    return priceOf(this.rank, this.flags);
  }

  @inline
  get mtp(): Mtp {
    return (this.flags & MTP_MASK) >> MTP_SHIFT;
  }

  @inline
  get isWholeOnly(): bool {
    return this.is(Flag.aon | Flag.fok);
  }

  /** Whether match trade prevention keeps the two apart. */
  @inline
  avoids(other: Order): bool {
    return this.is(MTP_MASK) && other.firm === this.firm && other.is(MTP_MASK);
  }
}

let unused: Order | null = null;

/** Its fields hold leftovers. */
export function takeOrder(): Order {
  const order = unused;
  if (!order) return changetype<Order>(claim(offsetof<Order>(), 64));
  unused = order.chain;
  return order;
}

/** The order stays readable, with nothing open, until the next one is taken. */
export function recycle(order: Order): void {
  order.chain = unused;
  unused = order;
}

const probe = takeOrder();

/** A stand-in for asking what an order would do, before anything has changed. */
export function imagine(firm: i32, flags: i32, rank: i32, qty: i32, preferred: i32): Order {
  probe.firm = firm;
  probe.flags = flags;
  probe.rank = rank;
  probe.open = qty;
  probe.total = qty;
  probe.named = preferred;
  return probe;
}
