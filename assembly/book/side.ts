import { Flag } from "../abi";
import { allocate } from "../memory/heap";
import { NONE } from "../rank";
import { END, Ladder, Level } from "./ladder";
import { Order } from "./order";

/** The bids or the offers of an instrument. Its own ladder is the displayed one. */
@unmanaged
export class Side extends Ladder {
  /** All-or-none orders, which are never displayed. */
  aon: Ladder;
  opposite: Side;
  /** The rank of the away quote, or for a strategy of this side of the SBBO. */
  away: i32;
  awayQty: i32;
  /** A customer is on this side of the SBBO. */
  awayCustomer: bool;
  /** A complex order that ranks better than this counts as priced at it. In a series it binds nothing. */
  bound: i32;
  /** The top as last published. */
  publishedRank: i32;
  publishedQty: i64;
  publishedCustomer: bool;

  /** The rank at which the best displayed order may trade. */
  @inline
  get top(): i32 {
    return max(this.best.rank, this.bound);
  }

  /** This side of the NBBO. For a strategy, the better of the SBBO and the complex book. */
  get national(): i32 {
    return min(this.top, this.away);
  }

  /** The best all-or-none orders that may be taken. Other markets cannot see one, so none trades through their quote. */
  @inline
  get firstAon(): Level {
    let level = this.aon.best;
    while (level !== END && level.rank < -this.opposite.away) level = level.worse;
    return level;
  }

  get hasCustomerAtTop(): bool {
    const top = this.top;
    for (let level = this.best; level !== END && level.rank <= top; level = level.worse) {
      if (level.customers) return true;
    }
    return false;
  }

  @inline
  get isPublished(): bool {
    const best = this.best;
    return (
      best.shown === this.publishedQty &&
      best.rank === this.publishedRank &&
      (best.customers !== null) === this.publishedCustomer
    );
  }

  publish(): void {
    this.publishedRank = this.best.rank;
    this.publishedQty = this.best.shown;
    this.publishedCustomer = this.best.customers !== null;
  }

  @inline
  ladderOf(order: Order): Ladder {
    return order.is(Flag.aon) ? this.aon : this;
  }
}

export function newSide(): Side {
  const side = changetype<Side>(allocate(offsetof<Side>()));
  side.best = END;
  side.aon = changetype<Ladder>(allocate(offsetof<Ladder>()));
  side.aon.best = END;
  side.away = NONE;
  side.bound = -NONE;
  side.publish();
  return side;
}
