// 6.74A(b)(3)(F) to (H): the turns in which the interest at one price trades, after customers and the initiator's share.
import { Flag, Mark, Step } from "../abi";
import { plan } from "../allocation/plan";
import { fromReserve, reserveIn } from "../allocation/steps";
import { Order } from "../book/order";
import { OrderList } from "../book/order-list";
import { Instrument } from "../instrument";
import { newVector } from "../memory/vector";
import { Auction } from "./auction";
import { allotRest, group, pieces } from "./participants";
import { settle } from "./settle";

enum Turn {
  unchanged = 1 << 0,
  response = 1 << 1,
  later = 1 << 2,
  own = 1 << 3,
  others = unchanged | response | later,
}

const standing = newVector<Order>();
const nobody = newVector<Order>();

function turnOf(auction: Auction, piece: Order, marks: i32): Turn {
  // The initiator has had its share, and the rest goes to "interests other than" its own.
  if (marks & Mark.final && auction.isInitiators(piece)) return Turn.own;
  if (piece.is(Flag.response)) return Turn.response;
  return piece.time < auction.time ? Turn.unchanged : Turn.later;
}

function choose(auction: Auction, turns: Turn, marks: i32): void {
  pieces.clear();
  for (let i = 0; i < standing.length; i++) {
    if (turnOf(auction, standing.at(i), marks) & turns) pieces.push(standing.at(i));
  }
}

function giveDisplayed(instrument: Instrument, auction: Auction, turns: Turn, marks: i32): void {
  if (plan.left === 0) return;
  choose(auction, turns, marks);
  const step = turns === Turn.unchanged ? Step.unchanged : auction.base;
  const responseCap = turns === Turn.response ? plan.left : auction.qty;
  group(auction, instrument.sideOf(auction.flags).opposite, plan.rank, responseCap);
  settle(instrument, auction, step, allotRest(auction, step), marks);
}

function giveReserve(instrument: Instrument, auction: Auction, customers: OrderList, turns: Turn, marks: i32): void {
  if (plan.left === 0) return;
  choose(auction, turns, marks);
  const reserve = reserveIn(customers) + reserveIn(pieces);
  fromReserve(customers, pieces);
  settle(instrument, auction, Step.reserve, reserve, marks);
}

/** Allocates among `pieces`, and the reserve size of `customers`. */
export function giveInTurns(instrument: Instrument, auction: Auction, customers: OrderList, marks: i32): void {
  standing.clear();
  for (let i = 0; i < pieces.length; i++) standing.push(pieces.at(i));
  if (marks & Mark.unimproved && !(marks & Mark.lockedResponses)) {
    giveDisplayed(instrument, auction, Turn.unchanged, marks);
    giveDisplayed(instrument, auction, Turn.response, marks | Mark.responses);
    giveDisplayed(instrument, auction, Turn.later, marks | Mark.laterOrders);
  } else giveDisplayed(instrument, auction, Turn.others, marks);
  giveReserve(instrument, auction, customers, Turn.others, marks);
  giveDisplayed(instrument, auction, Turn.own, marks | Mark.initiatingFirm);
  giveReserve(instrument, auction, nobody, Turn.own, marks | Mark.initiatingFirm);
}
