import { describe, expect, test } from "vitest";
import cases from "../cases/complex.json";
import { fillsIn, withClock } from "./strategy-venue.ts";
import { get, history, newKey, OPERATOR, ofType, PLACEMENT, send } from "./venue.ts";

const keys = new Map();
let classes = 0;

async function keyFor({ firm }) {
  if (firm === undefined) return OPERATOR;
  if (!keys.has(firm)) keys.set(firm, (await newKey({ firm })).key);
  return keys.get(firm);
}

/** A case in a class of its own. */
function staged(commands) {
  const name = `K${++classes}`;
  const placed = commands.map((each) => (each.type === "class" ? { ...each, placement: PLACEMENT } : each));
  return { name, commands: JSON.parse(JSON.stringify(placed).replaceAll("XYZ", name)) };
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
  test.each(cases.map((each) => [each.name, each]))("%s", (_, { commands: written, expect: expected }) =>
    withClock(async (clock) => {
      const { name, commands } = staged(written);
      const start = clock.now;
      for (const request of requestsOf(commands)) {
        const [first] = [request].flat();
        clock.now = Math.max(clock.now, start + (first.at ?? 0));
        await send(await keyFor(first), request);
      }
      clock.now += 1000;
      expect(await outcome(name)).toEqual({ ...expected, rejected: expected.rejected.toSorted() });
    }),
  );
});
