import { CENT, MAX_PRICE } from "../../src/protocol/price.ts";
import { auctionIncrement, floorOf } from "./floor.ts";
import type { Auction, Market } from "./market.ts";
import { levels, matchAt, prevented, reach, wholeOnly } from "./matching.ts";
import { marketOrderCap } from "./price-checks.ts";
import { bound, synthetic } from "./sbbo.ts";
import { share } from "./shares.ts";
import {
  above,
  ascending,
  atOrAbove,
  highest,
  inTimeOrder,
  isCustomer,
  lowest,
  other,
  type Piece,
  roundedDown,
  sum,
  up,
} from "./terms.ts";
import { allocate, customersAt, fillAt, fillCustomersAt, isInitiators, offered, total, walk, whole } from "./walk.ts";

/** 6.74A.07: for a strategy the SBBO stands in for the NBBO. */
export const national = (m: Market, side) => (m.legs ? synthetic(m, side) : m.national(side));

/** The best of the responses, of which the stop is one. */
function bestResponse(m: Market, auction: Auction) {
  const live = auction.responses.filter(({ open, represents }) => open > 0 && represents?.open !== 0);
  const best = lowest(auction.side, auction.stop, ...live.map(({ price }) => price));
  return highest(auction.side, best, floorOf(m, auction));
}

const reaches = (m: Market, order: Piece, price?: number) =>
  price !== undefined && !above(order.side, price, order.price ?? marketOrderCap(m, order));
const bestAnywhere = (m: Market, side) => highest(side, national(m, side), m.best(side));

/** The paragraph of (b)(2) under which an incoming order or side of a quote ends the auction. */
export function legacyEnding(m: Market, auction: Auction, order: Piece) {
  const far = other(order.side);
  if (order.kind === "quote") {
    const rivals = m.resting(far).filter((each) => each.kind === "quote" && each.firm !== order.firm);
    return rivals.some((quote) => reaches(m, order, quote.price)) ? "6.74A(b)(2)(E)" : undefined;
  }
  const quote = bestAnywhere(m, far);
  if (reaches(m, order, quote) && (m.legs || quote === m.best(far))) return "6.74A(b)(2)(B)";
  const best = bestResponse(m, auction);
  if (order.side === auction.side) return reaches(m, order, best) ? "6.74A(b)(2)(B)" : undefined;
  return above(auction.side, best, order.price) ? "6.74A(b)(2)(C)" : undefined;
}

/** (b)(3)(D) and (E): the price at which the opposite order that ended the auction trades, if it can. */
export function midpointFor(m: Market, auction: Auction, order: Piece) {
  const { side, stop, agency } = auction;
  const marketable = reaches(m, order, bestAnywhere(m, side));
  const ends = bestResponse(m, auction) + (marketable ? bestAnywhere(m, side) : order.price);
  const midpoint = roundedDown(side, ends, 2 * auctionIncrement(m, auction.settings)) / 2;
  const price = lowest(side, stop, highest(side, midpoint, floorOf(m, auction), reach(m, order)));
  if (prevented(agency, order) || above(order.side, price, reach(m, order))) return undefined;
  return { price, rule: marketable ? "6.74A(b)(3)(D)" : "6.74A(b)(3)(E)" };
}

/** It comes after the customers at that price. */
export function tradeAtMidpoint(m: Market, auction: Auction, order: Piece, { price, rule }) {
  const { agency } = auction;
  const ahead = sum(customersAt(m, auction, price), (each) => (prevented(agency, each) ? 0 : each.shown));
  if (order.open === 0 || (wholeOnly(order) && order.open + ahead > agency.open)) return;
  fillCustomersAt(m, auction, price);
  const fills = share("priceTime", whole([order]), agency.open);
  allocate(m, auction, agency, price, fills, { step: "midpoint", rule, of: order.open });
}

/** What the responses still offer `taker` at `price` or better. */
function responsesAt(m: Market, auction: Auction, taker: Piece, price: number) {
  const willing = auction.responses.filter((each) => !above(auction.side, each.price, price));
  return offered(m, auction, inTimeOrder(willing.filter((each) => !prevented(taker, each))), price);
}

