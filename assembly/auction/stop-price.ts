// Paragraph (b) of the auction rules: where the stop may lie. Ranks are on the side opposite the Agency Order.
import { Flag, NO_PRICE, Option, Refusal, Rule } from "../abi";
import { Side } from "../book/side";
import { Instrument } from "../instrument";
import { refuse } from "../output";
import { CENT, facing, NONE, priceOf, rankOf, roundDown } from "../rank";
import { CrossRecord } from "../records";
import { isSmall, refusesAuction, refusesCrossedMarket } from "./eligibility";

/** Refuses `stop`, naming the price that it had to reach and the price that this comes from. */
export function refuseStop(refusal: Refusal, cross: CrossRecord, stop: i32, needed: i32, source: i32): bool {
  const side = facing(cross.flags);
  return refuse(refusal, priceOf(stop, side), priceOf(needed, side), priceOf(source, side));
}

/** The NBBO, for which the SBBO stands in for a strategy. */
export function referenceOf(instrument: Instrument, side: Side): i32 {
  return instrument.has(Option.complex) ? side.away : side.national;
}

export function limitRankOf(cross: CrossRecord): i32 {
  return rankOf(cross.limit, facing(cross.flags));
}

/** A legacy auto-match as principal may leave its stop to 6.74A(b)(1)(A)(ii). */
function derivesStop(instrument: Instrument, cross: CrossRecord): bool {
  return (
    instrument.follows(Rule.derivedStop) && (cross.flags & Flag.autoMatch) !== 0 && !cross.hasContra(Flag.solicited)
  );
}

/** The cross's stop, or `NONE` if there is none. */
export function stopOf(instrument: Instrument, cross: CrossRecord): i32 {
  if (cross.stop !== NO_PRICE) return rankOf(cross.stop, facing(cross.flags));
  if (!derivesStop(instrument, cross)) return NONE;
  const increment = instrument.auctionIncrement;
  const offer = referenceOf(instrument, instrument.sideOf(cross.flags).opposite);
  const stop = roundDown(min(offer - (isSmall(instrument, cross) ? increment : 0), limitRankOf(cross)), increment);
  const isPrice = priceOf(stop, facing(cross.flags)) > (instrument.has(Option.complex) ? NO_PRICE : 0);
  return isPrice ? stop : NONE;
}

function refusesAgainstNbbo(instrument: Instrument, cross: CrossRecord, stop: i32): bool {
  const side = instrument.sideOf(cross.flags);
  const bid = -referenceOf(instrument, side);
  const offer = referenceOf(instrument, side.opposite);
  const improved = offer - instrument.auctionIncrement;
  const mustImprove = isSmall(instrument, cross) && (!instrument.follows(Rule.pennyWideTest) || offer - CENT === bid);
  if (mustImprove && stop > improved) return refuseStop(Refusal.stopSmall, cross, stop, improved, offer);
  if (stop > offer && !(cross.flags & (Flag.iso | Flag.sweep)))
    return refuseStop(Refusal.stopNbbo, cross, stop, offer, offer);
  return false;
}

/** 21.22(b)(1) and (b)(3). */
function refusesAgainstLegs(instrument: Instrument, cross: CrossRecord, stop: i32): bool {
  const side = instrument.sideOf(cross.flags);
  const bid = -side.away;
  const offer = side.opposite.away;
  // 6.74A.07 protects only a customer who forms that side of the SBBO.
  const farCustomer = instrument.follows(Rule.syntheticStopTests) ? instrument.legCustomer : side.opposite.awayCustomer;
  if (side.awayCustomer && stop < bid + CENT) return refuseStop(Refusal.stopSbboCustomer, cross, stop, bid + CENT, bid);
  if (stop < bid) return refuseStop(Refusal.stopSbbo, cross, stop, bid, bid);
  if (farCustomer && stop > offer - CENT)
    return refuseStop(Refusal.stopOppositeCustomer, cross, stop, offer - CENT, offer);
  return stop > offer && refuseStop(Refusal.stopOppositeSbbo, cross, stop, offer, offer);
}

function refusesAgainstSameSide(instrument: Instrument, cross: CrossRecord, stop: i32): bool {
  const side = instrument.sideOf(cross.flags);
  const bid = -side.top;
  const anyoneMayJoin = instrument.follows(Rule.anyoneMayJoin);
  // 6.74A keeps the stop off a customer's price, but sets no distance from it.
  const improved = bid + (anyoneMayJoin ? CENT : instrument.auctionIncrement);
  if (side.hasCustomerAtTop)
    return stop < improved && refuseStop(Refusal.stopSameSideCustomer, cross, stop, improved, bid);
  const hasPriority = instrument.has(Option.customerOverlay) || !instrument.follows(Rule.joinNeedsOverlay);
  const needed = anyoneMayJoin || (cross.flags & Flag.customer && hasPriority) ? bid : improved;
  return stop < needed && refuseStop(Refusal.stopSameSide, cross, stop, needed, bid);
}

export function refusesAgainstLimit(instrument: Instrument, cross: CrossRecord, stop: i32): bool {
  if (stop === NONE) return refuse(derivesStop(instrument, cross) ? Refusal.noDerivedStop : Refusal.noStop);
  const limit = limitRankOf(cross);
  const refusal = isSmall(instrument, cross) ? Refusal.stopLimitSmall : Refusal.stopLimit;
  return stop > limit && refuseStop(refusal, cross, stop, limit, limit);
}

function refusesStop(instrument: Instrument, cross: CrossRecord, stop: i32): bool {
  const side = instrument.sideOf(cross.flags);
  if (refusesAgainstLimit(instrument, cross, stop)) return true;
  if (!instrument.follows(Rule.syntheticStopTests) && refusesAgainstNbbo(instrument, cross, stop)) return true;
  if (instrument.has(Option.complex)) {
    return refusesAgainstLegs(instrument, cross, stop) || refusesAgainstSameSide(instrument, cross, stop);
  }
  if (refusesAgainstSameSide(instrument, cross, stop)) return true;
  const bid = -side.national;
  if (stop < bid && bid <= side.opposite.national) return refuseStop(Refusal.stopThrough, cross, stop, bid, bid);
  const cannotRoute = (cross.flags & Flag.sweep) !== 0 && side.opposite.away < stop && side.opposite.awayQty === 0;
  return cannotRoute && refuseStop(Refusal.sweepSize, cross, stop, NONE, side.opposite.away);
}

/** Every test of an auction that turns only on what its sender can see. */
export function refusesAsAuction(instrument: Instrument, cross: CrossRecord, stop: i32): bool {
  return (
    refusesAuction(instrument, cross) ||
    refusesCrossedMarket(instrument, cross.flags) ||
    refusesStop(instrument, cross, stop)
  );
}
