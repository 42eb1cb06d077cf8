import { describe, expect, test } from "vitest";
import cases from "../cases/complex.json";
import { fillsIn } from "./strategy-venue.ts";
import { get, history, newKey, OPERATOR, ofType, send, until } from "./venue.ts";

const keys = new Map();
let classes = 0;

async function keyFor({ firm }) {
  if (firm === undefined) return OPERATOR;
  if (!keys.has(firm)) keys.set(firm, (await newKey({ firm })).key);
  return keys.get(firm);
}

/** A case in a class of its own, with auctions long enough for a slow machine. */
function staged(commands) {
  const name = `K${++classes}`;
  const [settings, ...rest] = JSON.parse(JSON.stringify(commands).replaceAll("XYZ", name));
  return { name, commands: [{ ...settings, aim: { ...settings.aim, periodMs: 1000 } }, ...rest] };
}

/** Neighbouring commands of one sender as one array. */
function bySender(commands) {
  const arrays = [];
  for (const command of commands) {
    if (arrays.length > 0 && arrays.at(-1)[0].firm === command.firm) arrays.at(-1).push(command);
    else arrays.push([command]);
  }
  return arrays;
}

async function outcome(name) {
  const { symbols } = await get(OPERATOR, `/v1/classes/${name}/journals`);
  for (const symbol of symbols) {
    await until(async () => expect((await get(OPERATOR, `/v1/instruments/${symbol}`)).auctions).toEqual([]));
  }
  const events = (await Promise.all(symbols.map((symbol) => history(OPERATOR, symbol)))).flat();
  return {
    fills: fillsIn(events),
    rejected: ofType(events, "rejected")
      .map(({ id }) => id)
      .sort(),
    ended: ofType(events, "auctionEnded").map(({ reason }) => reason),
  };
}

describe.each([
  ["one by one", (commands) => commands],
  ["in arrays", bySender],
])("the worked complex cases, sent %s", (_, requestsOf) => {
  test.each(cases.map((each) => [each.name, each]))("%s", async (_, { commands: written, expect: expected }) => {
    const { name, commands } = staged(written);
    for (const command of commands) await keyFor(command);
    for (const request of requestsOf(commands)) await send(await keyFor([request].flat()[0]), request);
    expect(await outcome(name)).toEqual({ ...expected, rejected: expected.rejected.toSorted() });
  });
});
