import { expect, test } from "vitest";
import { fills, rejects } from "./outcome.ts";
import { quoted, strategy } from "./strategies.ts";
import type { Venue } from "./venue.ts";

const DEBIT_CREDIT = "6.53C.08(c)";
const BUY_BUY = "6.53C.08(d)";
const STOCK_OPTION = "6.53C.08(f)";
const MAX_VALUE = "6.53C.08(g)";

/** Both a buyer and a seller are refused at `bad`, and taken at `good`. */
function expectBound(v: Venue, cites: string, good: string, bad: string): void {
  for (const side of ["buy", "sell"]) {
    rejects(cites, () => v.buy(`a${side}${bad}`, 1, bad, { side }));
    v.buy(`a${side}${good}`, 1, good, { side, tif: "ioc" });
  }
}

const debitCredit = { debitCredit: { buffer: "0.05" } };
const maxValue = { maxValue: { buffer: "0.05" } };

test("each price check is off until the class names it", () => {
  const vertical = strategy("B1.C50 S1.C55", { buyBuy: true });
  vertical.buy("a1", 1, "-1.00");
  vertical.sell("a2", 1, "9.00");
  const straddle = strategy("B1.C50 B1.P50", maxValue);
  straddle.buy("a1", 1, "-1.00");
  expect([vertical.open(), straddle.open()]).toEqual([["a1 1", "a2 1"], ["a1 1"]]);
});

test("a debit strategy may not be priced at a credit beyond the buffer", () => {
  const debits = [
    "B1.C50 S1.C55",
    "B1.P55 S1.P50",
    "B1.C50+ S1.C50",
    "B2.C50 S1.C55",
    "B1.C50 B1.P50",
    "B1.C50 S2.C55 B1.C60",
    "B1.C50 S1.C55 S1.P50 B1.P55",
    // Pairing C60 with the later C50 would leave the later C55 bare.
    "B1.C50+ B1.C55 S1.C60 S1.C55+",
  ];
  for (const legs of debits) expectBound(strategy(legs, debitCredit), DEBIT_CREDIT, "-0.05", "-0.06");
});

test("a credit strategy may not be priced at a debit beyond the buffer", () => {
  for (const legs of ["B1.P50 S1.P55", "B1.C50 S1.C50+", "S1.P50 B2.P55 S1.P60"]) {
    expectBound(strategy(legs, debitCredit), DEBIT_CREDIT, "0.05", "0.06");
  }
});

test("a strategy that is neither debit nor credit is not checked", () => {
  for (const legs of ["B1.C50 S2.C55", "B1.C50 S1.C55+", "B1.C50 S1.P50", "B1.C50 S2.C55 B1.C65"]) {
    const v = strategy(legs, debitCredit);
    v.buy("a1", 1, "-3.00");
    v.sell("a2", 1, "3.00");
    expect(v.open()).toEqual(["a1 1", "a2 1"]);
  }
});

test("a vertical, true butterfly or box is worth its width at most", () => {
  for (const legs of ["B1.C50 S1.C55", "B1.P50 S1.P55", "B1.P50 S2.P55 B1.P60", "B1.C50 S1.C55 S1.P50 B1.P55"]) {
    const v = strategy(legs, maxValue);
    expectBound(v, MAX_VALUE, "5.05", "5.06");
    expectBound(v, MAX_VALUE, "-5.05", "-5.06");
  }
});

test("a skewed butterfly, a diagonal and a ratio spread have no maximum value", () => {
  for (const legs of ["B1.C50 S2.C55 B1.C65", "B1.C50+ S1.C55", "B2.C50 S1.C55", "B1.C50 S1.C55 B1.P50 S1.P55"]) {
    const v = strategy(legs, maxValue);
    v.buy("a1", 1, "50.00");
    expect(v.open()).toEqual(["a1 1"]);
  }
});

test("a market order stops at the maximum value", () => {
  const v = quoted(strategy("B1.C50 S1.C55", {}), ["5.00", "7.00"], ["1.00", "1.10"]);
  v.sell("a1", 4, "5.05");
  v.sell("a2", 4, "5.06");
  v.set({ priceChecks: maxValue });
  expect(v.buy("t1", 10)).toEqual(["a1 4@5.05 proRata", "t1 cancelled 6 priceCheck"]);
});

test("buying every leg costs an increment a contract at least", () => {
  const v = strategy("B1.C50 B2.P50", { buyBuy: true });
  v.set({ complexIncrement: "0.05" });
  for (const bad of ["0.10", "0.00", "-0.15"]) rejects(BUY_BUY, () => v.buy(`a${bad}`, 1, bad));
  expectBound(v, BUY_BUY, "0.15", "0.05");
  expectBound(strategy("S1.C50 S1.P50", { buyBuy: true }), BUY_BUY, "-0.02", "-0.01");
  expectBound(strategy("B1.C50 B3.XYZ", { buyBuy: true }), BUY_BUY, "0.01", "0.00");
});

test("buy-buy applies to responses and customer crosses", () => {
  const v = quoted(strategy("B1.C50 B1.P50", { buyBuy: true }), ["0.01", "0.10"], ["0.01", "0.10"]);
  rejects(BUY_BUY, () => v.pair(50, "0.01"));
  v.cross(50, "0.10");
  rejects(BUY_BUY, () => v.respond("m1", 50, "0.01"));
  v.respond("m2", 50, "0.02");
  rejects(BUY_BUY, () => v.modify("m2", { price: "0.01" }));
});

