import { MAX_QTY } from "../../src/protocol/fields.ts";
import { MAX_PRICE } from "../../src/protocol/price.ts";
import { cite, textOf } from "./citations.ts";
import { isLegacy } from "./conclusion.ts";
import { allCustomers, auctionFaults, customerAt, customerCrossFaults, isSmall, pairFaults } from "./cross-checks.ts";
import { auctionIncrement } from "./floor.ts";
import { national } from "./legacy.ts";
import type { Auction, Market } from "./market.ts";
import { levels, matchAt } from "./matching.ts";
import { accept, admit, bookFaults, newPiece } from "./orders.ts";
import { failedChecks, hasDerivedMarket } from "./price-checks.ts";
import { bound, customerInAnyLeg } from "./sbbo.ts";
import {
  above,
  broken,
  firmsOf,
  flag,
  highest,
  isCustomer,
  lowest,
  other,
  type Piece,
  party,
  raised,
  read,
  roundedDown,
  spell,
  sum,
} from "./terms.ts";
import { route, trade } from "./trades.ts";

function stopOf(m: Market, cross) {
  const { side } = cross;
  const far = national(m, other(side));
  // 6.53C.08(f): a marketable contra is capped. Two customers cross at their own price or not at all.
  const isCapped = hasDerivedMarket(m) && !(allCustomers(cross) && m.settings.aim.customerCross);
  if (cross.stop !== undefined) return highest(side, read(cross.stop), isCapped ? bound(m, side) : undefined);
  if (!isLegacy(m) || !cross.autoMatch) return undefined;
  // 6.74A(b)(1)(A)(ii)
  const tick = auctionIncrement(m);
  const stop = roundedDown(
    side,
    lowest(side, raised(side, far, isSmall(m, cross.qty) ? -tick : 0), read(cross.limit)),
    tick,
  );
  return (m.legs || stop > 0) && Math.abs(stop) <= MAX_PRICE ? stop : undefined;
}

/** Sweep and AIM: all that is better than the stop, in price order, the book first at one price. */
function sweep(m: Market, agency: Piece, stop: number) {
  const { side } = agency;
  const away = m.awayPrice(other(side));
  const reason = { step: "sweep", rule: cite(textOf(m), "sweep"), initiator: agency.firm };
  const book = levels(m, agency, stop).filter(({ price }) => price !== stop);
  const take = (some) => {
    for (const { price, level } of some) matchAt(m, agency, price, level, reason);
  };
  take(book.filter(({ price }) => !above(side, price, away)));
  if (above(side, stop, away) && agency.open > 0) {
    const qty = Math.min(agency.open, side === "buy" ? m.away.askQty : m.away.bidQty);
    agency.open -= qty;
    route(m, agency, { side, price: spell(away), qty });
  }
  take(book.filter(({ price }) => above(side, price, away)));
  m.refresh();
}

/** 5.37(e)(4): each firm's displayed size at the Initial NBO, customers aside. */
function priorityOrders(m: Market, side) {
  if (!m.settings.aim.priorityOrders || m.legs || isLegacy(m) || m.best(side) !== m.national(side)) return [];
  const pieces = m.top(side).filter((piece) => !isCustomer(piece));
  return firmsOf(pieces).map((firm) => ({
    firm,
    qty: Math.min(
      MAX_QTY,
      sum(pieces, (piece) => (piece.firm === firm ? piece.shown : 0)),
    ),
  }));
}