function fillFromResponses(m: Market, auction: Auction, taker: Piece, price: number, step: string, rule: string) {
  const claims = responsesAt(m, auction, taker, price);
  const fills = share(auction.settings.allocation, claims, taker.open);
  allocate(m, auction, taker, price, fills, { step, rule, of: total(claims) });
}

/** (b)(3)(I): the customers at our best bid, if the auction could otherwise trade at their price. In a series only. */
export function lockOf(m: Market, auction: Auction) {
  const { side, agency } = auction;
  const price = m.best(side);
  const customers = m.top(side).filter(isCustomer);
  if (m.legs || customers.length === 0 || floorOf(m, auction, true) !== price || price === auction.stop)
    return undefined;
  const needed = sum([agency, ...customers], (piece) => piece.open);
  return { price, customers, fillsBoth: total(responsesAt(m, auction, agency, price)) >= needed };
}

/** The walk, in which responses at a customer's bid trade there, or else first at the floor. */
export function walkUnderLegacy(m: Market, auction: Auction, floor?: number, before?: number) {
  const { side, stop, autoMatch, autoMatchLimit } = auction;
  const lock = before === undefined || above(side, before, floor) ? lockOf(m, auction) : undefined;
  if (lock?.fillsBoth) return walk(m, auction, lock.price, before, true);
  const mayShare = floor === stop || (autoMatch && !above(side, autoMatchLimit, floor));
  const locking = auction.responses.filter(
    (each) => each.open > 0 && atOrAbove(side, lock?.price, each.price) && !(mayShare && isInitiators(auction, each)),
  );
  if (locking.length > 0) {
    walk(m, auction, floor, floor);
    fillCustomersAt(m, auction, floor);
    fillAt(m, auction, lock.price, locking, floor, true);
  }
  walk(m, auction, floor, before);
}

export function fillLockedCustomers(m: Market, auction: Auction, { price, customers }) {
  for (const customer of customers) fillFromResponses(m, auction, customer, price, "lockedCustomer", "6.74A(b)(3)(I)");
}

/** What an order that must fill whole can count on: responses and book, short of a price where MTP may cut it. */
function assured(m: Market, auction: Auction, order: Piece, floor?: number) {
  const { side } = order;
  const cuts = (maker: Piece) =>
    prevented(order, maker) && order.mtp !== "cancelOldest" && (!maker.aon || maker.open <= order.open);
  const cut = levels(m, order).find(({ level }) => level.some(cuts));
  const limit = cut ? cut.price - up(side) : (reach(m, order) ?? up(side) * Infinity);
  if (above(side, floor, limit)) return 0;
  const makers = levels(m, order, limit).flatMap(({ level }) => level);
  const usable = makers.filter((maker) => !maker.aon && !prevented(order, maker));
  return total(responsesAt(m, auction, order, limit)) + total(whole(usable));
}

/** (b)(3)(K): what is left of the responses trades with the order that ended the auction, after the book's offers. */
export function tradeLeftovers(m: Market, auction: Auction, order: Piece, auctionFloor?: number) {
  const { side } = auction;
  const bid = roundedDown(other(side), bestAnywhere(m, side), CENT);
  const floor = highest(side, auctionFloor, bid, bound(m, side));
  if (floor > MAX_PRICE || (!m.legs && floor <= 0)) return;
  const limit = reach(m, order);
  if (order.postOnly || (wholeOnly(order) && assured(m, auction, order, floor) < order.open)) return;
  const prices = auction.responses.filter(({ open }) => open > 0).map(({ price }) => highest(side, price, floor));
  for (const price of ascending(side, prices).filter((each) => !above(side, each, limit))) {
    for (const booked of levels(m, order, price)) matchAt(m, order, booked.price, booked.level);
    m.refresh();
    fillFromResponses(m, auction, order, price, "leftover", "6.74A(b)(3)(K)");
  }
}
