// The worked cases beside this file are model-labelled: each outcome was worked out from the rule text.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Engine } from "../../src/engine/engine.ts";
import { coreModule } from "../../src/wasm/file.ts";

function outcome(commands) {
  const engine = new Engine(coreModule());
  const events = [...commands.flatMap((command) => engine.send(command)), ...engine.finish()];
  const fills = {};
  for (const { buy, sell, price, qty } of events.filter((event) => event.type === "trade")) {
    const key = `${buy.id} ${sell.id} ${price}`;
    fills[key] = (fills[key] ?? 0) + qty;
  }
  return {
    fills,
    rejected: events.flatMap((event) => (event.type === "rejected" ? [event.id] : [])).sort(),
    ended: events.flatMap((event) => (event.type === "auctionEnded" ? [event.reason] : [])),
  };
}

describe.each(["aim", "book", "rulebooks", "complex", "faults"])("worked cases: %s", (group) => {
  const cases = JSON.parse(readFileSync(new URL(`${group}.json`, import.meta.url), "utf8"));
  test.each(cases.map((each) => [each.name, each]))("%s", (_, { commands, expect: expected }) => {
    expect(outcome(commands)).toEqual({ ...expected, rejected: expected.rejected.toSorted() });
  });
});
