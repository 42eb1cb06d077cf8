import { expect, test } from "vitest";
import { parseCommand } from "../../src/protocol/parse.ts";
import { parseScenario } from "../../src/scenario/read.ts";

test.each([
  ["order", "size", "qty"],
  ["order", "quantity", "qty"],
  ["response", "quantity", "qty"],
  ["order", "quantitiy", "qty"],
  ["order", "limitPrice", "price"],
  ["cross", "limitPrice", "limit"],
  ["cross", "stopPrice", "stop"],
  ["quote", "bidSize", "bidQty"],
  ["away", "ask_size", "askQty"],
  ["class", "periodMs", "aim.periodMs"],
  ["class", "tickSize", "increment"],
  ["order", "time_in_force", "tif"],
  ["order", "Post_Only", "postOnly"],
  ["order", "qyt", "qty"],
  ["order", "capcity", "capacity"],
  ["list", "symbol", "symbols"],
])("in %s, %s is taken for %s", (type, field, meant) => {
  expect(() => parseCommand({ type, [field]: 1 })).toThrow(`${field}: unknown field; did you mean "${meant}"?`);
});

test.each([
  ["order", "stopPrice"],
  ["order", "stop"],
  ["order", "minQty"],
  ["order", "bid"],
  ["order", "strike"],
  ["cross", "price"],
  ["cross", "maxQty"],
  ["quote", "size"],
  ["cancel", "size"],
  ["class", "rules"],
])("in %s, %s is like no one field in meaning, so the fields are listed", (type, field) => {
  expect(() => parseCommand({ type, [field]: 1 })).toThrow(
    new RegExp(`^${field}: unknown field; the fields are [^?]*type`),
  );
});

test("a path written as one name is shown how to nest", () => {
  expect(() => parseCommand({ type: "class", "aim.periodMs": 200 })).toThrow('as in {"aim":{"periodMs":…}}');
});

const order = { type: "order", symbol: ".XYZ270115C50", firm: "A", id: "a", side: "buy", qty: 1, capacity: "firm" };

test.each([
  [{ ...order, tif: "gtd" }, /is not one of day, gtc, ioc, fok$/],
  [{ ...order, side: "bid" }, /is not one of buy, sell$/],
  [{ ...order, capacity: "MM" }, /did you mean "marketMaker"/],
  [{ ...order, capacity: "custmer" }, /did you mean "customer"/],
  [{ ...order, type: "replace" }, /did you mean "modify"/],
  [{ type: "phase", class: "XYZ", phase: "open" }, /did you mean "regular"/],
])("keyword %# is suggested by its meaning too", (input, message) => {
  expect(() => parseCommand(input)).toThrow(message);
});

test.each([
  ["Size", /unknown field; did you mean "qty"\?$/],
  ["Bid Size", /did you mean "bidQty"\?$/],
  ["stopPrice", /did you mean "stop"\? Only a cross command has it.$/],
  ["periodMs", /did you mean "aim.periodMs"/],
  ["contras[0].quantity", /did you mean "qty"/],
  ["strike", /unknown field; the fields are .*symbol/],
])("the CSV column %s gets the same help", (column, message) => {
  expect(() => parseScenario(`type,${column}\n`)).toThrow(message);
});