test("a failed contra takes the Agency Order with it, unless that is retained", () => {
  const checks = [
    [DEBIT_CREDIT, "B1.C50 S1.C55", debitCredit],
    [MAX_VALUE, "B1.C50 S1.C55", maxValue],
    [BUY_BUY, "B1.C50 B1.P50", { buyBuy: true }],
  ] as const;
  for (const [cites, legs, check] of checks) {
    const v = quoted(strategy(legs, check, "legacy"), ["0.01", "9.00"], ["0.01", "9.00"]);
    const refused = (more: Record<string, unknown>) => rejects(cites, () => v.cross(50, "-6.00", more)).ids;
    expect(refused({ limit: "1.00" })).toEqual(["ag", "in"]);
    expect(refused({ limit: "-6.00", retain: true })).toEqual(["ag2", "in2"]);
    expect(refused({ limit: "1.00", retain: true })).toEqual(["in3"]);
    expect(v.open()).toEqual(["ag3 50"]);
  }
});

/** The derived net market is 53.00 to 53.12, and two ticks widen it to 52.98 to 53.14. */
function marriedPut(rulebook?: "legacy") {
  const v = quoted(strategy("B1.P50 B1.XYZ", { stockOption: { ticks: 2 } }, rulebook), ["3.00", "3.10"]);
  v.raw({ type: "away", symbol: "XYZ", bid: "50.00", ask: "50.02" });
  return v;
}

test("a stock-option response is capped at the derived net market, or refused beyond it", () => {
  const v = marriedPut();
  v.cross(50, "53.14");
  rejects(STOCK_OPTION, () => v.respond("m1", 50, "53.15"));
  v.respond("m2", 50, "50.00");
  expect(fills(v.end())).toEqual(["m2 50@52.98"]);
  expect(v.all("routed")).toMatchObject([{ stock: "XYZ", side: "buy", qty: 50, price: "49.98" }]);
});

test("a marketable stock-option contra is capped, and a pair beyond the market refused", () => {
  const v = marriedPut("legacy");
  expect(rejects(STOCK_OPTION, () => v.cross(50, "53.15")).ids).toEqual(["ag", "in"]);
  expect(rejects(STOCK_OPTION, () => v.cross(50, "53.15", { limit: "53.10", retain: true })).ids).toEqual(["in2"]);
  v.cancel("ag2");
  rejects(STOCK_OPTION, () => v.pair(50, "53.15"));
  v.cross(50, "50.00");
  expect(v.all("auctionTerms")).toMatchObject([{ stop: "52.98" }]);
});

test("two customers cross a stock-option order at their own price, or not at all", () => {
  for (const v of [marriedPut(), marriedPut("legacy")]) {
    expect(() => v.pair(50, "50.00")).toThrow("a customer cross at 50.00 would trade through the market at 52.98");
    v.pair(50, "52.98");
    expect(v.all("trade")).toMatchObject([{ price: "52.98", qty: 50 }]);
  }
});

test("a stock-option order does not trade outside the derived net market", () => {
  const v = marriedPut();
  v.sell("a1", 5, "53.14");
  v.sell("a2", 5, "53.15");
  expect(fills(v.buy("t1", 10))).toEqual(["a1 5@53.14"]);
});

test("a stop that comes from the market is checked too", () => {
  const v = quoted(strategy("B1.C50 S1.C55", maxValue, "legacy"), ["5.00", "7.00"], ["1.00", "1.10"]);
  rejects(MAX_VALUE, () => v.cross(50, undefined, { autoMatch: true }));
});

test("a leg of an adjusted root pairs only with that root", () => {
  const checks = { ...debitCredit, ...maxValue };
  for (const legs of ["B1.1C50 S1.C55", "B1.C50 S1.1C55", "B1.C50 S2.1C55 B1.C60", "B1.C50 S1.C55 S1.1P50 B1.1P55"]) {
    const v = strategy(legs, checks);
    v.buy("a1", 1, "7.50");
    expect(v.open()).toEqual(["a1 1"]);
  }
  for (const legs of ["B1.1C50 S1.C55", "B1.C50 S2.1C55 B1.C60"]) strategy(legs, checks).buy("a1", 1, "-1.00");
  for (const legs of ["B1.1C50 S1.1C55", "B1.C50 S1.WC55"]) {
    expectBound(strategy(legs, checks), MAX_VALUE, "5.05", "5.06");
    expectBound(strategy(legs, checks), DEBIT_CREDIT, "-0.05", "-0.06");
  }
});

test("an auto-match stops at the maximum value", () => {
  for (const autoMatchLimit of [undefined, "50.00"]) {
    const v = strategy("B1.C50 S1.C55", maxValue);
    v.cross(100, "2.00", { side: "sell", autoMatch: true, autoMatchLimit });
    v.respond("m1", 10, "5.06", { side: "buy" });
    v.respond("n1", 10, "5.05", { side: "buy" });
    expect(fills(v.end()).slice(0, 3)).toEqual(["m1 10@5.06", "in 10@5.05", "n1 10@5.05"]);
  }
  const credit = strategy("B1.P50 S1.P55", { maxValue: { buffer: "0.07" } }, "legacy");
  quoted(credit, ["1.00", "1.10"], ["3.00", "3.10"]);
  credit.set({ aim: { increment: "0.05" } });
  credit.cross(100, "-2.00", { autoMatch: true });
  credit.end();
  credit.cross(100, "-2.00", { autoMatch: true, autoMatchLimit: "-3.00" });
  expect(credit.all("auctionTerms").map(({ autoMatchLimit }) => autoMatchLimit)).toEqual(["-5.05", "-3.00"]);
});
