import { MAX_QTY } from "../../src/protocol/fields.ts";
import { cite, textOf } from "./citations.ts";
import { isLegacy } from "./conclusion.ts";
import { allCustomers } from "./cross-checks.ts";
import { national } from "./legacy.ts";
import type { Auction, Market } from "./market.ts";
import { levels, matchAt } from "./matching.ts";
import { customerInAnyLeg } from "./sbbo.ts";
import { above, atOrAbove, firmsOf, flag, isCustomer, other, type Piece, party, read, spell, sum } from "./terms.ts";
import { reportRoute, route } from "./trades.ts";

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

export const electionsOf = ({ autoMatch, autoMatchLimit, lastPriority }) => ({
  autoMatch: flag(autoMatch),
  autoMatchLimit,
  lastPriority: flag(lastPriority),
});

/** What an auction remembers of the market. */
const marketFor = (m: Market, side) => ({
  initial: { buy: national(m, "buy"), sell: national(m, "sell"), legCustomer: m.legs && customerInAnyLeg(m) },
  priority: priorityOrders(m, other(side)),
});

export function start(m: Market, cross, agency: Piece, contras: Piece[], stop: number) {
  const before = marketFor(m, agency.side);
  if (cross.sweep === "sweep") sweep(m, agency, stop);
  if (agency.open > 0) return open(m, cross, agency, contras, stop, before);
  const sent = m.routes.find(({ order }) => order === agency);
  if (!sent) {
    for (const contra of contras) m.cancel(contra, "unfilled");
    return;
  }
  const endsAt = m.now + m.settings.aim.periodMs;
  m.bound.push({ cross, agency, contras, stop, endsAt, settings: m.settings });
  const terms = { route: sent.route, side: agency.side, qty: sent.qty, stop: spell(stop), endsAt };
  m.emit("contrasBound", { ...party(agency), ...terms, ...electionsOf(cross) });
}

/** Cancels the bound contras of each sweep that `test` holds of. */
export function unbind(m: Market, reason: string, test = (_) => true) {
  for (const { contras } of m.bound.filter(test)) for (const contra of contras) m.cancel(contra, reason);
  m.bound = m.bound.filter((each) => !test(each));
}

/** Routed contracts that come back rejoin the auction, or start it if the contras are bound, or else are cancelled. */
export function routeReport(m: Market, report) {
  const agency = reportRoute(m, report);
  if (!agency || m.auctions.some((auction) => auction.agency === agency)) return;
  const { side } = agency;
  const waiting = m.bound.find((each) => each.agency === agency);
  const wouldHaveEnded = (m.customerAtTop(side) ? atOrAbove : above)(side, m.best(side), waiting?.stop);
  if (!waiting || agency.open === 0 || wouldHaveEnded) {
    m.cancel(agency, "routeReturned");
    return unbind(m, "unfilled", (each) => each === waiting);
  }
  m.bound = m.bound.filter((each) => each !== waiting);
  const { settings } = m;
  m.settings = waiting.settings;
  open(m, waiting.cross, agency, waiting.contras, waiting.stop, marketFor(m, side));
  m.settings = settings;
}

function open(m: Market, cross, agency: Piece, contras: Piece[], stop: number, { initial, priority }) {
  const { side } = agency;
  const text = textOf(m);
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
