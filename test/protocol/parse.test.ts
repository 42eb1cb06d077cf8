import * as fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/protocol/errors.ts";
import { parseCommand } from "../../src/protocol/parse.ts";

const C50 = "XYZ270115C00050000";
const C55 = "XYZ270115C00055000";
const sent = { symbol: C50, firm: "A", id: "a" };
const order = { type: "order", ...sent, side: "buy", qty: 10, capacity: "firm", price: "1.05" };
const contras = [{ id: "c", qty: 10, capacity: "firm" }];
const cross = { type: "cross", ...sent, side: "buy", qty: 10, capacity: "customer", stop: "1.05", contras };
const quote = { type: "quote", ...sent, bid: "1.00", bidQty: 1 };

test("a command gets one spelling, and the input is left as it was", () => {
  const input = Object.freeze({ ...order, symbol: ".xyz270115c50", price: 1.5 });
  expect(parseCommand(input)).toEqual({ ...order, price: "1.50" });
});

test("buying a flipped strategy is selling the canonical one, at the opposite prices", () => {
  const legs = [
    { symbol: C55, side: "buy", ratio: 1 },
    { symbol: C50, side: "sell", ratio: 1 },
  ];
  expect(parseCommand({ ...cross, symbol: undefined, legs, stop: "-2", limit: "0", autoMatchLimit: "-2.1" })).toEqual({
    ...cross,
    symbol: `B1.${C50}_S1.${C55}`,
    side: "sell",
    stop: "2.00",
    limit: "0.00",
    autoMatchLimit: "2.10",
    sentFlipped: true,
  });
});

test("an away side with a zero price or size is no side", () => {
  const away = { type: "away", symbol: C50 };
  expect(parseCommand({ ...away, bid: 0, bidQty: 5, ask: "1.10", askQty: 0 })).toEqual(away);
});

test.each([
  [[], "", /must be an object, not a list/],
  [{ ...order, type: "ordr" }, "type", /did you mean "order"/],
  [{ ...order, qty: undefined, qtty: 1 }, "qtty", /unknown field; did you mean "qty"/],
  [{ ...order, qty: 1_000_000 }, "qty", /at most 999999, not 1000000/],
  [{ ...order, qty: 1.5 }, "qty", /must be a whole number/],
  [{ ...order, side: undefined }, "side", /is required/],
  [{ ...order, price: "1.00001" }, "price", /at most four decimal places/],
  [{ ...order, price: 0 }, "price", /above zero in a series/],
  [{ ...order, symbol: "XYZ" }, "symbol", /not a series or a strategy/],
  [{ ...order, legs: [] }, "legs", /not both/],
  [{ ...order, id: "a\x1b" }, "id", /control characters/],
  [{ ...cross, contras: [{ ...contras[0], qty: 0 }] }, "contras[0].qty", /at least 1/],
  [{ ...quote, bidQty: undefined }, "bidQty", /is required with bid/],
  [{ type: "modify", ...sent }, "qty", /give price or qty/],
  [{ type: "phase", phase: "halted" }, "class", /either class or symbol/],
  [{ type: "class", name: "XYZ", aim: { periodMs: 99 } }, "aim.periodMs", /at least 100/],
])("fault %# names its field and cause", (input, field, reason) => {
  expect(() => parseCommand(input)).toThrow(expect.objectContaining({ field, reason: expect.stringMatching(reason) }));
});

test("a command with any value in any field is refused by name, or parses to a form that parses to itself", async () => {
  const command = fc.constantFrom(order, cross, quote, { type: "class", name: "XYZ" }, { type: "away", symbol: C50 });
  const field = fc.constantFrom(...Object.keys({ ...order, ...cross, ...quote }), "legs", "aim", "at", "__proto__");
  await fc.assert(
    fc.property(command, field, fc.jsonValue({ maxDepth: 2 }), (base, name, value) => {
      let parsed = base;
      try {
        parsed = parseCommand({ ...base, [name]: value });
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.field).not.toBe("");
        return;
      }
      expect(parseCommand(JSON.parse(JSON.stringify(parsed)))).toEqual(parsed);
    }),
    { numRuns: 5000 },
  );
});
