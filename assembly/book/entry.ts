// What becomes of an accepted order: it trades, and then rests or is cancelled.
import { Flag, Option, Reason, Step } from "../abi";
import { planMatch } from "../allocation/match";
import { plan, refreshReserves } from "../allocation/plan";
import { Instrument } from "../instrument";
import { facing, rankOf, WORST } from "../rank";
import { OrderRecord } from "../records";
import { book, cancel } from "./changes";
import { Order } from "./order";
import { Side } from "./side";

/** The worst rank on the other side at which any order here may trade. */
function ceilingOf(instrument: Instrument, side: Side, flags: i32): i32 {
  if (instrument.has(Option.complex)) return min(-side.bound, WORST);
  return flags & Flag.iso ? WORST : min(side.opposite.away, WORST);
}

/** The worst rank on the other side at which `order` may trade. */
export function limitOf(instrument: Instrument, order: Order): i32 {
  return min(-order.rank, ceilingOf(instrument, instrument.sideOf(order.flags), order.flags));
}

/** Plans the order's trades, and says whether it would make them. */
export function planTrades(instrument: Instrument, order: Order, limit: i32): bool {
  const makers = instrument.sideOf(order.flags).opposite;
  if (min(makers.best.rank, makers.aon.best.rank) > limit) return false;
  planMatch(instrument, order, limit);
  return !order.isWholeOnly || plan.isComplete;
}

export function makeTrades(instrument: Instrument): void {
  plan.commit(instrument, 0, Step.prevented);
  refreshReserves(instrument);
}

function whyNotRest(instrument: Instrument, order: Order): Reason {
  const side = instrument.sideOf(order.flags);
  if (order.is(Flag.market | Flag.ioc | Flag.fok)) {
    const next = side.opposite.top;
    const tooDear = order.is(Flag.market) && next > -order.rank && next <= ceilingOf(instrument, side, order.flags);
    return tooDear ? Reason.priceCheck : Reason.unfilled;
  }
  const locksAway = -order.rank >= side.opposite.away && !order.is(Flag.iso) && !instrument.has(Option.complex);
  return locksAway ? Reason.awayMarket : Reason.none;
}

/** It goes by price alone, so that the answer says nothing of hidden size. */
export function reachesDisplayed(instrument: Instrument, flags: i32, rank: i32): bool {
  const side = instrument.sideOf(flags);
  return side.opposite.top <= -max(rank, side.bound);
}

/** Whether some of the order would rest, were it entered on the book as it stands. */
export function wouldRest(instrument: Instrument, order: Order): bool {
  if (whyNotRest(instrument, order) !== Reason.none) return false;
  return order.is(Flag.postOnly) || !planTrades(instrument, order, limitOf(instrument, order)) || plan.left > 0;
}

/** Most orders are plain and reach no price on the other side, here or away. One test then does for all of `enter`. */
export function isPassive(instrument: Instrument, record: OrderRecord): bool {
  const flags = record.flags;
  if ((flags & (Flag.market | Flag.ioc | Flag.fok | Flag.aon)) | record.display) return false;
  const makers = instrument.sideOf(facing(flags));
  return -rankOf(record.price, flags) < min(min(makers.best.rank, makers.aon.best.rank), makers.away);
}

export function enter(instrument: Instrument, order: Order): void {
  if (!order.is(Flag.postOnly) && planTrades(instrument, order, limitOf(instrument, order))) {
    makeTrades(instrument);
    if (order.open === 0) return;
  }
  const reason = whyNotRest(instrument, order);
  if (reason !== Reason.none) cancel(instrument, order, order.open, reason);
  else if (order.is(Flag.aon)) book(instrument, order, 0, null);
  else book(instrument, order, order.display > 0 ? min(order.display, order.open) : order.open, null);
}
