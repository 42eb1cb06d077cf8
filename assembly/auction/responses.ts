// 5.37(c)(5) and 6.74A(b)(1). A price worse than the stop is no fault: refusing it would give the stop away.
import { Flag, MTP_MASK, MTP_SHIFT, Mtp, NOBODY, Refusal, Rule } from "../abi";
import { accept } from "../book/changes";
import { Order } from "../book/order";
import { findOrder } from "../book/order-index";
import { Instrument } from "../instrument";
import { judge, refuse } from "../output";
import { isOffIncrement, OrderRecord } from "../records";
import { Auction } from "./auction";

function refusesIncrement(auction: Auction, price: i32): bool {
  return isOffIncrement(price, auction.increment) && refuse(Refusal.responseIncrement, price, auction.increment);
}

/** 6.74A(b)(1)(E): the order must be displayed at the top of the book, on the response's side. */
function refusesAgent(instrument: Instrument, record: OrderRecord): bool {
  const order = findOrder(record.named);
  const side = instrument.sideOf(record.flags);
  if (!order || order.shown === 0 || instrument.sideOf(order.flags) !== side || order.rank > side.top) {
    return refuse(Refusal.represents, record.qty, 0);
  }
  return record.qty > order.open && refuse(Refusal.represents, record.qty, order.open);
}

/** The size of the firm's responses at the new one's price, which counts toward the cap of 6.74A(b)(1)(H). */
function standingAt(auction: Auction, record: OrderRecord): i32 {
  let size = 0;
  for (let response = auction.responses; response; response = response!.next) {
    if (response.firm === record.firm && response.price === record.price) size += response.open;
  }
  return size;
}

function refusesResponder(instrument: Instrument, auction: Auction, record: OrderRecord): bool {
  if (record.firm === auction.agency.firm && !auction.follows(Rule.initiatorMayRespond))
    return refuse(Refusal.ownAuction);
  if (!auction.follows(Rule.makersAndAgentsRespond)) return record.named !== NOBODY && refuse(Refusal.noAgents);
  const standing = standingAt(auction, record);
  if (standing + record.qty > auction.qty) return refuse(Refusal.responseSize, record.qty, auction.qty, standing);
  if (record.named !== NOBODY) return refusesAgent(instrument, record);
  return !(record.flags & Flag.appointed && record.flags & Flag.marketMaker) && refuse(Refusal.responder);
}

function refusesResponse(instrument: Instrument, auction: Auction | null, record: OrderRecord): bool {
  judge(record.key, auction ? auction.number : 0);
  if (!auction) return refuse(Refusal.unknownAuction, record.auction, i32(record.auction <= instrument.lastAuction));
  if (!((record.flags ^ auction.flags) & Flag.sell)) return refuse(Refusal.responseSide);
  if (refusesIncrement(auction, record.price)) return true;
  if (record.flags & (Flag.ioc | Flag.fok)) return refuse(Refusal.responseTif);
  if ((record.flags & MTP_MASK) >> MTP_SHIFT > Mtp.cancelNewest) return refuse(Refusal.responseMtp);
  return refusesResponder(instrument, auction, record);
}

export function submitResponse(instrument: Instrument, record: OrderRecord): void {
  const auction = instrument.auctionNumbered(record.auction);
  if (refusesResponse(instrument, auction, record)) return;
  const flags = record.flags | Flag.response;
  accept(instrument, flags, record.key, record.firm, record.price, record.qty, 0, record.named, auction);
}

export function refusesResponseChange(response: Order, price: i32): bool {
  const auction = changetype<Auction>(response.auction);
  return auction.follows(Rule.fixedResponses) ? refuse(Refusal.responseFixed) : refusesIncrement(auction, price);
}
