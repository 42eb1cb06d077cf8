import { Flag, Option } from "../abi";
import { Instrument } from "../instrument";
import { CENT, roundDown } from "../rank";
import { Auction } from "./auction";

/** The least price at which the auction may trade, never above its stop: 5.37(c)(5)(B), 21.22(c)(5)(B) and (e). */
export function floorOf(instrument: Instrument, auction: Auction): i32 {
  const side = instrument.sideOf(auction.flags);
  let floor = -side.top;
  if (instrument.has(Option.complex)) {
    if (side.hasCustomerAtTop) floor += CENT;
    floor = max(max(floor, side.opposite.bound), auction.initialBid + (auction.is(Flag.marked) ? CENT : 0));
  } else if (!auction.is(Flag.iso | Flag.sweep)) {
    if (side.hasCustomerAtTop) floor += auction.increment;
    // An away bid may be finer than a cent, and trades are not.
    floor = max(floor, -roundDown(-auction.initialBid, CENT));
  }
  return min(floor, auction.stop);
}
