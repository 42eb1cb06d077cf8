import { CENT, DOLLAR } from "../../src/protocol/price.ts";
import { endAuctionsFor } from "./conclusion.ts";
import type { Market } from "./market.ts";
import { enter } from "./matching.ts";
import { failedChecks, marketOrderCap } from "./price-checks.ts";
import { above, broken, flag, lowest, other, type Piece, party, read } from "./terms.ts";

export function offIncrement(m: Market, price?: number) {
  const [low, high] = { penny: [1, 1], pennyProgram: [1, 5], standard: [5, 10] }[m.settings.increment];
  const increment = m.legs ? read(m.settings.complexIncrement) : CENT * (price < 3 * DOLLAR ? low : high);
  return price % increment > 0 || price % increment < 0;
}

export function newPiece(m: Market, kind: Piece["kind"], { qty, price, ...terms }): Piece {
  return { ...terms, kind, price: read(price), open: qty, filled: 0, shown: 0, time: ++m.clock } as Piece;
}

/** What is wrong with an order at its price. It is asked again when the order is changed. */
export function bookFaults(m: Market, order: Piece) {
  const offer = m.best(other(order.side));
  const reaches =
    !m.noStockMarket &&
    offer !== undefined &&
    !above(order.side, offer, lowest(order.side, m.priceOf(order), marketOrderCap(m, order)));
  return broken([offIncrement(m, order.price)], [order.postOnly && order.open > 0 && reaches]);
}

/** `told` are further fields of the event. */
export function accept(m: Market, kind: string, command, told = {}) {
  const { firm, id, sender, side, qty, price, capacity, tif, display, preferred, mtp, auction, represents } = command;
  const flags = { postOnly: flag(command.postOnly), aon: flag(command.aon), iso: flag(command.iso) };
  const terms = { side, qty, price, capacity, tif, display, preferred, mtp, auction, represents };
  m.emit("accepted", { firm, id, sender, kind, ...terms, ...flags, ...told, account: command.account });
}

export function admit(m: Market, command, order = newPiece(m, "order", command)) {
  accept(m, "order", command, { unappointed: flag(command.preferred && !order.preferred) });
  endAuctionsFor(m, [order]);
  enter(m, order);
}

export function order(m: Market, command) {
  const preferred = m.appointed(command.preferred) ? command.preferred : undefined;
  const piece = newPiece(m, "order", { ...command, preferred });

  const faults = broken(
    [m.reuses(command.firm, command.id)],
    [!m.trading],
    [command.aon && command.display],

    [m.legs && (command.display || command.aon || command.iso)],
  );
  faults.push(...bookFaults(m, piece), ...failedChecks(m, piece.price));
  if (faults.length > 0) m.reject(command, faults);
  else admit(m, command, piece);
}

export function quote(m: Market, command) {
  const { firm, id, bid, bidQty, ask, askQty } = command;
  const sides = [
    { side: "buy", price: bid, qty: bidQty },
    { side: "sell", price: ask, qty: askQty },
  ]
    .filter(({ price }) => price !== undefined)
    .map((terms) => newPiece(m, "quote", { firm, id, capacity: "marketMaker", ...terms }));
  const faults = broken(
    [m.reuses(firm, id)],
    [!m.trading],
    [!m.appointed(firm)],
    [read(bid) >= read(ask)],
    [sides.some(({ price }) => offIncrement(m, price))],
  );
  if (faults.length > 0) return m.reject(command, faults);
  m.emit("accepted", { ...party(command), kind: "quote", bid, bidQty, ask, askQty });
  const keepsPlace = (fresh: Piece, old: Piece) =>
    fresh.side === old.side && fresh.price === old.price && fresh.open <= old.open;
  endAuctionsFor(m, sides, m.quoteOf(firm));
  const kept = [];
  for (const old of m.quoteOf(firm)) {
    const heir = sides.find((fresh) => keepsPlace(fresh, old));
    if (heir) m.book(heir, old);
    m.cancel(old, "replaced");
    kept.push(heir);
  }
  for (const fresh of sides) if (!kept.includes(fresh)) enter(m, fresh);
}
