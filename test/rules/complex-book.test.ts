import { expect, test } from "vitest";
import { fills, rejects } from "./outcome.ts";
import { ALL, CALL_50, CALL_55, complex, listing } from "./scenario.ts";
import { Venue } from "./venue.ts";

const EDGX = ["edgx" as const];

function strategy(long: number, short: number) {
  const v = listing(`B${long}.${CALL_50}_S${short}.${CALL_55}`, [CALL_50, CALL_55], "edgx");
  return { v, long: new Venue(v.exchange, CALL_50, v.rule), short: new Venue(v.exchange, CALL_55, v.rule) };
}

const legTrades = (v: Venue) => v.all("trade").flatMap((trade) => trade.legs ?? []);

test("the SBBO weighs our own leg books by ratio, and a missing bid is a cent", () => {
  const { v, long, short } = strategy(1, 2);
  const sbbo = () => v.exchange.engine.status(v.symbol).sbbo;
  v.buy("a1", 1, "-5.00");
  long.quote("q1", 10, "3.00", "3.10");
  short.away("1.00", "1.20");
  expect(sbbo()).toEqual({ ask: "3.08" });
  short.sell("c1", 10, "1.10");
  expect(sbbo()).toMatchObject({ bid: "0.80", ask: "3.08", bidCustomer: true });
  expect(sbbo()?.askCustomer).toBeUndefined();
});

test("a C-AIM is small by its smallest leg", () => {
  const { v, long, short } = strategy(2, 3);
  long.quote("q1", 10, "3.00", "3.10");
  short.quote("q1", 10, "1.00", "1.10");
  v.cross(25, "3.00");
  rejects("(c)(1)(A)", () => v.cross(24, "3.00"));
  v.cross(25, "3.00");
  const overlapping = new Venue(v.exchange, `B1.${CALL_50}_S1.${CALL_55}`, v.rule);
  overlapping.cross(1, "2.00");
  expect([v.running(), overlapping.running()]).toEqual([[1, 2], [1]]);
});

test("a leg with a ratio splits over two prices when it must", () => {
  const { v, long, short } = strategy(2, 3);
  long.quote("q1", 10, "3.00", "3.01");
  short.quote("q1", 10, "1.00", "1.01");
  // Only 3.00 + 3.01 − 3 × 1.00 makes 3.01, with the long leg split, or 2 × 3.01 − 3.01 with the short one.
  v.pair(10, "3.01");
  const legs = legTrades(v);
  const cents = (price: string) => Number(price.replace(".", ""));
  const paid = legs.map((leg) => (leg.symbol === CALL_50 ? 1 : -1) * leg.qty * cents(leg.price));
  expect(paid.reduce((sum, each) => sum + each)).toBe(3010);
  expect(legs.map((leg) => leg.qty).reduce((sum, each) => sum + each)).toBe(50);
  expect(legs).toHaveLength(3);
  for (const leg of legs) expect(["3.00", "3.01", "1.00", "1.01"]).toContain(leg.price);
});

complex("legs print within their markets, and off a customer's price where they can", EDGX, (v, { long, short }) => {
  long.buy("c1", 1, "3.00");
  v.pair(10, "1.91");
  expect(legTrades(v)).toEqual([
    { symbol: CALL_50, price: long.price("3.01"), qty: 10 },
    { symbol: CALL_55, price: short.price("1.10"), qty: 10 },
  ]);
});

complex("the complex book fills customers, then by the class's algorithm", ALL, (v) => {
  v.set({ allocation: "priceTime", overlays: [] });
  for (const id of ["a1", "b1", "c1"]) v.sell(id, 10, "2.00");
  expect(v.buy("t1", 25, "2.05")).toEqual(["c1 10@2.00 customer", "a1 10@2.00 priceTime", "b1 5@2.00 priceTime"]);
  expect(v.all("trade").map((trade) => trade.rule)).toEqual(["21.20", "21.20", "21.20"]);
});

complex("a complex order never trades with the legs, nor outside the SBBO", EDGX, (v, { long }) => {
  expect(v.sell("a1", 10, "1.50")).toEqual([]);
  v.sell("b1", 10, "2.11");
  expect(fills(v.buy("t1", 20, "2.50"))).toEqual(["a1 10@1.90"]);
  expect(long.offers()).toEqual(["10@3.10"]);
});

complex("a complex order keeps a cent off a side that a customer is on", EDGX, (v, { long }) => {
  long.buy("c1", 1, "3.00");
  v.sell("a1", 10, "1.90");
  expect(v.buy("t1", 10, "1.90", { tif: "ioc" })).toEqual(["t1 cancelled 10 unfilled"]);
  expect(fills(v.buy("t2", 10))).toEqual(["a1 10@1.91"]);
});

complex("orders that a leg move frees trade at once", EDGX, (v, { long }) => {
  v.sell("a1", 10, "2.15");
  expect(v.buy("b1", 10, "2.15")).toEqual([]);
  long.quote("q1", 10, "3.00", "3.20");
  expect(v.all("trade")).toMatchObject([{ price: v.price("2.15"), qty: 10 }]);
});

complex("a Post Only order that a leg move frees is the one taken", EDGX, (v, { long }) => {
  v.sell("a1", 10, "2.15");
  v.buy("b1", 10, "2.18", { postOnly: true });
  long.quote("q1", 10, "3.00", "3.20");
  expect(v.all("trade")).toMatchObject([{ price: v.price("2.18"), qty: 10 }]);
});

test("a ratio must be reduced, and every leg listed", () => {
  rejects("unreducedRatios", () => strategy(2, 2).v.buy("a1", 1, "4.00"));
  rejects("notListed", () => listing(`B1.${CALL_50}_S1.${CALL_55}`, [CALL_50]).buy("a1", 1, "2.00"));
});
