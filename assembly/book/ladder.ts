import { Flag } from "../abi";
import { allocate, release } from "../memory/heap";
import { NONE } from "../rank";
import { Order } from "./order";
import { below, insert, lookUp, remove } from "./price-trie";
import { Queue } from "./queue";

/** The orders at one price, in two queues by time. */
@unmanaged
export class Level {
  /** Displayed size. Thousands of the largest orders pass 32 bits. */
  shown: i64;
  rank: i32;
  better: Level | null;
  worse: Level;
  // Two queues, each read here by its first order.
  others: Order | null;
  lastOther: usize;
  customers: Order | null;
  lastCustomer: usize;

  @inline
  queueFor(flags: i32): Queue {
    const offset = select<usize>(offsetof<Level>("customers"), offsetof<Level>("others"), flags & Flag.customer);
    return changetype<Queue>(changetype<usize>(this) + offset);
  }
}

function newLevel(rank: i32): Level {
  const level = changetype<Level>(allocate(offsetof<Level>()));
  level.rank = rank;
  level.queueFor(0).clear();
  level.queueFor(Flag.customer).clear();
  return level;
}

/** Ends every ladder, so that a walk needs no test but the price. */
export const END = newLevel(NONE);

/** Price levels, best first. */
@unmanaged
export class Ladder {
  best: Level;
  private trie: usize;

  @inline
  levelAt(rank: i32): Level | null {
    return changetype<Level | null>(lookUp(this.trie, rank));
  }

  @inline
  add(order: Order): void {
    const found = this.levelAt(order.rank);
    const level = found ? found : this.open(order.rank);
    level.queueFor(order.flags).append(order);
    level.shown += order.shown;
    order.level = level;
  }

  /** For a quote that takes over the place of the one that it replaces. */
  addBehind(place: Order, order: Order): void {
    const level = changetype<Level>(place.level);
    level.queueFor(order.flags).insertAfter(place, order);
    level.shown += order.shown;
    order.level = level;
  }

  @inline
  remove(order: Order): void {
    const level = changetype<Level>(order.level);
    level.queueFor(order.flags).remove(order);
    level.shown -= order.shown;
    order.shown = 0;
    order.level = null;
    if (!level.others && !level.customers) this.close(level);
  }

  private open(rank: i32): Level {
    const level = newLevel(rank);
    const better = changetype<Level | null>(below(this.trie, rank));
    level.better = better;
    level.worse = better ? better.worse : this.best;
    level.worse.better = level;
    if (better) better.worse = level;
    else this.best = level;
    this.trie = insert(this.trie, rank, changetype<usize>(level));
    return level;
  }

  private close(level: Level): void {
    const better = level.better;
    level.worse.better = better;
    if (better) better.worse = level.worse;
    else this.best = level.worse;
    this.trie = remove(this.trie, level.rank);
    release(changetype<usize>(level), offsetof<Level>());
  }
}
