import * as fc from "fast-check";
import { expect, test } from "vitest";
import { readSymbol } from "../../src/protocol/strategy.ts";
import { runs, THEMES, TIMEOUT } from "./runs.ts";
import { scenarios } from "./scenarios.ts";
import { newEngine } from "./subject.ts";

/** A call at 50 becomes a put at 60. Each spread keeps its worth, but its legs sort the other way round. */
function mirrored<T>(value: T): T {
  const swap = (_, right, strike) => `${right === "C" ? "P" : "C"}000${110 - strike}000`;
  return JSON.parse(JSON.stringify(value).replace(/([CP])000(\d\d)000/g, swap));
}

function rejections(commands) {
  const engine = newEngine();
  return commands
    .flatMap((command) => engine.send(command))
    .filter(({ type }) => type === "rejected")
    .map(({ id, code, message }) => ({ id, code, message }));
}

const isFlipped = ({ symbol }) => symbol?.includes("_") && readSymbol(symbol).flipped;

test.each(THEMES.filter(({ kind, rulebook }) => kind === "strategy" && rulebook !== "edgx-bam"))(
  "under $rulebook a rejection reads the same whether or not its strategy had to be turned round",
  async (theme) => {
    let flipped = 0;
    const property = fc.property(scenarios(theme), (all) => {
      // The order of the legs settles ties in leg prices, and so the limit of a stock's route.
      const commands = all.filter(({ type }) => type !== "routeReport");
      const others = mirrored(commands);
      const told = rejections(others);
      const ids = new Set(others.filter(isFlipped).map(({ id }) => id));
      flipped += told.filter(({ id, message }) => ids.has(id) && /\d\.\d\d/.test(message)).length;
      // With two legs unlisted, either may be named.
      const priced = (list) => list.filter(({ code }) => code !== "notListed");
      expect(priced(told)).toEqual(priced(rejections(commands)));
    });
    await fc.assert(property, runs(theme, 25));
    expect(flipped).toBeGreaterThan(0);
  },
  TIMEOUT,
);
