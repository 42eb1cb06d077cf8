import * as fc from "fast-check";
import { expect, test } from "vitest";
import { parseCommand } from "../../src/protocol/parse.ts";
import { readSymbol } from "../../src/protocol/strategy.ts";
import { readSeries } from "../../src/protocol/symbol.ts";
import { parseScenario } from "../../src/scenario/read.ts";

const [C50, P52] = ["XYZ270115C00050000", "XYZ270115P00052500"];

const SPELLINGS = [
  ["-XYZ270115C50", "-XYZ270115P52.5"],
  ["XYZ270115C50", "XYZ270115P52.50"],
  ["XYZ 270115C50", "XYZ 270115P52.5"],
  [".XYZ270115C00050000", "XYZ___270115P00052500"],
  ["XYZ   20270115C00050000", "XYZ|20270115|52.50P"],
  ["XYZ_011527C50", "XYZ_011527P52.5"],
  ["XYZ 01/15/2027 50.00 C", "XYZ 01/15/2027 52.50 P"],
  ["XYZ US 01/15/27 C50 Equity", "XYZ 1/15/27 P52.5 Index"],
  ["XYZ 15JAN27 50 C", "XYZ Jan15'27 52.5 PUT"],
  ["XYZ Jan 15 '27 $50 Call", "XYZ January 15, 2027 $52.50 Put"],
  ["XYZ 100 15 JAN 27 50 CALL", "XYZ 100 (Weeklys) 15 JAN 27 52.5 PUT"],
  ["XYZ 1/15/2027 Call $50.00", "XYZ:2027:1:15:PUT:52.5"],
  ["XYZ15Jan27C50.00", "XYZ\u00a02027-01-15\u00a052.5\u00a0P"],
];

test.each(SPELLINGS)("%s and %s are read alone, as legs, in a strategy's symbol and in a CSV list", (call, put) => {
  expect([call, put, call.toLowerCase()].map(readSeries)).toEqual([C50, P52, C50]);
  const symbol = `B1.${C50}_S2.${P52}`;
  expect(readSymbol(`B1.${call}_S2.${put}`)).toEqual({ symbol, flipped: false });
  const legs = [
    { symbol: call, side: "buy", ratio: 1 },
    { symbol: put, side: "sell", ratio: 2 },
  ];
  expect(parseCommand({ type: "cancel", legs, firm: "A", id: "a" }).symbol).toBe(symbol);
  for (const gap of [" ", ", ", ";"]) {
    const [{ command }] = parseScenario(`type,symbols\nlist,"${[call, put, C50, put, call].join(gap)}"`);
    expect(command.symbols).toEqual([C50, P52, C50, P52, C50]);
  }
});

test("any series survives each broker's spelling", async () => {
  const date = fc.date({ min: new Date("2000-01-01"), max: new Date("2099-12-31"), noInvalidDate: true });
  const parts = [
    fc.stringMatching(/^[A-Z]{1,5}\d?$/),
    date,
    fc.constantFrom("C", "P"),
    fc.integer({ min: 1, max: 99_999_999 }),
  ];
  await fc.assert(
    fc.property(...parts, (root, expiry, right, mills) => {
      const [year, mm, dd] = expiry.toISOString().slice(0, 10).split("-");
      const [yy, strike] = [year.slice(2), mills / 1000];
      const spellings = [
        `-${root}${yy}${mm}${dd}${right}${strike}`,
        `${root}_${mm}${dd}${yy}${right}${strike}`,
        `${root} ${mm}/${dd}/${year} ${strike} ${right}`,
        `${root} US ${mm}/${dd}/${yy} ${right}${strike} Equity`,
      ];
      const symbol = root + yy + mm + dd + right + String(mills).padStart(8, "0");
      expect(spellings.map(readSeries)).toEqual(spellings.map(() => symbol));
    }),
    { numRuns: 2000 },
  );
});

test("a compact symbol is taken on the days that the calendar has, and on no other", () => {
  const two = (number) => String(number).padStart(2, "0");
  for (const year of [27, 28])
    for (let month = 0; month <= 13; month++)
      for (let day = 0; day <= 32; day++) {
        const symbol = `X${year}${two(month)}${two(day)}C00050000`;
        const exists = new Date(Date.UTC(2000 + year, month - 1, day)).getUTCMonth() === month - 1;
        expect(readSeries(symbol), symbol).toBe(exists ? symbol : undefined);
      }
});

test("a root that ends in 20 stays a root, unless it is too long for one", () => {
  expect(["XYZ20270115C00050000", "GOOGL20270115C00050000"].map(readSeries)).toEqual([
    "XYZ20270115C00050000",
    "GOOGL270115C00050000",
  ]);
});

test.each([
  ["XYZ270230C00050000", /has an impossible date: February 2027 has no day 30$/],
  ["-XYZ271315C50", /has an impossible date: there is no month 13$/],
  ["XYZ 15/01/2027 50.00 C", /there is no month 15, and this spelling has the month first$/],
  ["XYZ_270115C50", /there is no month 27, and this spelling has the month first$/],
  ["XYZ 01/15/1999 50 C", /the year 1999 is not from 2000 to 2099$/],
  ["XYZ Jan 2027 50 Call", /has no expiry with a day, a month and a year/],
  ["BRK.B 270115C00500000", /has a dot in its root; OSI leaves it out, so write BRKB for BRK.B$/],
  ["BRK/B US 01/15/27 C500 Equity", /has a slash in its root/],
  ["ABCDEFG270115C50", /has a root of 7 characters/],
  ["XYZ270115C0005000", /has a strike of 7 digits, where OSI has 8$/],
  ["XYZ270115C00050", /has a strike of 5 digits/],
  ["XYZ270115C150000", /has a strike above 99,999.999/],
  ["XYZ270115C50.0001", /has a strike of more than three decimal places$/],
  ["XYZ270115C00000000", /has a strike of zero$/],
  ["XYZ270115C", /has no strike$/],
  ["XYZ270115X00050000", /has neither C nor P/],
  ["XYZ2701C00050000", /has a date of fewer than 6 digits/],
  ["270115C00050000", /has no root/],
  ["what is this", /is not an OSI symbol such as/],
])("%s is refused with its cause, in every field that takes a symbol", (symbol, cause) => {
  const sent = { type: "cancel", firm: "A", id: "a" };
  expect(() => parseCommand({ ...sent, symbol })).toThrow(cause);
  expect(() => parseCommand({ type: "away", symbol })).toThrow(cause);
  expect(() => parseCommand({ ...sent, legs: [{ symbol, side: "buy", ratio: 1 }] })).toThrow(cause);
  expect(() => parseCommand({ type: "list", symbols: [symbol] })).toThrow(cause);
});

test("a faulty symbol has its cause named in a strategy, in a CSV list and as a class's name", () => {
  expect(() => readSymbol(`B1.${C50}_S1.XYZ_023027C50`)).toThrow(/February 2027 has no day 30/);
  expect(() => parseScenario(`type,symbols\nlist,${C50} XYZ 02/30/2027 50 C`)).toThrow(/symbols\[1\]: .* no day 30/);
  expect(() => parseCommand({ type: "class", name: "BRK.B" })).toThrow(/write BRKB for BRK.B/);
});
