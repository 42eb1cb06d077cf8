import * as fc from "fast-check";
import { expect, test } from "vitest";
import { MAX_QTY } from "../../src/protocol/fields.ts";
import { MAX_LEGS, MAX_RATIO } from "../../src/protocol/strategy.ts";
import { byTime, proRata } from "../model/shares.ts";
import { sum } from "../model/terms.ts";
import { runs, THEMES, TIMEOUT } from "./runs.ts";
import { newEngine } from "./subject.ts";
import { trial } from "./trial.ts";
import { RULEBOOKS, SERIES as symbol } from "./venues.ts";

const HIGHEST = "99999.99";
const appointments = ["dpm", "mm", "mm"].map((role, i) => ({ firm: `M${i}`, role }));

const venue = (settings: object, symbols = [symbol]) => [
  { type: "class", name: "XYZ", appointments, ...settings },
  { type: "list", symbols },
];
const order = (id: string, side: string, qty: number, price: string, terms = {}) => {
  return { type: "order", symbol, firm: id, id, side, qty, price, capacity: "firm", ...terms };
};
const quotes = (terms: object) => appointments.map(({ firm }) => ({ type: "quote", symbol, firm, id: "q", ...terms }));
const cross = (side: string, stop: string, terms = {}) => {
  const contras = [{ id: "contra", qty: MAX_QTY, capacity: "firm" }];
  return {
    type: "cross",
    symbol,
    firm: "I",
    id: "agency",
    side,
    qty: MAX_QTY,
    capacity: "firm",
    stop,
    contras,
    ...terms,
  };
};
const tradesOf = (events) => events.filter((event) => event.type === "trade");
const volume = (events) => sum(tradesOf(events), (trade) => trade.qty);

test(
  "pro-rata is exact for any sizes up to the largest, at the highest price",
  async () => {
    const size = fc.oneof(fc.integer({ min: 1, max: MAX_QTY }), fc.constantFrom(1, 2, MAX_QTY - 1, MAX_QTY));
    const property = fc.property(fc.array(size, { minLength: 1, maxLength: 12 }), size, (sizes, wanted) => {
      const offers = sizes.map((qty, i) => order(`s${i}`, "sell", qty, HIGHEST));
      const events = trial([...venue({}), ...offers, order("b", "buy", wanted, HIGHEST)]);
      expect(volume(events)).toBe(
        Math.min(
          wanted,
          sum(sizes, (qty) => qty),
        ),
      );
    });
    await fc.assert(property, runs(THEMES[0], 100));
  },
  TIMEOUT,
);

// The whole model is too slow for a book this deep, so its sharing stands in for it.
test.each([
  ["proRata", proRata],
  ["priceTime", byTime],
])("%s is exact with thousands of the largest orders at one price", (allocation, share) => {
  const sizes = Array.from({ length: 4400 }, (_, i) => MAX_QTY - (i % 3));
  const engine = newEngine();
  const sizesOf = (events) => tradesOf(events).map((trade) => [trade.sell.id, trade.qty]);
  const named = (shares: number[]) => shares.map((qty, i) => [`s${i}`, qty]).filter(([, qty]) => qty > 0);
  for (const command of venue({ allocation })) engine.send(command);
  for (const [i, qty] of sizes.entries()) engine.send(order(`s${i}`, "sell", qty, HIGHEST));
  const depth = sum(sizes, (qty) => qty);
  expect(depth).toBeGreaterThan(2 ** 32);
  expect(engine.book(symbol).asks).toEqual([{ price: HIGHEST, qty: depth }]);

  const taken = share(sizes, MAX_QTY);
  expect(sizesOf(engine.send(order("b", "buy", MAX_QTY, HIGHEST, { tif: "fok" })))).toEqual(named(taken));

  engine.send(cross("buy", HIGHEST));
  const left = sizes.map((qty, i) => qty - taken[i]);
  expect(sizesOf(engine.finish())).toEqual([["contra", 399_999], ...named(share(left, 600_000))]);
  expect(engine.status(symbol).bbo.askQty).toBe(depth - MAX_QTY - 600_000);
});

test.each(RULEBOOKS)(
  "a %s auction of the largest size is filled exactly at either end of the price range",
  (rulebook) => {
    const ends = [
      { side: "buy", far: "sell", stop: HIGHEST, better: "99999.98", quote: { ask: HIGHEST, askQty: MAX_QTY } },
      { side: "sell", far: "buy", stop: "0.01", better: "0.02", quote: { bid: "0.01", bidQty: MAX_QTY } },
    ];
    for (const { side, far, stop, better, quote } of ends) {
      const responses = Array.from({ length: 30 }, (_, i) => {
        const terms = { type: "response", firm: `M${i % 3}`, auction: 1, capacity: "marketMaker" };
        return i < 3 ? order(`r${i}`, far, 100_001, better, terms) : order(`r${i}`, far, MAX_QTY, stop, terms);
      });
      const settings = { rulebook, aim: { priorityOrders: true } };
      const events = trial([
        ...venue(settings),
        ...quotes(quote),
        cross(side, stop, { autoMatch: true }),
        ...responses,
      ]);
      expect(tradesOf(events).find((trade) => trade.step === "autoMatch").qty).toBe(300_003);
      expect(volume(events)).toBe(MAX_QTY);
    }
  },
);

test("leg prices add up with the most legs, the largest ratios and the largest size", () => {
  const legs = Array.from({ length: MAX_LEGS }, (_, i) => ({
    symbol: `XYZ270115C000${50 + i}000`,
    side: i % 2 === 0 ? "buy" : "sell",
    ratio: MAX_RATIO - i,
  }));
  // The SBBO is then wider than the range of prices, on both sides.
  const markets = legs.map(
    (leg) => quotes({ symbol: leg.symbol, bid: "90000.00", bidQty: 1, ask: HIGHEST, askQty: 1 })[0],
  );
  const pairs = [HIGHEST, `-${HIGHEST}`, "0.00", "1234.57"].flatMap((price) =>
    ["buy", "sell"].map((side) => order(side + price, side, MAX_QTY, price, { symbol: undefined, legs })),
  );
  const events = trial([
    ...venue(
      {},
      legs.map((leg) => leg.symbol),
    ),
    ...markets,
    ...pairs,
  ]);
  expect(volume(events)).toBe(4 * MAX_QTY);
});
