// The words of each command record.
import { ASK_KEY, Flag, NO_PRICE, TYPE_MASK } from "./abi";

@unmanaged
export class Record {
  head: i32;

  @inline
  get flags(): i32 {
    return this.head & ~TYPE_MASK;
  }
}

/** An order, a response, a contra or a modify. A modify gives `NO_PRICE` or 0 for what stays. */
@unmanaged
export class OrderRecord extends Record {
  key: i32;
  firm: i32;
  price: i32;
  qty: i32;
  display: i32;
  /** The preferred firm, or the key of the order that a response represents. */
  named: i32;
  auction: i32;
}

@unmanaged
export class CancelRecord extends Record {
  key: i32;
  reason: i32;
}

@unmanaged
export class QuoteRecord extends Record {
  key: i32;
  firm: i32;
  bid: i32;
  bidQty: i32;
  ask: i32;
  askQty: i32;
  replaces: i32;
}

/** Its contras are the records that follow. */
@unmanaged
export class CrossRecord extends Record {
  key: i32;
  firm: i32;
  stop: i32;
  qty: i32;
  limit: i32;
  autoMatchLimit: i32;
  contras: u16;
  /** Market makers who quote the series, or the least quoted leg. */
  quoters: u16;

  @inline
  contra(index: i32): OrderRecord {
    return changetype<OrderRecord>(changetype<usize>(this) + (index + 1) * offsetof<OrderRecord>());
  }

  /** Whether some contra has all of `flags`. */
  hasContra(flags: i32): bool {
    for (let i = 0; i < i32(this.contras); i++) if ((this.contra(i).head & flags) === flags) return true;
    return false;
  }

  get isBetweenCustomers(): bool {
    let flags = this.head;
    for (let i = 0; i < i32(this.contras); i++) flags &= this.contra(i).head;
    return (flags & Flag.customer) !== 0;
  }
}

@unmanaged
export class MassCancelRecord extends Record {
  firm: i32;
  quotes: i32;
  orders: i32;
  reason: i32;
}

/** The away quote, or for a strategy the SBBO. A size of 0 is not known. */
@unmanaged
export class MarketRecord extends Record {
  bid: i32;
  ask: i32;
  bidQty: i32;
  askQty: i32;
}

@unmanaged
export class PhaseRecord extends Record {
  phase: i32;
}

@unmanaged
export class AbandonRecord extends Record {
  ending: i32;
}

/** Routed contracts have come back to an Agency Order whose contras are still bound. Its flags are the cross's. */
@unmanaged
export class ReauctionRecord extends Record {
  key: i32;
  stop: i32;
  qty: i32;
  autoMatchLimit: i32;
}

export function sideKey(quoteKey: i32, flags: i32): i32 {
  return flags & Flag.sell ? quoteKey | ASK_KEY : quoteKey;
}

export function isOffIncrement(price: i32, increment: i32): bool {
  return price !== NO_PRICE && price % increment !== 0;
}
