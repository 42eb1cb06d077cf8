// Commands by which a firm might ask about what is hidden. None may get an answer without trading or starting an auction.
import { CENT, MAX_PRICE } from "../../src/protocol/price.ts";
import type { Market } from "../model/market.ts";
import { other, type Side, spell, up } from "../model/terms.ts";
import type { Dice } from "./dice.ts";

/** The firm that asks, and the one whose interest is hidden. */
export const [ASKER, HOLDER] = ["T", "H"];

/** Two short runs of commands that differ only in what the asker may not know, and the price that it would ask at. */
export function hiddenIn(dice: Dice, m: Market, settings: { appointments: object[] }) {
  const side: Side = dice.pick(["buy", "sell"]);
  const best = m.best(side) ?? m.best(other(side)) ?? 100 * CENT;
  const price = Math.min(MAX_PRICE, Math.max(CENT, best + up(side) * dice.int(0, 1) * CENT));
  const capacity = dice.pick(["customer", "firm"]);
  const order = { type: "order", symbol: m.symbol, firm: HOLDER, id: "hidden", side, price: spell(price), capacity };
  const appointments = [...settings.appointments, { firm: HOLDER, role: "mm" }];
  const worlds = {
    reserve: [3, 900].map((qty) => [{ ...order, display: 3, qty }]),
    allOrNone: [[], [{ ...order, aon: true, qty: dice.pick([5, 60]) }]],
    appointment: [settings.appointments, appointments].map((each) => [
      { type: "class", name: "XYZ", appointments: each },
    ]),
  };
  return { price, worlds };
}

function order(dice: Dice, side: Side, price: string) {
  const terms = { postOnly: true, aon: dice.maybe(70, true), preferred: dice.maybe(30, HOLDER) };
  return { type: "order", side, price, qty: dice.pick([1, 60, 300, 899, 5000]), capacity: "firm", ...terms };
}

/** Often wrong in some public way too, since a cross that must fail is the one that risks nothing. */
function cross(dice: Dice, side: Side, stop: string, id: string) {
  const qty = dice.pick([10, 60]);
  const contra = dice.pick([
    { capacity: "customer" },
    { capacity: "firm" },
    { capacity: "marketMaker", firm: dice.pick([HOLDER, HOLDER, "M"]) },
  ]);
  const slip = dice.pick([{}, {}, { autoMatch: true, lastPriority: true }, { qty: qty + 1 }, { autoMatchLimit: stop }]);
  return { type: "cross", side, stop, qty, capacity: "customer", contras: [{ id: `${id}c`, qty, ...contra }], ...slip };
}

export function probe(dice: Dice, m: Market, near: number, id: string) {
  const side: Side = dice.pick(["buy", "sell"]);
  const price = spell(Math.min(MAX_PRICE, Math.max(CENT, near + dice.pick([0, 0, 0, -1, 1, 30]) * CENT)));
  const terms = dice.chance(40) ? order(dice, side, price) : cross(dice, side, price, id);
  return JSON.parse(JSON.stringify({ ...terms, symbol: m.symbol, firm: ASKER, id }));
}
