import Ajv from "ajv/dist/2020.js";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { commandSchemas } from "../../src/protocol/commands.ts";
import { parseCommand } from "../../src/protocol/parse.ts";
import { exactValidator } from "../../src/protocol/validate.ts";
import { parseScenario } from "../../src/scenario/read.ts";
import { scenarioSchema } from "../../src/scenario/schema.ts";

const symbol = "XYZ270115C00050000";
const sent = { symbol, firm: "Ab", id: "Buy" };
const order = { type: "order", ...sent, side: "buy", qty: 1200, capacity: "marketMaker" };
const contra = { id: "c", qty: 1200, capacity: "firm" };
const cross = { ...order, type: "cross", stop: "1.05", contras: [contra] };
const XYZ = { type: "class", name: "XYZ" };
const holds = new Ajv({ allowUnionTypes: true }).compile(scenarioSchema());

describe.each([
  ["the library", parseCommand],
  ["a file", (input) => parseScenario(JSON.stringify(input))[0].command],
])("%s", (_, parse) => {
  test.each([
    [
      { type: "away", symbol, bid: null, bidQty: null, ask: 0.05 },
      { type: "away", symbol, ask: "0.05" },
    ],
    [{ ...order, price: null, legs: null, at: null, stop: null }, order],
    [{ ...cross, contras: [{ ...contra, firm: null, qty: "1,200", capacity: "FIRM" }] }, cross],
    [{ ...order, type: "ORDER", side: "BUY", capacity: "Market Maker", qty: "1,200" }, order],
    [{ ...order, capacity: "market_maker", qty: "1200" }, order],
    [
      { type: "MASS_CANCEL", firm: "A", class: "xyz", symbol: null },
      { type: "massCancel", firm: "A", class: "XYZ" },
    ],
    [
      { ...XYZ, roots: null, overlays: ["Customer"], aim: { periodMs: "1,000", eligible: null, minQty: null } },
      { ...XYZ, overlays: ["customer"], aim: { periodMs: 1000, minQty: null } },
    ],
  ])("and the JSON Schema take spelling %#, and the input is left as it was", (input, command) => {
    const before = structuredClone(input);
    // Each is tried after a respelled command and after a plain one, since a validator remembers which came last.
    expect([input, input, command, input].map((each) => parse(each))).toStrictEqual([
      command,
      command,
      command,
      command,
    ]);
    expect(input).toStrictEqual(before);
    expect(holds(input)).toBe(true);
  });

  test.each([
    [{ ...order, qty: null }, /qty: is required$/],
    [{ ...order, side: null }, /side: is required: one of buy, sell$/],
    [{ ...order, type: null }, /type: is required/],
    [{ ...order, qty: "1,20" }, /qty: must be a (whole )?number, not "1,20"/],
    [{ ...order, qty: "1.200" }, /qty: must be a (whole )?number/],
    [{ ...order, qty: "" }, /qty: must be a (whole )?number/],
    [{ type: "list", symbols: [null] }, /symbols\[0\]: must be text, not null/],
    [{ ...XYZ, aim: { minQtty: null } }, /aim.minQtty: unknown field; did you mean "minQty"/],
  ])("and the JSON Schema refuse fault %#", (input, message) => {
    expect(() => parse(input)).toThrow(message);
    expect(holds(input)).toBe(false);
  });
});

test("a size as text has the bounds of a number", () => {
  expect(() => parseCommand({ ...order, qty: "1,000,000" })).toThrow("qty: must be at most 999999, not 1000000");
});

test.each(Object.entries(commandSchemas))(
  "null in every field of %s is the same as leaving them out",
  (type, { shape }) => {
    const outcome = (input) => {
      try {
        return parseCommand(input);
      } catch (error) {
        return error.message;
      }
    };
    const nulls = Object.fromEntries(Object.keys(shape).map((field) => [field, null]));
    expect(outcome({ ...nulls, type: type.toUpperCase() })).toEqual(outcome({ type }));
  },
);

test("respelling keeps a field that the object inherits", () => {
  class WholeOrder {
    get aon() {
      return true;
    }
  }
  expect(parseCommand(Object.assign(new WholeOrder(), order, { side: "BUY" }))).toEqual({ ...order, aon: true });
});

test("what Betterfill itself wrote is held to one spelling", () => {
  expect(() => exactValidator(z.object({ qty: z.int() }))({ qty: "1" })).toThrow(/^qty: must be/);
});

test.each([
  [",", '"1,200"', "1.05", 1200],
  [",", '"1,000"', "1.05", 1000],
  ["\t", "12,000", "1.05", 12_000],
  [";", "1,200", "1,05", 1200],
  [";", "1.200", "1,05", 1200],
  [";", "5,000", "1,05", 5],
])("in a table with the delimiter %j, a size of %s after a price of %s is %i", (delimiter, qty, price, expected) => {
  const rows = [
    ["type", "symbol", "firm", "id", "price", "qty"],
    ["modify", symbol, "A", "a", price, qty],
  ];
  expect(parseScenario(rows.map((row) => row.join(delimiter)).join("\n"))[0].command.qty).toBe(expected);
});
