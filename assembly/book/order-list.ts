import { newVector, Vector } from "../memory/vector";
import { NONE } from "../rank";
import { END, Level } from "./ladder";
import { Order } from "./order";

export type OrderList = Vector<Order>;

export function pushQueue(list: OrderList, first: Order | null): void {
  for (let order = first; order; order = order!.next) list.push(order);
}

/** Adds the orders of `first` and the levels after it as far as `rank`. Gives the level beyond. */
export function pushLevels(customers: OrderList, others: OrderList, first: Level, rank: i32): Level {
  let level = first;
  for (; level !== END && level.rank <= rank; level = level.worse) {
    pushQueue(customers, level.customers);
    pushQueue(others, level.others);
  }
  return level;
}

function precedes(a: Order, b: Order, floor: i32): bool {
  const rankA = max(a.rank, floor);
  const rankB = max(b.rank, floor);
  return rankA === rankB ? a.time <= b.time : rankA < rankB;
}

const firstHalf = newVector<Order>();

/** A merge sort that passes over what is in order already, as most of a list is. */
function sortRange(list: OrderList, from: i32, to: i32, floor: i32): void {
  if (to - from < 2) return;
  const middle = (from + to) >> 1;
  sortRange(list, from, middle, floor);
  sortRange(list, middle, to, floor);
  if (precedes(list.at(middle - 1), list.at(middle), floor)) return;
  const count = middle - from;
  firstHalf.resize(count);
  for (let i = 0; i < count; i++) firstHalf.set(i, list.at(from + i));
  for (let left = 0, right = middle, out = from; left < count; out++) {
    const takeLeft = right === to || precedes(firstHalf.at(left), list.at(right), floor);
    list.set(out, takeLeft ? firstHalf.at(left++) : list.at(right++));
  }
}

/** Best price first and then by time, with every rank better than `floor` counted as `floor`. */
export function sortByPrice(list: OrderList, floor: i32): void {
  sortRange(list, 0, list.length, floor);
}

export function sortByTime(list: OrderList): void {
  sortRange(list, 0, list.length, NONE);
}
