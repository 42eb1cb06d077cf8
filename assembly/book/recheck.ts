// Resting orders that a change has freed to trade.
import { Flag, Option } from "../abi";
import { Instrument } from "../instrument";
import { newVector } from "../memory/vector";
import { limitOf, makeTrades, planTrades } from "./entry";
import { END } from "./ladder";
import { Order } from "./order";
import { pushLevels, sortByTime } from "./order-list";
import { Side } from "./side";

const customers = newVector<Order>();
const others = newVector<Order>();

function firstFillable(instrument: Instrument, first: Order | null): Order | null {
  for (let order = first; order; order = order!.next) {
    if (!order.is(Flag.postOnly) && planTrades(instrument, order, limitOf(instrument, order))) return order;
  }
  return null;
}

/** The all-or-none order with the highest priority among those that the other side can now fill. */
function fillableAon(instrument: Instrument, side: Side): Order | null {
  const best = min(side.opposite.best.rank, side.opposite.aon.best.rank);
  for (let level = side.aon.best; level !== END && -level.rank >= best; level = level.worse) {
    const customer = firstFillable(instrument, level.customers);
    const order = customer ? customer : firstFillable(instrument, level.others);
    if (order) return order;
  }
  return null;
}

function nextAon(instrument: Instrument): Order | null {
  const bid = fillableAon(instrument, instrument.bids);
  const ask = fillableAon(instrument, instrument.asks);
  return bid && (!ask || bid.time < ask.time) ? bid : ask;
}

function headOf(side: Side): Order {
  customers.clear();
  others.clear();
  pushLevels(customers, others, side.best, side.top);
  const first = customers.length > 0 ? customers : others;
  sortByTime(first);
  return first.at(0);
}

/** Complex orders cross while the SBBO holds them apart. Once it moves, the newer takes, unless it is Post Only. */
function nextCrossed(instrument: Instrument): Order | null {
  if (-instrument.bids.top < instrument.asks.top) return null;
  const bid = headOf(instrument.bids);
  const ask = headOf(instrument.asks);
  if (bid.is(Flag.postOnly) !== ask.is(Flag.postOnly)) return bid.is(Flag.postOnly) ? ask : bid;
  return bid.time > ask.time ? bid : ask;
}

export function recheck(instrument: Instrument): void {
  while (instrument.isTrading) {
    const taker = instrument.has(Option.complex) ? nextCrossed(instrument) : nextAon(instrument);
    if (!taker || !planTrades(instrument, taker, limitOf(instrument, taker))) return;
    makeTrades(instrument);
  }
}
