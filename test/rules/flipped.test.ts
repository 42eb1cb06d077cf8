// Each strategy here is spelled with its first leg sold, so the engine turns it round.
import { expect, test } from "vitest";
import { parseCommand } from "../../src/protocol/parse.ts";
import { legsOf, quoted, stockOf, strategy } from "./strategies.ts";

/** As spelled, its SBBO is −2.10 to −1.90. */
const creditSpread = (priceChecks = {}) =>
  quoted(strategy("S1.C50 B1.C55", priceChecks), ["3.00", "3.10"], ["1.00", "1.10"]);

test("a price check speaks in the signs of a flipped strategy", () => {
  const v = creditSpread({ debitCredit: { buffer: "0" }, maxValue: { buffer: "0" } });
  expect(() => v.buy("a1", 1, "1.55")).toThrow("a credit strategy priced at 1.55 is a debit");
  expect(() => v.buy("a2", 1, "-5.01")).toThrow(": -5.01 is beyond 5.00");
  v.buy("a3", 1, "-2.00");
  expect(() => v.modify("a3", { price: "0.01" })).toThrow("a credit strategy priced at 0.01 is a debit");
  expect(() => strategy("S1.C50 S1.P50", { buyBuy: true }).buy("a1", 1, "-0.01")).toThrow(
    ": -0.01 is more than -0.02, a credit of one increment for each of 2 contracts",
  );
});

test("a buy-write is told of the derived net market in its own signs", () => {
  const v = quoted(strategy("B1.XYZ S1.C50", { stockOption: { ticks: 0 } }), ["3.00", "3.10"]);
  stockOf(v).away("50.00", "50.10");
  const outside = ": 47.11 is outside the acceptable derived net market, which ends at 47.10";
  expect(() => v.cross(10, "47.11")).toThrow(outside);
  v.cross(10, "47.00");
  expect(() => v.respond("m1", 10, "47.11")).toThrow(outside);
});

test("the auction rules speak in the signs and sides of a flipped strategy", () => {
  const v = creditSpread();
  expect(() => v.cross(10, "-1.89")).toThrow("the stop -1.89 must be at or below the SBO, -1.90");
  expect(() => v.cross(10, "-2.11")).toThrow("the stop -2.11 must be at or above the SBB, -2.10");
  expect(() => v.cross(10, "-2.00", { limit: "-2.01" })).toThrow("-2.00 is worse than the Agency Order's limit, -2.01");
  expect(() => v.cross(10, "-2.005")).toThrow(": -2.005 is not a multiple of the increment, 0.01");
  expect(() => v.pair(10, "-1.80")).toThrow("at -1.80 would trade through the market at -1.90");
  v.buy("c1", 1, "-2.00");
  expect(() => v.cross(10, "-2.00")).toThrow("must be at or above -1.99, since a Priority Customer's bid is -2.00");
  expect(() => v.sell("a1", 1, "-2.00", { postOnly: true })).toThrow("the displayed interest at -2.00");
  v.set({ aim: { complexMarketability: "marketable" } });
  expect(() => v.cross(10, "-1.95", { limit: "-1.95" })).toThrow("whose limit does not reach the SBO");
});

test("each command is answered in its own spelling", () => {
  const v = creditSpread();
  const [long, short] = legsOf(v).map(({ symbol }) => symbol);
  expect(() => v.exchange.engine.book(v.symbol)).toThrow(`S1.${long}_B1.${short} is not listed`);
  expect(() => v.buy("a1", 1, "-2.005")).toThrow(": -2.005 is not");
  expect(() => v.buy("a2", 1, "2.005", { symbol: `B1.${long}_S1.${short}` })).toThrow(": 2.005 is not");
});

test("a flipped command keeps its wording when it is stored and read again", () => {
  const v = creditSpread();
  const order = { type: "order", symbol: v.symbol, firm: "A", id: "a", side: "buy", qty: 1, capacity: "firm" };
  const stored = JSON.parse(JSON.stringify(parseCommand({ ...order, price: "-2.005" })));
  expect(parseCommand(stored)).toEqual(stored);
  expect(() => v.raw(stored)).toThrow(": -2.005 is not");
});
