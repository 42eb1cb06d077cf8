// Paragraph (a) of the auction rules: the checks on a cross that do not depend on its price.
import { Flag, NO_PRICE, Option, Refusal, Rule } from "../abi";
import { Instrument } from "../instrument";
import { refuse } from "../output";
import { facing, priceOf } from "../rank";
import { CrossRecord, isOffIncrement } from "../records";

const MAX_CONTRAS = 10;
export const APPOINTED_MAKER = Flag.marketMaker | Flag.appointed;

export function isSmall(instrument: Instrument, cross: CrossRecord): bool {
  return cross.qty < instrument.largeQty;
}

function refusesContras(instrument: Instrument, cross: CrossRecord): bool {
  const count = i32(cross.contras);
  if (count > MAX_CONTRAS) return refuse(Refusal.contraCount, count, MAX_CONTRAS);
  let size = 0;
  for (let i = 0; i < count; i++) {
    const flags = cross.contra(i).flags;
    size += cross.contra(i).qty;
    // A firm knows its own appointment. Another's is tested last, in `hidden-tests.ts`.
    if ((flags & (APPOINTED_MAKER | Flag.solicited)) !== APPOINTED_MAKER) continue;
    if (!instrument.follows(Rule.makerContra | Rule.ownMakerContra)) return refuse(Refusal.marketMakerContra, i);
  }
  return size !== cross.qty && refuse(Refusal.contraSize, size, cross.qty);
}

function refusesInstructions(instrument: Instrument, cross: CrossRecord): bool {
  const flags = cross.flags;
  if (flags & Flag.retain) {
    if (!instrument.follows(Rule.retain)) return refuse(Refusal.noRetain);
    const tick = instrument.tickAt(cross.limit);
    if (isOffIncrement(cross.limit, tick)) return refuse(Refusal.retainIncrement, cross.limit, tick);
  }
  if (flags & Flag.postOnly) return refuse(Refusal.postOnlyCross);
  if (flags & Flag.iso && !instrument.follows(Rule.iso)) return refuse(Refusal.noSweep, 0);
  if (flags & Flag.sweep && !instrument.follows(Rule.sweep)) return refuse(Refusal.noSweep, 1);
  return (flags & Flag.sweep) !== 0 && cross.isBetweenCustomers && refuse(Refusal.sweepCustomers);
}

/** What holds for an auction and for a customer cross alike. */
export function refusesPair(instrument: Instrument, cross: CrossRecord): bool {
  if (refusesInstructions(instrument, cross)) return true;
  if (!instrument.isTrading) return refuse(Refusal.crossPhase, instrument.phase);
  if (cross.qty < instrument.minQty || cross.qty > instrument.maxQty) {
    const crossesAtOnce = instrument.has(Option.customerCross) && cross.isBetweenCustomers;
    return refuse(
      crossesAtOnce ? Refusal.customerCrossSize : Refusal.sizeLimits,
      cross.qty,
      instrument.minQty,
      instrument.maxQty,
    );
  }
  return refusesContras(instrument, cross);
}

function refusesIncrement(instrument: Instrument, price: i32): bool {
  const increment = instrument.auctionIncrement;
  return isOffIncrement(price, increment) && refuse(Refusal.crossIncrement, price, increment);
}

export function refusesIncrements(instrument: Instrument, cross: CrossRecord): bool {
  // 6.74A(b)(1)(G) sets an increment for the initiator's price alone.
  const limit = instrument.follows(Rule.retain) ? NO_PRICE : cross.limit;
  return (
    refusesIncrement(instrument, cross.stop) ||
    refusesIncrement(instrument, limit) ||
    refusesIncrement(instrument, cross.autoMatchLimit)
  );
}

export function refusesAuction(instrument: Instrument, cross: CrossRecord): bool {
  const flags = cross.flags;
  const running = instrument.auctions;
  if (!instrument.has(Option.auctions)) return refuse(Refusal.notEligible);
  if (refusesIncrements(instrument, cross)) return true;
  if (flags & Flag.autoMatch && flags & Flag.lastPriority) return refuse(Refusal.lastPriorityWithAutoMatch);
  if (!(flags & Flag.autoMatch) && cross.autoMatchLimit !== NO_PRICE) return refuse(Refusal.limitWithoutAutoMatch);
  if (running && (instrument.follows(Rule.oneAtATime) || isSmall(instrument, cross))) {
    return refuse(
      Refusal.overlap,
      running.number,
      cross.qty,
      instrument.follows(Rule.oneAtATime) ? 0 : instrument.largeQty,
    );
  }
  return false;
}

/** Whether the NBBO is crossed so as to refuse the cross: 5.37(a)(7). */
export function refusesCrossedMarket(instrument: Instrument, flags: i32): bool {
  const bid = instrument.bids.national;
  const ask = instrument.asks.national;
  if (-bid <= ask || instrument.has(Option.complex)) return false;
  if (flags & (Flag.iso | Flag.sweep) && instrument.follows(Rule.sweepWhenCrossed)) return false;
  return refuse(Refusal.crossedNbbo, priceOf(bid, 0), priceOf(ask, facing(0)));
}
