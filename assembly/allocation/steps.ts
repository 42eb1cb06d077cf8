// The steps that the book and the auctions share. Each adds to the plan, and gives the size that was on offer.
import { Flag, Step } from "../abi";
import { Level } from "../book/ladder";
import { Order } from "../book/order";
import { OrderList } from "../book/order-list";
import { plan } from "./plan";

/** Displayed size in the order of the list, leaving out `skipped`. */
export function byTime(orders: OrderList, step: Step, skipped: Order | null): void {
  for (let i = 0; i < orders.length && plan.left > 0; i++) {
    const order = orders.at(i);
    if (order === skipped) continue;
    if (plan.taker.avoids(order)) plan.prevent(order);
    else plan.give(order, order.shown, step);
  }
}

export function displayedIn(orders: OrderList): i64 {
  let size: i64 = 0;
  for (let i = 0; i < orders.length; i++) size += orders.at(i).shown;
  return size;
}

function reserveOf(order: Order): i32 {
  return order.display > 0 && !plan.taker.avoids(order) ? order.open - order.shown : 0;
}

export function reserveIn(orders: OrderList): i64 {
  let size: i64 = 0;
  for (let i = 0; i < orders.length; i++) size += reserveOf(orders.at(i));
  return size;
}

function reserveByTime(orders: OrderList, customers: bool): void {
  for (let i = 0; i < orders.length && plan.left > 0; i++) {
    const order = orders.at(i);
    if (order.is(Flag.customer) === customers) plan.give(order, reserveOf(order), Step.reserve);
  }
}

/** Customers first, then by time. Without the customer overlay, customers are among `others`. */
export function fromReserve(customers: OrderList, others: OrderList): void {
  reserveByTime(customers, true);
  reserveByTime(others, true);
  reserveByTime(others, false);
}

function wholeByTime(first: Order | null): i64 {
  let size: i64 = 0;
  for (let order = first; order; order = order!.next) {
    size += order.open;
    if (order.open > plan.left) continue;
    if (plan.taker.avoids(order)) plan.prevent(order);
    else plan.give(order, order.open, Step.aon);
  }
  return size;
}

/** The all-or-none orders that fit: customers first, then by time. Gives the size of them all. */
export function allOrNone(level: Level): i64 {
  return wholeByTime(level.customers) + wholeByTime(level.others);
}
