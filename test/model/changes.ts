import { cite, citeFor, textOf } from "./citations.ts";
import { endAuctionsAt, endAuctionsFor, isLegacy } from "./conclusion.ts";
import { type Market, TRADING } from "./market.ts";
import { enter, settle } from "./matching.ts";
import { bookFaults } from "./orders.ts";
import { failedChecks } from "./price-checks.ts";
import { responsePriceFaults } from "./responses.ts";
import { unbind } from "./start.ts";
import { broken, firmsOf, inTimeOrder, type Piece, party, read, spell } from "./terms.ts";

/** Orders, sides of quotes and responses: all that a firm may cancel. */
function live(m: Market) {
  const pieces = [...m.orders, ...m.auctions.flatMap((auction) => auction.responses)];
  return inTimeOrder(pieces.filter((piece) => piece.open > 0));
}

const isNamed = (command) => (piece: Piece) => (piece.sender ?? piece.firm) === command.firm && piece.id === command.id;

/** 5.37(c)(4): a cross can be neither changed nor cancelled. */
function refuse(m: Market, command) {
  const names = ({ agency, contras }) => [agency, ...contras].some(isNamed(command));
  const auction = m.auctions.find(names);
  const ofBound = m.bound.some(names) ? cite(textOf(m), "final") : null;
  m.reject(command, [auction ? citeFor(m, auction, "final") : ofBound]);
}

export function cancel(m: Market, command) {
  const pieces = live(m).filter(isNamed(command));
  if (pieces.length === 0) refuse(m, command);
  for (const piece of pieces.sort((a, b) => a.side.localeCompare(b.side))) m.cancel(piece, "requested");
}

export function massCancel(m: Market, { firm, only }) {
  for (const piece of live(m)) {
    const group = piece.kind === "quote" ? "quotes" : "orders";
    if (piece.firm === firm && (only ?? group) === group) m.cancel(piece, "massCancel");
  }
}

export function modify(m: Market, command) {
  const piece = live(m).find(isNamed(command));
  if (!piece || piece.kind === "quote") return refuse(m, command);
  const auction = m.auctions.find((each) => each.responses.includes(piece));
  const qty = command.qty ?? piece.open + piece.filled;
  const price = read(command.price) ?? piece.price;
  const changed = () => ({ ...piece, price, open: qty - piece.filled });
  const keepsPriority = () => price === piece.price && changed().open <= piece.open;

  const faults = broken([!m.trading], [auction && isLegacy(auction), "6.74A(b)(1)(I)"]);
  if (auction) faults.push(...responsePriceFaults(m, auction, piece.side, read(command.price)));
  else faults.push(...failedChecks(m, read(command.price)), ...(keepsPriority() ? [] : bookFaults(m, changed())));
  if (faults.length > 0) return m.reject(command, faults);
  if (!auction && changed().open > 0 && !keepsPriority())
    endAuctionsFor(m, [changed()], [piece], (each) => !isLegacy(each));
  if (changed().open <= 0) return m.cancel(piece, "modified");

  const keeps = keepsPriority();
  Object.assign(piece, changed());
  piece.shown = auction ? piece.open : Math.min(piece.shown, piece.open);
  m.emit("modified", { ...party(piece), price: spell(price), qty, open: piece.open, keepsPriority: keeps });
  if (keeps) return;
  piece.time = ++m.clock;
  if (auction) return;
  m.lift(piece);
  // Under 6.74A the changed order may trade in the auction that it ends, so the change comes first.
  endAuctionsFor(m, [piece], [], isLegacy);
  enter(m, piece);
}

export function changePhase(m: Market, phase: string) {
  if (phase === m.phase) return;
  if (!TRADING.includes(phase)) unbind(m, phase === "closed" ? "unfilled" : "halt");
  endAuctionsAt(m, phase);
  if (phase === "closed") for (const piece of live(m)) if (piece.tif !== "gtc") m.cancel(piece, "expired");
  m.phase = phase;
  m.emit("phase", { phase });
}

export function configure(m: Market, settings) {
  m.settings = settings;
  m.emit("configured", { settings });
  const quotes = () => live(m).filter((piece) => piece.kind === "quote" && !m.appointed(piece.firm));
  for (const firm of firmsOf(quotes()).sort()) {
    for (const side of quotes()) if (side.firm === firm) m.cancel(side, "appointmentEnded");
    settle(m);
  }
  if (!m.legs) settle(m);
}
