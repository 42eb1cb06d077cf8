// A queue is known by its first order, whose `previous` is the last. Each function gives the new first order.
// Loops over a queue step with `order!.next`: the compiler forgets a `for` loop's condition in its last clause.
import { Order } from "./order";

export function append(first: Order | null, order: Order): Order {
  order.next = null;
  if (!first) {
    order.previous = order;
    return order;
  }
  const last = changetype<Order>(first.previous);
  last.next = order;
  order.previous = last;
  first.previous = order;
  return first;
}

export function insertAfter(first: Order, place: Order, order: Order): void {
  const next = place.next;
  order.next = next;
  order.previous = place;
  place.next = order;
  (next ? next : first).previous = order;
}

export function unlink(first: Order | null, order: Order): Order | null {
  const next = order.next;
  const previous = changetype<Order>(order.previous);
  changetype<Order>(next ? next : first).previous = previous;
  if (order === first) return next;
  previous.next = next;
  return first;
}
