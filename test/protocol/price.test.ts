import * as fc from "fast-check";
import { expect, test } from "vitest";
import { price } from "../../src/protocol/fields.ts";
import { formatAmount, formatPrice, MAX_PRICE, readPrice } from "../../src/protocol/price.ts";

const RUNS = { numRuns: 20_000 };
const anyPrice = fc.oneof(fc.integer({ min: -MAX_PRICE, max: MAX_PRICE }), fc.integer({ min: -50_000, max: 50_000 }));

/** The slow and obvious reading, in whole numbers of any size. */
function plainReading(text) {
  const [, sign, whole, fraction = ""] = /^(-?)(?=\.?\d)(\d*)(?:\.(\d*))?$/.exec(text) ?? [];
  if (whole === undefined || /[1-9]/.test(fraction.slice(4))) return undefined;
  const units = BigInt(whole + fraction.slice(0, 4).padEnd(4, "0"));
  return units > 999_999_900n ? undefined : Number(sign ? -units : units);
}

test.each([
  ["1.05", 10_500],
  ["1", 10_000],
  ["1.", 10_000],
  [".5", 5000],
  ["-0.0001", -1],
  ["-0", 0],
  ["001.050000", 10_500],
  ["99999.99", 999_999_900],
])("%j is read as %i ten-thousandths", (text, units) => {
  expect(readPrice(text)).toBe(units);
});

test.each(["", "-", ".", "-.", "+1", " 1", "1 ", "1e2", "1,05", "1.2.3", "--1", "0x10", "1.00001", "99999.9901", "١"])(
  "%j is not a price",
  (text) => {
    expect(readPrice(text)).toBeUndefined();
  },
);

test.each([
  [0, "0.00"],
  [10_000, "1.00"],
  [10_550, "1.055"],
  [-1, "-0.0001"],
  [123_456_789_012_345_678_900n, "12345678901234567.89"],
])("%s is spelled %j: two places, or up to four when needed", (units, text) => {
  expect(formatAmount(units)).toBe(text);
});

test("any text is read as the plain reading reads it, or refused as it is", async () => {
  const nearMiss = fc.string({ unit: fc.constantFrom(..."00001599..-+e/: "), maxLength: 14 });
  const decimal = fc.stringMatching(/^-?[0-9]{0,7}\.?[0-9]{0,5}0{0,3}$/);
  await fc.assert(
    fc.property(fc.oneof(nearMiss, decimal, fc.string({ unit: "binary" })), (text) =>
      Object.is(readPrice(text), plainReading(text)),
    ),
    RUNS,
  );
});

test("every price reads back from its spelling, whatever was spelled before it", async () => {
  await fc.assert(
    fc.property(anyPrice, (units) => plainReading(formatPrice(units)) === units),
    RUNS,
  );
});

test("a JSON number that is exact to four places is the same price as its text", async () => {
  await fc.assert(
    fc.property(anyPrice, (units) => price.parse(JSON.parse(formatAmount(units))) === formatAmount(units)),
    RUNS,
  );
});

test("a JSON number is never rounded into a price", async () => {
  expect(price.safeParse(0.1 + 0.2).success).toBe(false);
  await fc.assert(
    fc.property(fc.oneof(fc.double(), fc.double({ min: -100, max: 100 })), (number) => {
      const { success, data } = price.safeParse(number);
      return !success || Number(data) === number;
    }),
    RUNS,
  );
});
