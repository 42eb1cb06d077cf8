import { kindOf } from "../../src/protocol/symbol.ts";
import type { Market } from "./market.ts";
import { above, other, type Piece, party, read, spell } from "./terms.ts";

export interface Reason {
  step: string;
  rule: string;
  auction?: number;
  initiator?: string;
}

export function trade(m: Market, taker: Piece, maker: Piece, price: number, qty: number, reason: Reason) {
  if (qty === 0) return;
  for (const piece of [taker, maker]) {
    piece.open -= qty;
    piece.filled += qty;
    piece.shown = Math.max(0, piece.shown - qty);
  }
  m.emit("trade", {
    price: spell(price),
    qty,
    tradeId: `${m.symbol}-${++m.tradeCount}`,
    [taker.side]: party(taker),
    [maker.side]: { ...party(maker), sender: maker.sender },
    aggressor: taker.side,
    ...reason,
    legs: m.legs && m.legPricesOf(m.seq + 1),
    legMarkets: m.legs && m.legMarkets,
  });
  routeStock(m, taker, qty);
  // 6.74A(b)(1)(E): the response and the order that it represents are the same contracts.
  if (maker.represents) m.cancel(maker.represents, "represented", Math.min(qty, maker.represents.open));
}

/** The stock leg goes out for the order that took, at each price at which it printed. */
function routeStock(m: Market, taker: Piece, qty: number) {
  const leg = m.legs?.find(({ symbol }) => kindOf(symbol) === "stock");
  if (!leg) return;
  const side = taker.side === "buy" ? leg.side : other(leg.side);
  const prints = m.legPricesOf(m.seq) ?? [{ symbol: leg.symbol, qty: qty * leg.ratio }];
  for (const { symbol, price, qty } of prints)
    if (symbol === leg.symbol) route(m, taker, { side, price, qty, stock: symbol });
}

export function route(m: Market, order: Piece, terms: { side: string; qty: number; price?: string; stock?: string }) {
  const sent = { route: ++m.routeCount, ...terms };
  m.routes.push({ ...sent, order });
  m.emit("routed", { ...sent, ...party(order) });
  if (m.settings.aim.simulateRoutes) reportRoute(m, sent, true);
}

/** Gives the Agency Order, with what came back open again. */
export function reportRoute(m: Market, report: { route: number; qty: number; price?: string }, simulated?: true) {
  const sent = m.routes.find((each) => each.route === report.route);
  const pastLimit = report.qty > 0 && above(sent?.side, read(report.price), read(sent?.price));
  if (!sent || report.qty > sent.qty || pastLimit) return m.reject({}, [null]);
  m.routes = m.routes.filter((each) => each !== sent);
  const { order } = sent;
  const returned = sent.qty - report.qty;
  const auction = sent.stock ? undefined : m.auctions.find((each) => each.agency === order);
  m.emit("routeReported", {
    route: sent.route,
    ...party(order),
    qty: report.qty,
    price: report.qty > 0 ? (report.price ?? sent.price) : undefined,
    returned,
    auction: returned > 0 ? auction?.number : undefined,
    simulated,
  });
  if (sent.stock) return undefined;
  order.open += returned;
  if (auction) auction.size += returned;
  return order;
}
