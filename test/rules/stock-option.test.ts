import { expect, test } from "vitest";
import { Core } from "../../src/engine/core.ts";
import { Strategy } from "../../src/engine/strategy.ts";
import { coreModule } from "../../src/wasm/file.ts";
import { endings, fills, rejects } from "./outcome.ts";
import { legsOf, quoted, stockOf, strategy } from "./strategies.ts";

const STOCK_OPTION = "6.53C.08(f)";
const UNSOUND = [
  [undefined, undefined, "has no quote"],
  ["50.00", undefined, "has no offer"],
  [undefined, "50.10", "has no bid"],
  ["50.1001", "50.10", "is crossed, 50.1001 bid and 50.10 offered"],
];

/** The put is 0.50 to 0.60 and the stock 50.00 to 50.10, so with two ticks the SBBO is 50.48 to 50.72. */
function marriedPut(stockOption: object | undefined = { ticks: 2 }, rulebook: "cboe" | "legacy" = "cboe") {
  const v = quoted(strategy("B1.P50 B1.XYZ", { stockOption }, rulebook), ["0.50", "0.60"]);
  stockOf(v).away("50.00", "50.10");
  return v;
}

const sbboOf = (v) => v.exchange.engine.status(v.symbol).sbbo;

test("stock-option orders wait for a two-sided stock quote that is not crossed", () => {
  for (const [bid, ask] of UNSOUND) {
    const v = marriedPut();
    stockOf(v).away(bid, ask);
    v.sell("a1", 3, "50.60");
    expect(v.buy("b1", 1, "50.60")).toEqual([]);
    expect(v.buy("b2", 1)).toEqual(["b2 cancelled 1 unfilled"]);
    expect(v.buy("b3", 1, "50.60", { tif: "ioc" })).toEqual(["b3 cancelled 1 unfilled"]);
    expect(v.buy("b4", 1, "50.60", { tif: "fok" })).toEqual(["b4 cancelled 1 unfilled"]);
    expect(sbboOf(v)).toEqual({});
    expect(fills(stockOf(v).away("50.05", "50.05"))).toEqual(["b1: a1 1@50.60"]);
  }
});

test("losing the stock's quote frees no trade", () => {
  const v = marriedPut();
  v.sell("a1", 3, "900.00");
  v.buy("b1", 3, "900.00");
  for (const [bid, ask] of UNSOUND) expect(stockOf(v).away(bid, ask)).toEqual([]);
  expect(stockOf(v).away("950.00", "50.10")).toEqual([]);
});

test("with no sound stock quote every cross is rejected, a retained one too", () => {
  for (const [bid, ask, cause] of UNSOUND) {
    const v = marriedPut({ ticks: 2 }, "legacy");
    stockOf(v).away(bid, ask);
    expect(rejects(STOCK_OPTION, () => v.cross(50, "50.60", { retain: true })).ids).toEqual(["ag", "in"]);
    expect(rejects(STOCK_OPTION, () => v.pair(50, "50.60")).message).toContain(`the stock XYZ ${cause}`);
  }
});

test("losing the stock's quote ends an auction, on the markets just before", () => {
  const v = marriedPut();
  v.cross(10, "50.70");
  v.respond("m1", 10, "50.60");
  const lines = stockOf(v).away("50.00", undefined);
  expect(endings(lines)).toEqual([`auction 1 ended by order ${STOCK_OPTION}`]);
  expect(v.all("trade").map(({ legs }) => legs.map(({ price }) => price))).toEqual([["0.55", "50.05"]]);
});

test("an auction that began without the check runs on when the class turns it on", () => {
  const v = strategy("B1.P50 B1.XYZ");
  v.cross(10, "50.60");
  expect(v.set({ priceChecks: { stockOption: { ticks: 2 } } })).toEqual([]);
  expect(new Set(fills(v.end()).map((fill) => fill.split("@")[1]))).toEqual(new Set(["50.60"]));
  v.sell("a1", 1, "50.60");
  expect(v.buy("b1", 1, "50.60")).toEqual([]);
});

test("the tick distance follows the premium of the option leg", () => {
  const byPremium = [
    { from: "1.00", ticks: 5 },
    { from: "3.00", ticks: 10 },
  ];
  const v = marriedPut({ ticks: 2, byPremium });
  v.buy("a1", 1, "1.00");
  const sbboAt = (bid: string) => {
    legsOf(v)[0].buy(`b${bid}`, 1, bid);
    return sbboOf(v).bid;
  };
  for (const id of ["m0", "n0", "p0"]) legsOf(v)[0].cancel(id);
  expect(["0.99", "1.00", "2.99", "3.00"].map(sbboAt)).toEqual(["50.97", "50.95", "52.94", "52.90"]);
  expect(() => v.set({ priceChecks: { stockOption: { ticks: 2, byPremium: byPremium.toReversed() } } })).toThrow(
    "priceChecks.stockOption.byPremium[1].from: must be above 3.00",
  );
});

test("a stock ratio above ten lots for each option contract is taken for shares, and rejected", () => {
  for (const legs of ["B1.C50 S10.XYZ", "B1.C50 S2.P50 S30.XYZ"]) strategy(legs).buy("a1", 1, "-1.00");
  for (const legs of ["B1.C50 S11.XYZ", "B1.C50 S2.P50 S31.XYZ", "B100.XYZ S1.C50", "B2.C50 S200.XYZ"]) {
    const v = strategy(legs, {}, "legacy");
    expect(rejects("stockRatio", () => v.buy("a1", 1, "46.90")).message).toContain("lots of 100 shares");
    rejects("stockRatio", () => v.buy("a2", 1));
    expect(rejects("stockRatio", () => v.cross(50, "46.90", { retain: true })).ids).toEqual(["ag", "in"]);
  }
});

test("a stored strategy with a ratio in shares opens, trades no more, and takes cancels", () => {
  const v = strategy("B1.C50 S1.XYZ");
  stockOf(v).away("50.00", "50.10");
  // These cross, but lie below the SBB for as long as the stock has an offer.
  v.buy("a1", 1, "-9000.00");
  v.sell("b1", 1, "-9000.00");
  const symbol = v.symbol.replace("S1.", "S100.");
  const stored = new Strategy(new Core(coreModule()), symbol);
  for (const event of v.exchange.events) if (event.symbol === v.symbol) stored.apply({ ...event, symbol });
  const [option, { ask: _, ...stock }] = stored.legMarkets;
  expect(stored.updateLegs([option, stock], 0).map(({ type }) => type)).toEqual(["sbbo"]);
  expect(stored.execute({ type: "cancel", symbol, firm: "A", id: "a1" }, 0)[0]).toMatchObject({ type: "cancelled" });
  expect(stored.orders().map(({ id }) => id)).toEqual(["b1"]);
});
