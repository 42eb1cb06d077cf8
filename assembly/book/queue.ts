// Loops over a queue step with `order!.next`: the compiler forgets a `for` loop's condition in its last clause.
import { Order } from "./order";

/**
 * Orders by time. It lies inside its owner, and its fields match an order's `next` and `previous`.
 * So it can stand in for a missing neighbour, and neither joining nor leaving takes a branch.
 */
@unmanaged
export class Queue {
  first: Order | null;
  private last: Order;

  @inline
  clear(): void {
    this.first = null;
    this.last = changetype<Order>(this);
  }

  @inline
  append(order: Order): void {
    const last = this.last;
    order.next = null;
    order.previous = last;
    last.next = order;
    this.last = order;
  }

  insertAfter(place: Order, order: Order): void {
    order.next = place.next;
    order.previous = place;
    this.orSelf(place.next).previous = order;
    place.next = order;
  }

  @inline
  remove(order: Order): void {
    const next = order.next;
    const previous = order.previous;
    previous.next = next;
    this.orSelf(next).previous = previous;
  }

  @inline
  private orSelf(order: Order | null): Order {
    const address = changetype<usize>(order);
    return changetype<Order>(select<usize>(address, changetype<usize>(this), address !== 0));
  }
}
