import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Model } from "./venue.ts";

// The model judges the engine, so it must itself give the worked cases.
describe.each(["book", "aim", "rulebooks", "complex"])("the model, on the %s cases", (group) => {
  const cases = JSON.parse(readFileSync(new URL(`../cases/${group}.json`, import.meta.url), "utf8"));
  test.each(cases)("$name", ({ commands, expect: expected }) => {
    const model = new Model();
    const events = Object.groupBy(
      [...commands.flatMap((command) => model.send(command)), ...model.finish()],
      (event) => event.type,
    );
    const { trade = [], rejected = [], auctionEnded = [] } = events;
    const byKey = Object.groupBy(trade, ({ buy, sell, price }) => `${buy.id} ${sell.id} ${price}`);
    const fills = Object.entries(byKey).map(([key, trades]) => [key, trades.reduce((sum, { qty }) => sum + qty, 0)]);
    expect(Object.fromEntries(fills)).toEqual(expected.fills);
    expect(rejected.map(({ id }) => id).sort()).toEqual(expected.rejected.toSorted());
    expect(auctionEnded.map(({ reason }) => reason)).toEqual(expected.ended);
  });
});