function start(m: Market, cross, agency: Piece, contras: Piece[], stop: number) {
  const { side } = agency;
  const text = textOf(m);
  const initial = { buy: national(m, "buy"), sell: national(m, "sell"), legCustomer: m.legs && customerInAnyLeg(m) };
  const priority = priorityOrders(m, other(side));
  if (cross.sweep === "sweep") sweep(m, agency, stop);
  if (agency.open === 0) {
    for (const contra of contras) m.cancel(contra, "unfilled");
    return;
  }
  const auction: Auction = {
    number: ++m.auctionCount,
    agency,
    contras,
    responses: [],
    side,
    stop,
    size: agency.open,
    time: ++m.clock,
    endsAt: Math.max(m.now + m.settings.aim.periodMs, ...m.auctions.map(({ endsAt }) => endsAt)),
    settings: m.settings,
    autoMatch: cross.autoMatch,
    autoMatchLimit: read(cross.autoMatchLimit),
    lastPriority: cross.lastPriority && !(text === "edgx-bam" && allCustomers(cross)),
    sweep: cross.sweep,
    initial,
    disseminated: isLegacy(m) ? m.best(other(side)) : undefined,
    priority,
  };
  m.auctions.push(auction);
  const notice = { auction: auction.number, side, qty: auction.size, endsAt: auction.endsAt };
  m.emit("auctionTerms", {
    ...notice,
    ...party(agency),
    stop: spell(stop),
    rulebook: m.settings.rulebook,
    autoMatch: flag(cross.autoMatch),
    autoMatchLimit: cross.autoMatchLimit,
    lastPriority: flag(auction.lastPriority),
    sweep: cross.sweep,
    initial: { bid: spell(initial.buy), ask: spell(initial.sell), legCustomer: flag(initial.legCustomer) },
    disseminated: spell(auction.disseminated),
    priorityOrders: priority.length > 0 ? priority : undefined,
  });
  // (c)(2) of each text says what its notice holds.
  m.emit("auctionStarted", {
    ...notice,
    price: text.startsWith("cboe") ? undefined : spell(stop),
    capacity: text === "complex" ? agency.capacity : undefined,
  });
}

function crossesAtOnce(m: Market, cross, stop: number) {
  // BAM (c)(3)
  const far = other(cross.side);
  const locks = (order: Piece) => isCustomer(order) && order.price === stop && (order.aon || stop === m.best(far));
  const joined = textOf(m) === "edgx-bam" && m.resting(far).some(locks) && !customerAt(m, cross.side, stop);
  return cross.stop !== undefined && allCustomers(cross) && m.settings.aim.customerCross && !joined;
}

export function cross(m: Market, command) {
  const { firm, id, side, qty, capacity, mtp, account } = command;
  const stop = stopOf(m, command);
  const own = { firm, id, side, qty, capacity, mtp, account, price: command.limit };
  const agency = newPiece(m, "agency", own);
  const others = command.contras.map((contra) => ({
    ...contra,
    firm: contra.firm ?? firm,
    sender: (contra.firm ?? firm) === firm ? undefined : firm,
    side: other(side),
    price: spell(stop),
  }));
  const reused = m.reuses(firm, ...[own, ...others].map((each) => each.id));
  const atOnce = crossesAtOnce(m, command, stop);
  // 6.74A.09: a retained order must be fit for the book.
  const unfit = [
    ...broken(
      [reused],
      [!m.trading],
      [hasDerivedMarket(m) && above(side, national(m, side), agency.price), "6.53C.08(f)"],
    ),
    ...(command.retain ? bookFaults(m, agency).map((rule) => rule ?? "6.74A.09") : []),
  ];
  unfit.push(...failedChecks(m, agency.price));
  const faults = [
    ...unfit,
    ...failedChecks(m, stop),
    ...broken([hasDerivedMarket(m) && above(side, stop, national(m, other(side))), "6.53C.08(f)"]),
    ...pairFaults(m, command, stop),
    ...(atOnce ? customerCrossFaults(m, command, stop) : auctionFaults(m, command, stop)),
  ];
  if (faults.length > 0) {
    const retained = command.retain && isLegacy(m) && !command.postOnly && unfit.length === 0;
    for (const each of retained ? others : [own, ...others]) m.reject(each, faults);
    if (retained) admit(m, own);
    return;
  }
  accept(m, "agency", own);
  for (const contra of others) accept(m, "contra", contra);
  const contras = others.map((contra) => newPiece(m, "contra", contra));
  if (!atOnce) return start(m, command, agency, contras, stop);
  const reason = { step: "customerCross", rule: cite(textOf(m), "customerCross"), initiator: firm };
  for (const contra of contras) trade(m, agency, contra, stop, contra.open, reason);
}
