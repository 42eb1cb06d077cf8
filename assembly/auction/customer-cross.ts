// 5.37(f), 21.19(f), 21.22(f) and 6.74A.08: two customers cross at once, with no auction.
import { Option, Refusal, Rule } from "../abi";
import { Ladder } from "../book/ladder";
import { Side } from "../book/side";
import { Instrument } from "../instrument";
import { refuse } from "../output";
import { CENT, NONE } from "../rank";
import { CrossRecord, isOffIncrement } from "../records";
import { refusesIncrements } from "./eligibility";
import { referenceOf, refuseStop, refusesAgainstLimit } from "./stop-price";

function holdsCustomer(ladder: Ladder, rank: i32): bool {
  const level = rank % CENT === 0 ? ladder.levelAt(rank) : null;
  return level !== null && level.customers !== null;
}

/** Any resting customer counts, an all-or-none one too. */
function hasCustomerAt(side: Side, rank: i32): bool {
  return (side.top === rank && side.hasCustomerAtTop) || holdsCustomer(side.aon, rank);
}

export function isCustomerCross(instrument: Instrument, cross: CrossRecord, price: i32): bool {
  if (!instrument.has(Option.customerCross) || !cross.isBetweenCustomers) return false;
  if (!instrument.follows(Rule.lockedCrossIsAuctioned) || price === NONE) return true;
  // The bracketed 21.19(c)(3): a customer on the other side takes part in an auction instead.
  const side = instrument.sideOf(cross.flags);
  return !hasCustomerAt(side.opposite, price) || hasCustomerAt(side, -price);
}

function refusesOutside(refusal: Refusal, cross: CrossRecord, price: i32, bid: i32, offer: i32): bool {
  const passed = price < bid ? bid : offer;
  return (price < bid || price > offer) && refuseStop(refusal, cross, price, passed, passed);
}

export function refusesCustomerCross(instrument: Instrument, cross: CrossRecord, price: i32): bool {
  const side = instrument.sideOf(cross.flags);
  const opposite = side.opposite;
  if (refusesAgainstLimit(instrument, cross, price)) return true;
  if (instrument.follows(Rule.standardCrossIncrement)) {
    const tick = instrument.tickAt(cross.stop);
    if (isOffIncrement(cross.stop, tick)) return refuse(Refusal.customerCrossIncrement, cross.stop, tick);
  } else if (refusesIncrements(instrument, cross)) return true;
  const bid = -referenceOf(instrument, side);
  const offer = referenceOf(instrument, opposite);
  if (refusesOutside(Refusal.customerCrossMarket, cross, price, bid, offer)) return true;
  const inAnyLeg = instrument.legCustomer && instrument.follows(Rule.anyLegBarsCross);
  if ((price === bid && (inAnyLeg || side.awayCustomer)) || (price === offer && (inAnyLeg || opposite.awayCustomer))) {
    return refuseStop(Refusal.customerCrossLeg, cross, price, NONE, NONE);
  }
  if (refusesOutside(Refusal.customerCrossBook, cross, price, -side.top, opposite.top)) return true;
  const meetsCustomer = hasCustomerAt(side, -price) || hasCustomerAt(opposite, price);
  return meetsCustomer && refuseStop(Refusal.customerCrossCustomer, cross, price, NONE, NONE);
}
