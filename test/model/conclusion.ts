import { citeFor } from "./citations.ts";
import { floorOf } from "./floor.ts";
import {
  fillLockedCustomers,
  legacyEnding,
  lockOf,
  midpointFor,
  tradeAtMidpoint,
  tradeLeftovers,
  walkUnderLegacy,
} from "./legacy.ts";
import type { Auction, Market } from "./market.ts";
import { enter } from "./matching.ts";

import { above, atOrAbove, inTimeOrder, isCustomer, type Piece, party } from "./terms.ts";
import { walk } from "./walk.ts";

export const isLegacy = ({ settings }: Auction | Market) => settings.rulebook === "cboe-legacy";

function execute(m: Market, auction: Auction, by?: Piece) {
  const floor = floorOf(m, auction);
  if (!isLegacy(auction)) return walk(m, auction, floor);
  const order = by?.kind === "order" ? by : undefined;
  const midpoint = order && order.side !== auction.side && midpointFor(m, auction, order);
  if (midpoint) {
    walkUnderLegacy(m, auction, floor, midpoint.price);
    tradeAtMidpoint(m, auction, order, midpoint);
  }
  walkUnderLegacy(m, auction, floor);
  const lock = lockOf(m, auction);
  if (lock) fillLockedCustomers(m, auction, lock);
  m.refresh();
  if (order?.side === auction.side) tradeLeftovers(m, auction, order, floor);
}

export function conclude(m: Market, auction: Auction, reason: string, rule = citeFor(m, auction, reason), by?: Piece) {
  // 5.37(d)(1)(E). 6.74A(b)(2) has no such exception.
  const executes = reason === "halt" ? isLegacy(auction) : reason !== "legUnavailable";
  if (executes) execute(m, auction, by);
  m.refresh();
  for (const piece of [auction.agency, ...auction.contras, ...inTimeOrder(auction.responses)]) {
    m.cancel(piece, executes ? "auctionEnded" : reason);
  }
  m.auctions = m.auctions.filter((each) => each !== auction);
  m.emit("auctionEnded", { auction: auction.number, reason, rule, by: by && party(by) });
}

/** 5.37(d)(1)(B) and (C): only interest that would rest ends an auction. */
function ending(m: Market, auction: Auction, order: Piece, replaced: Piece[]) {
  if (isLegacy(auction)) return legacyEnding(m, auction, order);
  if (order.side !== auction.side) return undefined;
  const rests = m.imagine([order], () => {
    for (const old of replaced) m.lift(old);
    return enter(m, order);
  });
  if (!rests) return undefined;
  const price = m.priceOf(order);
  if (isCustomer(order)) {
    return atOrAbove(order.side, price, auction.stop) ? citeFor(m, auction, "customerEnds") : undefined;
  }
  return !order.aon && above(order.side, price, auction.stop) ? citeFor(m, auction, "orderEnds") : undefined;
}

/** Ends the auctions that incoming interest ends, judged together on the book as it stands. */
export function endAuctionsFor(m: Market, incoming: Piece[], replaced: Piece[] = [], among = (_: Auction) => true) {
  const endings = m.auctions.filter(among).map((auction) => {
    const causes = incoming.map((order) => ({ auction, order, rule: ending(m, auction, order, replaced) }));
    return causes.find((cause) => cause.rule);
  });
  for (const { auction, order, rule } of endings.filter(Boolean)) conclude(m, auction, "order", rule, order);
}

/** Ends every auction, if `phase` is one in which nothing trades. */
export function endAuctionsAt(m: Market, phase: string) {
  const reason = { closed: "close", halted: "halt", preOpen: "halt" }[phase];
  if (reason) for (const auction of m.auctions) conclude(m, auction, reason);
}
