import { MAX_QTY } from "../../src/protocol/fields.ts";
import type { Market } from "../model/market.ts";
import { other, spell, sum, up } from "../model/terms.ts";
import type { Habits } from "./habits.ts";
import { MAKERS } from "./venues.ts";

export function order(h: Habits, m: Market) {
  const dice = h.dice;
  const side = h.side();
  const simple = !m.legs || h.has("mistake");
  const aon = simple && h.has("aon");
  const stop = dice.pick(m.auctions)?.stop;
  const meets = dice.chance(stop === undefined ? 0 : 50) ? stop : dice.maybe(25, m.best(other(side)));
  const ticks = dice.pick([0, 0, 0, 1, 2, -1]) * up(side);
  const price = meets === undefined ? h.limit(m, side) : h.price(m, meets, ticks, h.bookTick(m));
  return {
    ...h.sender(),
    side,
    qty: h.qty(),
    capacity: h.capacity(),
    price: dice.maybe(94, price),
    tif: dice.maybe(30, dice.pick(["day", "gtc", "gtc", "ioc", "fok"])),
    postOnly: dice.maybe(5, true),
    aon: aon || undefined,
    display: simple && h.has("display") && (!aon || h.has("mistake")) ? dice.int(1, 6) : undefined,
    iso: dice.maybe(simple ? 8 : 0, true),
    preferred: dice.maybe(60, dice.pick(m.top(other(side)))?.firm ?? "M"),
    mtp: h.mtp(),
    account: dice.maybe(3, "acct"),
  };
}

/** An order for part of the best price, which is where the allocation overlays decide. */
export function take(h: Habits, m: Market) {
  const side = h.side();
  const top = m.top(other(side));
  if (top.length === 0) return undefined;
  const qty = h.dice.int(
    1,
    Math.min(
      MAX_QTY,
      sum(top, (order) => order.open),
    ),
  );
  const price = h.dice.maybe(m.legs ? 50 : 90, spell(m.best(other(side))));
  const terms = {
    side,
    qty,
    price,
    capacity: h.capacity(),
    preferred: h.dice.maybe(50, h.dice.pick(top).firm),
  };
  return { type: "order", ...h.sender(), ...terms, mtp: h.mtp() };
}

export function quote(h: Habits, m: Market, firm = h.slip("A", h.dice.pick(MAKERS))) {
  const side = (name: string, side: string) => {
    const old = m.quoteOf(firm).find((each) => each.side === side);
    const price = old && h.dice.chance(40) ? spell(old.price) : h.limit(m, side);
    return h.dice.maybe(93, { [name]: price, [`${name}Qty`]: h.qty() });
  };
  return { ...h.sender(firm), ...side("bid", "buy"), ...side("ask", "sell") };
}

export function away(h: Habits, m: Market) {
  const side = (name: string, side: string) =>
    h.dice.maybe(85, {
      [name]: h.limit(m, side),
      [`${name}Qty`]: h.dice.maybe(95, h.dice.pick([h.qty(), h.qty(), 200])),
    });
  return { ...side("bid", "buy"), ...side("ask", "sell") };
}

function target(h: Habits, m: Market) {
  const responses = m.auctions.flatMap((auction) => auction.responses);
  const crosses = [...m.auctions, ...m.bound].flatMap((auction) => [auction.agency, ...auction.contras]);
  const orders = m.orders.filter((order) => order.kind === "order");
  const group = h.dice.pick([orders, orders, orders, responses, responses, [...m.orders, ...crosses]]);
  return h.dice.pick(group);
}

export function cancel(h: Habits, m: Market) {
  const piece = target(h, m);
  return piece && { firm: piece.firm, id: h.slip("none", piece.id) };
}

export function modify(h: Habits, m: Market) {
  const piece = target(h, m);
  if (!piece) return undefined;
  const price = h.dice.maybe(50, h.limit(m, piece.side));
  const qty = h.dice.pick([h.qty(), Math.max(1, piece.filled), piece.open || 1]);
  return { firm: piece.firm, id: piece.id, price, qty: price ? h.dice.maybe(30, qty) : qty };
}

export function massCancel(h: Habits) {
  return { firm: h.dice.pick(h.levels.firms), only: h.dice.pick([undefined, "quotes", "orders"]) };
}

export function phase(h: Habits, m: Market) {
  const stopped = { halted: 2, closed: 2, preOpen: 1, global: 1, curb: 1 };
  return { phase: h.dice.weighted(m.phase === "regular" ? stopped : { regular: 8, global: 1, closed: 1 }) };
}
