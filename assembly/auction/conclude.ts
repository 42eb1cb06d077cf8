import { Ending, Flag, Reason, Rule } from "../abi";
import { refreshReserves } from "../allocation/plan";
import { cancel } from "../book/changes";
import { Order } from "../book/order";
import { Instrument } from "../instrument";
import { NONE } from "../rank";
import { Auction, closeAuction } from "./auction";
import { floorOf } from "./floor";
import { fillFromLeftovers } from "./leftovers";
import { fillLockedCustomers, walkFromLock } from "./locked-customers";
import { midpointOf, tradeAtMidpoint } from "./unrelated-orders";

export function cancelPair(instrument: Instrument, agency: Order, reason: Reason): void {
  if (agency.open > 0) cancel(instrument, agency, agency.open, reason);
  for (let contra = agency.next; contra; contra = contra!.next) {
    if (contra.open > 0) cancel(instrument, contra, contra.open, reason);
  }
}

function execute(instrument: Instrument, auction: Auction, unrelated: Order | null): void {
  const floor = floorOf(instrument, auction);
  const isOpposite = unrelated !== null && ((unrelated.flags ^ auction.flags) & Flag.sell) !== 0;
  const midpoint = unrelated && isOpposite ? midpointOf(instrument, auction, unrelated, floor) : NONE;
  if (unrelated && midpoint !== NONE) {
    walkFromLock(instrument, auction, floor, midpoint - 1);
    tradeAtMidpoint(instrument, auction, unrelated, midpoint);
  }
  walkFromLock(instrument, auction, floor, auction.stop);
  fillLockedCustomers(instrument, auction);
  refreshReserves(instrument);
  if (unrelated && !isOpposite) fillFromLeftovers(instrument, auction, unrelated, floor);
}

/** Ends an auction. `by` is the key of what ended it, and `unrelated` that order if it takes part. */
export function conclude(
  instrument: Instrument,
  auction: Auction,
  ending: Ending,
  by: i32,
  unrelated: Order | null,
): void {
  let reason = Reason.auctionEnded;
  if (ending === Ending.legUnavailable) reason = Reason.legUnavailable;
  else if (ending === Ending.lateHalt || (ending === Ending.halt && !auction.follows(Rule.haltExecutes)))
    reason = Reason.halt;
  else execute(instrument, auction, unrelated);
  cancelPair(instrument, auction.agency, reason);
  // 5.37(e)(6)
  for (let response = auction.responses; response; response = auction.responses) {
    cancel(instrument, response, response.open, reason);
  }
  closeAuction(instrument, auction, ending, by);
}
