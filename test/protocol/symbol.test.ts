import * as fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/protocol/errors.ts";
import { legsOf, readSymbol, spellStrategy } from "../../src/protocol/strategy.ts";
import { kindOf, readSeries, termsOf } from "../../src/protocol/symbol.ts";

const RUNS = { numRuns: 5000 };
const C50 = "XYZ270115C00050000";
const C55 = "XYZ270115C00055000";

const terms = fc.record({
  root: fc.stringMatching(/^[A-Z0-9]{1,6}$/),
  expiry: fc
    .date({ min: new Date("2000-01-01"), max: new Date("2099-12-31"), noInvalidDate: true })
    .map((date) => date.toISOString().slice(2, 10).replaceAll("-", "")),
  right: fc.constantFrom("C", "P"),
  mills: fc.integer({ min: 1, max: 99_999_999 }),
});
const compact = ({ root, expiry, right, mills }) => root + expiry + right + String(mills).padStart(8, "0");

const leg = fc.record({
  symbol: terms.map(compact),
  side: fc.constantFrom("buy", "sell"),
  ratio: fc.integer({ min: 1, max: 999 }),
});
const legs = fc.uniqueArray(leg, { minLength: 2, maxLength: 16, selector: (each) => each.symbol });

test("every spelling of a series gives its compact symbol, and the symbol gives back its terms", async () => {
  await fc.assert(
    fc.property(terms, (each) => {
      const { root, expiry, right, mills } = each;
      const symbol = compact(each);
      const padded = root.padEnd(6) + symbol.slice(root.length);
      const spellings = [symbol, padded, `O:${symbol}`, `.${root}${expiry}${right}${mills / 1000}`];
      for (const text of spellings) expect([text, text.toLowerCase()].map(readSeries)).toEqual([symbol, symbol]);
      expect(termsOf(symbol)).toEqual({ root, expiry, right, strike: mills * 10 });
      expect(kindOf(symbol)).toBe("series");
    }),
    RUNS,
  );
});

test.each([
  ["a thirteenth month", "XYZ271315C00050000"],
  ["a day that the month lacks", "XYZ270229C00050000"],
  ["day zero", "XYZ270100C00050000"],
  ["a strike of zero", "XYZ270115C00000000"],
  ["a short strike", "XYZ270115C0005000"],
  ["a fourth decimal place", ".XYZ270115C50.0001"],
  ["a root of seven letters", "ABCDEFG270115C00050000"],
  ["no root", "270115C00050000"],
  ["a letter that is ASCII only in upper case", "ſPY270115C00050000"],
])("a series with %s is refused", (_, text) => {
  expect(readSeries(text)).toBeUndefined();
});

test("a strategy has its options sorted, its stock last and its first leg a buy", () => {
  expect(readSymbol("b1.xyz_B2..XYZ270115C55_S1.O:XYZ270115C00050000")).toEqual({
    symbol: `B1.${C50}_S2.${C55}_S1.XYZ`,
    flipped: true,
  });
});

test("the same legs in any order, or all flipped, are the same strategy", async () => {
  await fc.assert(
    fc.property(legs, (given) => {
      const { symbol, flipped } = spellStrategy(given, "legs");
      const mirror = given.toReversed().map((each) => ({ ...each, side: each.side === "buy" ? "sell" : "buy" }));
      expect(spellStrategy(mirror, "legs")).toEqual({ symbol, flipped: !flipped });
      expect(readSymbol(symbol)).toEqual({ symbol, flipped: false });
      expect(new Set(legsOf(symbol))).toEqual(new Set(flipped ? mirror : given));
      expect(kindOf(symbol)).toBe("strategy");
    }),
    { numRuns: 500 },
  );
});

test.each([
  [`B1.${C50}_S1.${C50}`, /is a leg twice/],
  [`B1.${C50}_S0.${C55}`, /is not a leg/],
  [`B1.${C50}_`, /is not a leg/],
  [`B1.${C50}_S1.XYZ_S1.ABC`, /at most one stock leg/],
  [Array.from({ length: 17 }, (_, i) => `B1..XYZ270115C${i + 1}`).join("_"), /2 to 16 legs, not 17/],
])("strategy %# is refused with its cause", (text, message) => {
  expect(() => readSymbol(text)).toThrow(message);
});

test("a damaged symbol is refused with a printable message, or gives a symbol that reads as itself", async () => {
  const whole = fc.oneof(
    terms.map(compact),
    legs.map((each) => spellStrategy(each.slice(0, 3), "legs").symbol),
  );
  const insert = fc.oneof(fc.constantFrom(..."._: 09BSCPo"), fc.string({ unit: "binary", maxLength: 2 }));
  await fc.assert(
    fc.property(whole, fc.nat(70), fc.nat(3), insert, (symbol, place, cut, text) => {
      const at = place % symbol.length;
      let read = { symbol };
      try {
        read = readSymbol(symbol.slice(0, at) + text + symbol.slice(at + cut));
      } catch (error) {
        return error instanceof InputError && error.field === "symbol" && !/[\p{Cc}\p{Cf}]/u.test(error.message);
      }
      const again = readSymbol(read.symbol);
      return /^[A-Z0-9._]+$/.test(read.symbol) && again.symbol === read.symbol && !again.flipped;
    }),
    { numRuns: 20_000 },
  );
});
