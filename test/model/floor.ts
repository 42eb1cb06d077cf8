import { CENT } from "../../src/protocol/price.ts";
import { textOf } from "./citations.ts";
import type { Auction, Market } from "./market.ts";
import { bound } from "./sbbo.ts";
import { highest, lowest, other, raised, read, roundedDown } from "./terms.ts";

/** The auction increment. Only the Cboe texts let a class choose it. */
export function auctionIncrement(m: Market, settings = m.settings) {
  return textOf(m, settings).startsWith("cboe") ? read(settings.aim.increment) : CENT;
}

/** For a buy, the lowest price at which the auction may trade: 5.37(c)(5)(B), 21.22(c)(5)(B). */
export function floorOf(m: Market, auction: Auction, joinCustomer = false) {
  const { side, initial, sweep } = auction;
  const offCustomer = m.customerAtTop(side) && !sweep && !joinCustomer;
  const own = raised(side, m.best(side), offCustomer ? (m.legs ? CENT : auctionIncrement(m, auction.settings)) : 0);
  const first = sweep
    ? undefined
    : raised(side, roundedDown(other(side), initial[side], CENT), initial.legCustomer ? CENT : 0);
  const floor = highest(side, own, first, bound(m, side));
  return floor === undefined ? undefined : lowest(side, floor, auction.stop);
}
