import * as fc from "fast-check";
import { expect, test } from "vitest";
import { cancelReason, endReason, step } from "../../src/protocol/events.ts";
import { runs, THEMES, TIMEOUT } from "./runs.ts";
import { scenarios, type Theme } from "./scenarios.ts";
import { trial } from "./trial.ts";

const AUCTION = "customer autoMatch initiatorShare priceTime proRata initiatorBalance customerCross";

/** The rare paths that each theme must reach. A step must be reached from both sides of the market. */
function required({ kind, rulebook }: Theme) {
  if (kind === "book") {
    return {
      steps: "customer pmm dpm lmm smallOrder priceTime proRata reserve aon",
      endings: "",
      cancels: "requested massCancel unfilled awayMarket mtp replaced modified expired appointmentEnded",
    };
  }
  const legacy = rulebook === "cboe-legacy";
  if (kind === "strategy") {
    if (rulebook === "edgx-bam") return { steps: "customer priceTime proRata", endings: "", cancels: "mtp expired" };
    return {
      steps: `${AUCTION} ${legacy ? "midpoint unchanged leftover" : ""}`,
      endings: "timer order close halt legUnavailable",
      cancels: `priceCheck legUnavailable ${legacy ? "represented" : "halt"}`,
    };
  }
  const own = {
    cboe: "priorityOrder sweep aon",
    edgx: "priorityOrder sweep",
    "edgx-bam": "priorityOrder",
    "cboe-legacy": "midpoint unchanged lockedCustomer leftover",
  }[rulebook];
  return {
    steps: `${AUCTION} reserve ${own}`,
    endings: "timer order close halt",
    others: own.includes("sweep")
      ? "contrasBound"
      : legacy
        ? "lockedResponses responses laterOrders initiatingFirm"
        : "",
    cancels: `auctionEnded mtp ${legacy ? "represented" : "halt"} ${own.includes("sweep") ? "routeReturned" : ""}`,
  };
}

const words = (text: string) => text.split(" ").filter(Boolean);

function pathsOf(theme: Theme) {
  const { steps, endings, cancels, others = "" } = required(theme);
  return [
    ...words(steps).flatMap((name) => [`buy ${name}`, `sell ${name}`]),
    ...words(endings).map((name) => `auctionEnded ${name}`),
    ...words(cancels).map((name) => `cancelled ${name}`),
    ...words(others),
  ];
}

/** Only a strategy's own events count for a strategy theme, and only the trades of a cross for an auction theme. */
function pathOf(event, { kind }: Theme) {
  if (kind === "strategy" && !event.symbol.includes("_")) return undefined;
  if (event.type !== "trade") return event.reason ? `${event.type} ${event.reason}` : (event.among ?? event.type);
  return kind === "auction" && !event.initiator ? undefined : `${event.aggressor} ${event.step}`;
}

test.each(THEMES)(
  "$kind scenarios under $rulebook give the model's events, keep the invariants and reach every rare path",
  async (theme) => {
    const reached = new Set();
    const property = fc.property(scenarios(theme), (commands) => {
      for (const event of trial(commands)) reached.add(pathOf(event, theme));
    });
    const missed = () => pathsOf(theme).filter((path) => !reached.has(path));
    await fc.assert(property, runs(theme, 50));
    // A short run can miss a path by chance, so it goes on a little at a time until it has not.
    for (let round = 1; round <= 50 && missed().length > 0; round++) {
      await fc.assert(property, { ...runs(theme, 1, round), numRuns: 10 });
    }
    expect(missed()).toEqual([]);
  },
  TIMEOUT,
);

test("every step, end reason and cancel reason is among the paths that some theme must reach", () => {
  const all = (group: string) => new Set(THEMES.flatMap((theme) => words(required(theme)[group])));
  expect(all("steps")).toEqual(new Set(step.options));
  expect(all("endings")).toEqual(new Set(endReason.options));
  expect(all("cancels")).toEqual(new Set(cancelReason.options));
});
