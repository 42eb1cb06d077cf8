import * as fc from "fast-check";
import { expect, test } from "vitest";
import { parseBySchema } from "../../src/protocol/parse.ts";
import { readSymbol } from "../../src/protocol/strategy.ts";
import { usualCommand } from "../../src/protocol/usual.ts";

const CALL = "XYZ270115C00050000";
const SYMBOLS = [CALL, ".xyz270115c50", "XYZ", `S1.${CALL}_B1.XYZ270115C00055000`];
for (const symbol of SYMBOLS) readSymbol(symbol);

const CANCEL = { type: "cancel", symbol: CALL, firm: "A", id: "a1" };
const ORDER = { ...CANCEL, type: "order", side: "buy", qty: 10, capacity: "firm", price: "1.05" };
const FIELDS = [...Object.keys(ORDER), "at", "tif", "aon", "display", "legs", "account", "qyt"];
const VALUES = [
  ...SYMBOLS,
  ...["order", "cancel", "modify", "sell", "BUY", "customer", "ioc", "day", "gtd"],
  ...["", " ", "~", "\x7f", "\x1f", "é", "\ud800", "x".repeat(64), "x".repeat(65)],
  ...["1.5", "1.00000", "1.00001", "0", "-1.05", "99999.99", "100000", "1e2"],
  ...[0, -0, -1, 1, 1.05, 999_999, 1_000_000, 2 ** 53 - 1, 2 ** 53, Number.NaN, Number.POSITIVE_INFINITY],
  ...[true, null, undefined, [], {}],
];
const REMOVED = Symbol("removed");

function changed(command, changes) {
  const copy = { ...command, ...Object.fromEntries(changes) };
  for (const field in copy) if (copy[field] === REMOVED) delete copy[field];
  return copy;
}

/** Key order counts too, since the command is stored as text. */
function expectAgreement(input) {
  const usual = usualCommand(input);
  if (usual) expect(Object.entries(usual)).toEqual(Object.entries(parseBySchema(input)));
}

test("plain orders and cancels take the short cut", () => {
  const inputs = [ORDER, CANCEL, { ...ORDER, tif: "ioc", at: 5 }, { ...CANCEL, at: 0 }];
  expect(inputs.map(usualCommand)).toEqual(inputs);
});

test("after any one change, the short cut gives what the schema gives, or leaves the command to it", () => {
  for (const command of [ORDER, CANCEL])
    for (const field of FIELDS)
      for (const value of [...VALUES, REMOVED]) expectAgreement(changed(command, [[field, value]]));
});

test("and after several", async () => {
  const change = fc.tuple(fc.constantFrom(...FIELDS), fc.oneof(fc.constantFrom(...VALUES), fc.constant(REMOVED)));
  const changes = fc.array(change, { minLength: 2, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(ORDER, CANCEL), changes, (command, some) =>
      expectAgreement(changed(command, some)),
    ),
    { numRuns: 50_000 },
  );
});

test("an object that inherits a field is left to the schema", () => {
  class WholeOrder {
    get aon() {
      return true;
    }
  }
  expect(usualCommand(Object.assign(new WholeOrder(), ORDER))).toBeUndefined();
});
