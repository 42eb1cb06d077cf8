// 5.37(f), 21.19(f), 21.22(f) and 6.74A.08: two customers cross at once, with no auction.
import { NO_PRICE, Option, Refusal, Rule } from "../abi";
import { Ladder } from "../book/ladder";
import { Side } from "../book/side";
import { Instrument } from "../instrument";
import { refuse, retractRefusal } from "../output";
import { CENT, NONE } from "../rank";
import { CrossRecord, isOffIncrement } from "../records";
import { refusesIncrements } from "./eligibility";
import { referenceOf, refuseStop, refusesAgainstLimit, refusesAsAuction } from "./stop-price";

function holdsCustomer(ladder: Ladder, rank: i32): bool {
  const level = rank % CENT === 0 ? ladder.levelAt(rank) : null;
  return level !== null && level.customers !== null;
}

function showsCustomerAt(side: Side, rank: i32): bool {
  return side.top === rank && side.hasCustomerAtTop;
}

/** Any resting customer counts, an all-or-none one too. */
function hasCustomerAt(side: Side, rank: i32): bool {
  return showsCustomerAt(side, rank) || holdsCustomer(side.aon, rank);
}

export function isCustomerCross(instrument: Instrument, cross: CrossRecord): bool {
  return cross.stop !== NO_PRICE && instrument.has(Option.customerCross) && cross.isBetweenCustomers;
}

/** The bracketed 21.19(c)(3): a customer on the other side takes part in an auction instead. */
export function isAuctioned(instrument: Instrument, cross: CrossRecord, price: i32): bool {
  return (
    instrument.follows(Rule.lockedCrossIsAuctioned) && hasCustomerAt(instrument.sideOf(cross.flags).opposite, price)
  );
}

function refusesOutside(refusal: Refusal, cross: CrossRecord, price: i32, bid: i32, offer: i32): bool {
  const passed = price < bid ? bid : offer;
  return (price < bid || price > offer) && refuseStop(refusal, cross, price, passed, passed);
}

function refusesPrice(instrument: Instrument, cross: CrossRecord, price: i32): bool {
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
  return refusesOutside(Refusal.customerCrossBook, cross, price, -side.top, opposite.top);
}

/** Whatever a hidden customer's order has a part in is tested last, and has one answer. */
export function refusesCustomerCross(instrument: Instrument, cross: CrossRecord, price: i32): bool {
  const side = instrument.sideOf(cross.flags);
  let isBarred = hasCustomerAt(side, -price);
  if (!isAuctioned(instrument, cross, price)) {
    if (refusesPrice(instrument, cross, price)) return true;
    isBarred = isBarred || hasCustomerAt(side.opposite, price);
  } else if (showsCustomerAt(side.opposite, price)) {
    if (refusesAsAuction(instrument, cross, price)) return true;
  } else if (refusesPrice(instrument, cross, price)) return true;
  else if (refusesAsAuction(instrument, cross, price)) {
    retractRefusal();
    isBarred = true;
  }
  return isBarred && refuseStop(Refusal.customerCrossCustomer, cross, price, NONE, NONE);
}
