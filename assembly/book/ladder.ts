import { Flag } from "../abi";
import { allocate, release } from "../memory/heap";
import { NONE } from "../rank";
import { Order } from "./order";
import { atOrBelow, insert, newTrie, remove } from "./price-trie";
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
  ladder: Ladder | null;
  /** Its node in the ladder's trie. */
  leaf: usize;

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

/** Levels that were used lately, by their price. Most orders join one of them, and so need no search. */
const RECENT_LEVELS = 1024;
const recent = memory.data(RECENT_LEVELS * 4);
for (let i: usize = 0; i < usize(RECENT_LEVELS); i++) store<Level>(recent + i * 4, END);

/** A cent is an odd multiple of four, so neighbouring prices differ in their slots. The sign parts bids from offers. */
function slotOf(rank: i32): usize {
  return recent + (((rank << 1) | ((rank >>> 31) << 2)) & ((RECENT_LEVELS - 1) << 2));
}

/** Price levels, best first. */
@unmanaged
export class Ladder {
  best: Level;
  /** 0 until the first order. */
  private trie: usize;

  levelAt(rank: i32): Level | null {
    const level = this.atOrBetter(rank);
    return level && level.rank === rank ? level : null;
  }

  @inline
  add(order: Order): void {
    let level = load<Level>(slotOf(order.rank));
    if (level.rank !== order.rank || level.ladder !== this) level = this.findOrOpen(order.rank);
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

  private atOrBetter(rank: i32): Level | null {
    return this.trie ? changetype<Level | null>(atOrBelow(this.trie, rank)) : null;
  }

  private findOrOpen(rank: i32): Level {
    const found = this.atOrBetter(rank);
    const level = found && found.rank === rank ? found : this.open(rank, found);
    store<Level>(slotOf(rank), level);
    return level;
  }

  private open(rank: i32, better: Level | null): Level {
    const level = newLevel(rank);
    level.ladder = this;
    level.better = better;
    level.worse = better ? better.worse : this.best;
    level.worse.better = level;
    if (better) better.worse = level;
    else this.best = level;
    if (!this.trie) this.trie = newTrie();
    level.leaf = insert(this.trie, rank, changetype<usize>(level));
    return level;
  }

  private close(level: Level): void {
    const better = level.better;
    level.worse.better = better;
    if (better) better.worse = level.worse;
    else this.best = level.worse;
    remove(level.leaf, level.rank);
    store<Level>(slotOf(level.rank), END);
    release(changetype<usize>(level), offsetof<Level>());
  }
}
