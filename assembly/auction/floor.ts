import { Flag, Option } from "../abi";
import { Side } from "../book/side";
import { Instrument } from "../instrument";
import { CENT, roundDown } from "../rank";
import { Auction } from "./auction";

/** The bound on booked complex orders. Where the initiator may trade, so may they: 21.22(e)(1)(A). */
export function boundOf(auction: Auction, offers: Side): i32 {
  return min(offers.bound, auction.stop);
}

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
