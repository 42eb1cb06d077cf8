// Rule 5.32(a): plans what an order takes from the book, price by price.
import { Flag, MTP_MASK, Mtp, Option, Step } from "../abi";
import { Level } from "../book/ladder";
import { Order } from "../book/order";
import { OrderList, pushLevels, sortByTime } from "../book/order-list";
import { Instrument } from "../instrument";
import { newVector } from "../memory/vector";
import { Entitlement, entitlementAt } from "./entitlement";
import { plan } from "./plan";
import { divide, shares, sizes } from "./pro-rata";
import { allOrNone, byTime, fromReserve } from "./steps";

const customers = newVector<Order>();
const others = newVector<Order>();

/** Merges two queues into `list` by time. It stops at `wanted` contracts, so a deep queue costs price-time nothing. */
function gather(list: OrderList, first: Order | null, second: Order | null, wanted: i64): void {
  const taker = plan.taker;
  const replaces = taker.is(Flag.quote);
  let a = first;
  let b = second;
  let size: i64 = 0;
  while (size < wanted) {
    let order: Order;
    if (a && (!b || a.time < b.time)) {
      order = a;
      a = order.next;
    } else if (b) {
      order = b;
      b = order.next;
    } else return;
    if (replaces && order.is(Flag.quote) && order.firm === taker.firm) continue;
    list.push(order);
    if (!taker.avoids(order)) size += order.shown;
  }
}

/** Under pro-rata everyone at a price is reached at once, so prevention comes before any trade there. */
function preventAll(list: OrderList): void {
  let kept = 0;
  for (let i = 0; i < list.length; i++) {
    const order = list.at(i);
    if (!plan.taker.avoids(order)) list.set(kept++, order);
    else if (plan.left > 0) plan.prevent(order);
  }
  list.length = kept;
}

function divideAmongOthers(skipped: Order | null): void {
  let total: i64 = 0;
  sizes.resize(others.length);
  for (let i = 0; i < others.length; i++) {
    const order = others.at(i);
    const size = order === skipped ? 0 : order.shown;
    sizes.set(i, size);
    total += size;
  }
  divide(plan.left, total);
}

/** Whether match trade prevention would cancel `maker` and leave the taker the `left` that it has by then. */
function makesWay(maker: Order, left: i32): bool {
  const mtp = plan.taker.mtp;
  return plan.taker.avoids(maker) && (mtp === Mtp.cancelOldest || (mtp === Mtp.cancelSmallest && maker.open < left));
}

/** What the base algorithm would give `quote`. */
function baseShareOf(quote: Order, proRata: bool): i32 {
  if (proRata) divideAmongOthers(null);
  let left = plan.left;
  for (let i = 0; i < others.length && left > 0; i++) {
    const order = others.at(i);
    if (order === quote) return proRata ? shares.at(i) : min(left, quote.shown);
    if (!proRata && !makesWay(order, left)) left -= order.shown;
  }
  return 0;
}

function allocateOthers(proRata: bool, entitlement: Entitlement | null): void {
  let holder: Order | null = null;
  // The holder gets "the greater of" the two: 5.32(a)(2)(B).
  if (
    entitlement &&
    (entitlement.step === Step.smallOrder || entitlement.qty > baseShareOf(entitlement.quote, proRata))
  ) {
    holder = entitlement.quote;
    plan.give(entitlement.quote, entitlement.qty, entitlement.step);
  }
  if (!proRata) byTime(others, Step.priceTime, holder);
  else if (plan.left > 0) {
    divideAmongOthers(holder);
    for (let i = 0; i < others.length; i++) plan.give(others.at(i), shares.at(i), Step.proRata);
  }
}

/** Displayed and then reserve size at `plan.rank`. Gives the level beyond. */
function allocateDisplayed(instrument: Instrument, level: Level, entitlements: bool): Level {
  const proRata = instrument.has(Option.proRata);
  const wanted = proRata ? i64.MAX_VALUE : i64(plan.left);
  let beyond = level.worse;
  customers.clear();
  others.clear();
  if (beyond.rank <= plan.rank) {
    // Complex orders priced through the SBBO all stand at its bound.
    beyond = pushLevels(customers, others, level, plan.rank);
    sortByTime(customers);
    sortByTime(others);
  } else if (instrument.has(Option.customerOverlay)) {
    gather(customers, level.customers, null, wanted);
    gather(others, level.others, null, wanted);
  } else gather(others, level.others, level.customers, wanted);

  if (proRata && plan.taker.is(MTP_MASK)) {
    preventAll(customers);
    preventAll(others);
  }
  byTime(customers, Step.customer, null);
  if (plan.left > 0) allocateOthers(proRata, entitlements ? entitlementAt(instrument, level) : null);
  if (plan.left > 0) fromReserve(customers, others);
  return beyond;
}

/** The commonest case needs no lists: one queue, by time. Gives the level beyond. */
function allocatePlainly(level: Level): Level {
  let reserves = 0;
  for (let order = level.others; order && plan.left > 0; order = order!.next) {
    plan.give(order, order.shown, Step.priceTime);
    reserves |= order.display;
  }
  for (let order = level.others; reserves && order && plan.left > 0; order = order!.next) {
    plan.give(order, order.open - order.shown, Step.reserve);
  }
  return level.worse;
}

/** Plans fills for `taker` at ranks up to `limit` on the other side. */
export function planMatch(instrument: Instrument, taker: Order, limit: i32): void {
  const makers = instrument.sideOf(taker.flags).opposite;
  // No entitlement applies to a trade under the auction rules: 5.37(e)(1)(B).
  const entitlements = instrument.entitlements !== 0 && !taker.is(Flag.agency);
  const isPlain = !entitlements && !instrument.has(Option.proRata | Option.complex) && !taker.is(MTP_MASK | Flag.quote);
  let level = makers.best;
  let aon = makers.firstAon;
  plan.begin(taker);
  while (plan.left > 0) {
    const rank = max(min(level.rank, aon.rank), makers.bound);
    if (rank > limit) return;
    plan.rank = rank;
    if (level.rank <= rank) {
      level = isPlain && !level.customers ? allocatePlainly(level) : allocateDisplayed(instrument, level, entitlements);
    }
    if (aon.rank > rank) continue;
    allOrNone(aon);
    aon = aon.worse;
  }
}
