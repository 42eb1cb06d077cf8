import { Flag, Option, Phase } from "./abi";
import { Auction } from "./auction/auction";
import { Order } from "./book/order";
import { newSide, Side } from "./book/side";
import { allocate } from "./memory/heap";
import { newVector, Vector } from "./memory/vector";
import { CENT } from "./rank";

/** Where the larger increment of a class begins. */
const THREE_DOLLARS = 300 * CENT;

/** All the state of a series or a strategy. Its address is the host's handle. */
@unmanaged
export class Instrument {
  bids: Side;
  asks: Side;
  /** The last time priority given out. */
  clock: i64;
  phase: Phase;
  /** Running auctions, in the order in which they began. */
  auctions: Auction | null;
  lastAuction: i32;
  /** Agency Orders that have routed contracts and have no auction, linked by `previous`. */
  routing: Order | null;
  quotes: Vector<Order>;
  /** A customer is at the best bid or offer of some leg. */
  legCustomer: bool;

  options: i32;
  entitlements: i32;
  dpm: i32;
  lmm: i32;
  smallOrderQty: i32;
  tick: i32;
  tickFromThree: i32;

  rules: i32;
  /** An Agency Order under this size is small. */
  largeQty: i32;
  auctionIncrement: i32;
  periodMs: i32;
  minQty: i32;
  maxQty: i32;
  initiatorPercent: i32;

  @inline
  sideOf(flags: i32): Side {
    // `asks` follows `bids`, so the flag picks the field with no branch.
    return load<Side>(
      changetype<usize>(this) + usize(flags & Flag.sell) / (Flag.sell / 4),
      offsetof<Instrument>("bids"),
    );
  }

  @inline
  has(option: Option): bool {
    return (this.options & option) !== 0;
  }

  @inline
  follows(rule: i32): bool {
    return (this.rules & rule) !== 0;
  }

  @inline
  get isTrading(): bool {
    return this.phase <= Phase.curb;
  }

  @inline
  tickAt(price: i32): i32 {
    return price < THREE_DOLLARS ? this.tick : this.tickFromThree;
  }

  @inline
  isOnTick(price: i32): bool {
    const tick = this.tickAt(price);
    // Dividing by a constant is several times faster, and most classes trade in cents.
    return tick === CENT ? price % CENT === 0 : price % tick === 0;
  }

  auctionNumbered(number: i32): Auction | null {
    let auction = this.auctions;
    while (auction && auction.number !== number) auction = auction.next;
    return auction;
  }
}

export function newInstrument(): Instrument {
  const instrument = changetype<Instrument>(allocate(offsetof<Instrument>()));
  instrument.bids = newSide();
  instrument.asks = newSide();
  instrument.bids.opposite = instrument.asks;
  instrument.asks.opposite = instrument.bids;
  instrument.quotes = newVector<Order>();
  return instrument;
}
