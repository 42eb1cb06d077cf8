import type { Theme } from "./scenarios.ts";
import { RULEBOOKS } from "./venues.ts";

/** `PROPERTY_SCALE=50 PROPERTY_SEED=7 npx vitest run test/property` runs fifty times as many scenarios, and other ones. */
const SCALE = Number(process.env.PROPERTY_SCALE ?? 1);
const SEED = Number(process.env.PROPERTY_SEED ?? 1);
if (!(SCALE >= 1) || !Number.isInteger(SEED)) {
  throw new Error("PROPERTY_SCALE must be 1 or more, and PROPERTY_SEED a whole number");
}

export const TIMEOUT = 300_000 * SCALE;

export const THEMES: Theme[] = [
  { kind: "book", rulebook: "cboe" },
  { kind: "book", rulebook: "edgx" },
  ...RULEBOOKS.map((rulebook) => ({ kind: "auction" as const, rulebook })),
  ...RULEBOOKS.map((rulebook) => ({ kind: "strategy" as const, rulebook })),
];

/** fast-check's parameters. Each theme has its own seed, or the rulebooks would all get the same scenarios. */
export const runs = (theme: Theme, count: number, round = 0) => ({
  numRuns: Math.ceil(count * SCALE),
  seed: (SEED * 100 + round) * 100 + THEMES.indexOf(theme),
});
