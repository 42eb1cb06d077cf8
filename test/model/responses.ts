import { cite, citeFor, textOf } from "./citations.ts";
import { isLegacy } from "./conclusion.ts";
import { auctionIncrement } from "./floor.ts";
import type { Auction, Market } from "./market.ts";
import { accept, newPiece } from "./orders.ts";
import { failedChecks, hasDerivedMarket } from "./price-checks.ts";
import { above, broken, other, type Piece, read, type Side, sum } from "./terms.ts";

/** What is wrong with a response at its price. It is asked again when the response is changed. */
export function responsePriceFaults(m: Market, auction: Auction, side: Side, price?: number) {
  if (price === undefined) return [];

  return [
    ...broken(
      [price % auctionIncrement(m, auction.settings) !== 0, citeFor(m, auction, "responseIncrement")],
      [hasDerivedMarket(m, auction.settings) && above(side, auction.initial[side], price), "6.53C.08(f)"],
    ),
    ...failedChecks(m, price, "response", auction.settings),
  ];
}

function legacyFaults(m: Market, auction: Auction, command, represented?: Piece) {
  const agent = command.represents !== undefined;
  const stacked = auction.responses.filter(({ firm, price }) => firm === command.firm && price === read(command.price));
  return broken(
    [!agent && !(m.appointed(command.firm) && command.capacity === "marketMaker"), "6.74A(b)(1)(D)"],
    [agent && !(command.qty <= represented?.open), "6.74A(b)(1)(E)"],
    [command.qty + sum(stacked, (each) => each.open) > auction.size, "6.74A(b)(1)(H)"],
  );
}

export function response(m: Market, command) {
  const reused = m.reuses(command.firm, command.id);
  const auction = m.auctions.find((each) => each.number === command.auction);
  if (!auction) return m.reject(command, [null, cite(textOf(m), "responder")]);
  const rule = (topic: string) => citeFor(m, auction, topic);
  const represents = m
    .top(other(auction.side))
    .find(({ kind, firm, id }) => kind === "order" && firm === command.firm && id === command.represents);
  const piece = { ...newPiece(m, "response", command), shown: command.qty, represents };
  const faults = [
    ...broken(
      [reused],
      [!textOf(m, auction.settings).startsWith("cboe") && command.firm === auction.agency.firm, rule("responder")],
      [command.side === auction.side, rule("responseSide")],
      [command.mtp && command.mtp !== "cancelNewest", rule("responseMtp")],
      [["ioc", "fok"].includes(command.tif), rule("responseTif")],
      [command.represents && !isLegacy(auction), rule("responder")],
    ),
    ...responsePriceFaults(m, auction, piece.side, piece.price),
    ...(isLegacy(auction) ? legacyFaults(m, auction, command, represents) : []),
  ];
  if (faults.length > 0) return m.reject(command, faults);
  accept(m, "response", command);
  auction.responses.push(piece);
}
