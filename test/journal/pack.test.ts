import * as fc from "fast-check";
import { expect, test } from "vitest";
import { NAMES, WORDS } from "../../src/journal/dictionary.ts";
import { pack, unpack } from "../../src/journal/pack.ts";

const text = fc.oneof(
  fc.constantFrom(
    ...WORDS,
    "1.05",
    "01.05",
    "0.00",
    "-1.05",
    "99999.99",
    "100000.00",
    "1.050",
    ".05",
    "1.0.",
    "\ud800",
  ),
  fc.string({ unit: "binary" }),
  fc.stringMatching(/^[0-9.]{3,9}$/),
);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { depthSize: "small" },
    text,
    fc.integer({ min: -2, max: 200 }),
    fc.maxSafeInteger(),
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.constantFrom(null, true, false),
    fc.array(tie("value"), { maxLength: 5 }),
    fc.dictionary(
      fc.oneof(fc.constantFrom("seq", "symbol", "at", "id"), fc.constantFrom(...NAMES, "other")),
      tie("value"),
    ),
  ),
}));

test("any JSON value comes back as the same text", () => {
  fc.assert(
    fc.property(fc.array(value), (each) => {
      expect(JSON.stringify(unpack(pack(each)))).toBe(JSON.stringify(each));
    }),
    { numRuns: 3000 },
  );
});

test("a field that is undefined is left out, and a long text is kept whole", () => {
  const message = "é😀x".repeat(50_000);
  expect(unpack(pack({ bid: undefined, message }))).toStrictEqual({ message });
});

test("the bytes of format 2 keep their meaning", () => {
  // A list of two records. The second repeats the first one's id, and its seq is one higher.
  const first = [9, 3, 128, 6, 6, 1, 97, 2, 4, 172, 2, 8, 7, 105, 0];
  const second = [9, 6 + 128, 2 + 128, 127, 1, 120, 2, 0];
  expect(unpack(Uint8Array.from([8, ...first, ...second, 0]))).toStrictEqual([
    { type: "order", id: "a", seq: 300, price: "1.05" },
    { id: "a", seq: 301, x: true },
  ]);
});

test("each name and word has a byte of its own", () => {
  expect([new Set(NAMES).size, new Set(WORDS).size]).toEqual([NAMES.length, WORDS.length]);
  expect(NAMES.length).toBeLessThanOrEqual(126);
  expect(WORDS.length).toBeLessThanOrEqual(128);
});

test("bytes that are cut short are refused", () => {
  expect(() => unpack(pack({ id: "abc" }).subarray(0, -2))).toThrow("cut short");
});
