// Finds an order by its key. The host numbers keys densely, so their low bits spread evenly with no hashing.
import { claim } from "../memory/heap";
import { Order } from "./order";

let mask: i32 = 63;
let buckets: usize = claim(usize(mask + 1) << 2);
let count: i32 = 0;

function bucketOf(key: i32): usize {
  return buckets + (usize(key & mask) << 2);
}

function link(order: Order): void {
  const bucket = bucketOf(order.key);
  order.chain = load<Order | null>(bucket);
  store<Order>(bucket, order);
}

function double(): void {
  const old = buckets;
  const size = usize(mask + 1) << 2;
  buckets = claim(size << 1);
  mask = (mask << 1) | 1;
  for (let bucket = old; bucket < old + size; bucket += 4) {
    let order = load<Order | null>(bucket);
    while (order) {
      const next: Order | null = order.chain;
      link(order);
      order = next;
    }
  }
}

export function findOrder(key: i32): Order | null {
  let order = load<Order | null>(bucketOf(key));
  while (order && order.key !== key) order = order.chain;
  return order;
}

/** For a key that must be live. */
export function orderOf(key: i32): Order {
  const order = findOrder(key);
  if (!order) unreachable();
  return changetype<Order>(order);
}

export function index(order: Order): void {
  if (++count * 2 > mask) double();
  link(order);
}

export function unindex(order: Order): void {
  count--;
  let holder = bucketOf(order.key);
  while (load<Order>(holder) !== order) holder = load<usize>(holder) + offsetof<Order>("chain");
  store<Order | null>(holder, order.chain);
}
