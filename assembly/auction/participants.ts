// The non-customer orders, quotes and responses at one price ("pieces"), grouped into those who share there.
// A participant is a firm, capped at the Agency Order's size (5.37(c)(5)(C), (D)), or under 6.74A one piece.
import { Flag, GONE, Rule, Step } from "../abi";
import { plan } from "../allocation/plan";
import { divide, shares, sizes } from "../allocation/pro-rata";
import { Order } from "../book/order";
import { orderOf } from "../book/order-index";
import { Side } from "../book/side";
import { newVector } from "../memory/vector";
import { Auction } from "./auction";
import { firms } from "./firm-table";
import { boundOf } from "./floor";

/** In time order. The caller fills it. */
export const pieces = newVector<Order>();
const available = newVector<i32>();
const ownerOf = newVector<i32>();
/** The same participant's next piece, or -1. */
const nextPiece = newVector<i32>();

const firstPiece = newVector<i32>();
const lastPiece = newVector<i32>();
/** What each participant has left. */
const capped = newVector<i32>();

/** An agent's response adds size only where it beats its booked order, and never more than that order has. */
function representedSize(index: i32, bound: i32, floor: i32): i32 {
  const response = pieces.at(index);
  if (response.named === GONE) return 0;
  const order = orderOf(response.named);
  if (max(max(order.rank, bound), floor) <= max(response.rank, floor)) return 0;
  let unclaimed = order.open;
  for (let i = 0; i < index; i++) {
    if (pieces.at(i).is(Flag.response) && pieces.at(i).named === response.named) unclaimed -= available.at(i);
  }
  return min(response.open, unclaimed);
}

/** Under 6.74A `firms` counts each firm's responses, so that several get no further past `cap` than one would. */
function capResponse(piece: Order, size: i32, cap: i32): i32 {
  const before = max(firms.get(piece.firm), 0);
  const counted = piece.is(Flag.response) ? min(size, cap - before) : 0;
  firms.set(piece.firm, before + counted);
  return piece.is(Flag.response) ? counted : size;
}

/** Groups `pieces`, and gives their size after the caps. `responseCap` is for 6.74A(b)(1)(H) and (b)(3)(H). */
export function group(auction: Auction, offers: Side, floor: i32, responseCap: i32): i64 {
  const byPiece = auction.follows(Rule.byPiece);
  const count = pieces.length;
  available.resize(count);
  ownerOf.resize(count);
  nextPiece.resize(count);
  firstPiece.clear();
  lastPiece.clear();
  capped.clear();
  firms.clear();
  let total: i64 = 0;
  for (let i = 0; i < count; i++) {
    const piece = pieces.at(i);
    let size = piece.shown;
    if (piece.is(Flag.response)) size = piece.named ? representedSize(i, boundOf(auction, offers), floor) : piece.open;
    if (byPiece && size > 0) size = capResponse(piece, size, responseCap);
    let owner = byPiece ? -1 : firms.get(piece.firm);
    if (owner < 0) {
      owner = capped.length;
      firstPiece.push(i);
      lastPiece.push(i);
      capped.push(0);
      if (size > 0 && !byPiece) firms.set(piece.firm, owner);
    } else {
      nextPiece.set(lastPiece.at(owner), i);
      lastPiece.set(owner, i);
    }
    available.set(i, size);
    ownerOf.set(i, owner);
    nextPiece.set(i, -1);
    const counted = min(size, auction.qty - capped.at(owner));
    capped.set(owner, capped.at(owner) + counted);
    total += counted;
  }
  return total;
}

export function rivalsOf(auction: Auction): i32 {
  if (auction.follows(Rule.piecesAreRivals)) return pieces.length;
  return firms.count - i32(firms.get(auction.agency.firm) >= 0);
}

function givePiece(index: i32, qty: i32, step: Step): i32 {
  const given = plan.give(pieces.at(index), min(qty, available.at(index)), step);
  const owner = ownerOf.at(index);
  available.set(index, available.at(index) - given);
  capped.set(owner, capped.at(owner) - given);
  return given;
}

/** Runs the base algorithm on the claims in `sizes`, one for each participant. Gives their sum. */
function allot(auction: Auction, step: Step): i64 {
  let total: i64 = 0;
  for (let owner = 0; owner < sizes.length; owner++) total += sizes.at(owner);
  if (total === 0) return 0;
  if (auction.isProRata) {
    divide(plan.left, total);
    for (let owner = 0; owner < sizes.length; owner++) {
      let share = shares.at(owner);
      for (let i = firstPiece.at(owner); share > 0; i = nextPiece.at(i)) share -= givePiece(i, share, step);
    }
    return total;
  }
  for (let i = 0; i < pieces.length && plan.left > 0; i++) {
    const owner = ownerOf.at(i);
    sizes.set(owner, sizes.at(owner) - givePiece(i, sizes.at(owner), step));
  }
  return total;
}

/** 5.37(e)(4): a firm's priority size covers any of its interest, afresh at each price. */
export function allotPriorityOrders(auction: Auction): i64 {
  sizes.resize(capped.length);
  memory.fill(sizes.data, 0, usize(sizes.length) << 2);
  for (let entry = auction.priorityOrders; entry; entry = entry!.next) {
    const owner = firms.get(entry.firm);
    if (owner >= 0) sizes.set(owner, min(entry.qty, capped.at(owner)));
  }
  return allot(auction, Step.priorityOrder);
}

/** All that the participants have left. */
export function allotRest(auction: Auction, step: Step): i64 {
  sizes.resize(capped.length);
  memory.copy(sizes.data, capped.data, usize(capped.length) << 2);
  return allot(auction, step);
}
