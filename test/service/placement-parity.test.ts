// The library is the reference here: the same commands at the same times must give its events under every placement.
import { expect, test } from "vitest";
import { randomOf } from "./faults/random.ts";
import { comparable, LAYOUTS, NAME, pathOf, threeExpiries } from "./neighbours.ts";
import { flowOf, SETTINGS } from "./neighbours-flow.ts";
import { crash, expectVerified, withClock } from "./strategy-venue.ts";
import { get, history, OPERATOR, objectOf, ofType, send } from "./venue.ts";

const STEPS = 120;

/** A strategy in the service begins with its legs, and one with an object to itself reads them only when it must. */
const OF_READING_LEGS = new Set(["configured", "sbbo", "phase", "strategyPhase"]);

function decisionsIn(events) {
  return events
    .filter(({ type }) => !OF_READING_LEGS.has(type))
    .map(({ seq: _, legMarkets, ...event }) => ({ ...event, markets: legMarkets?.map(({ bid, ask }) => [bid, ask]) }));
}

/** Plays a flow in a new class, whose hosts crash now and then. Gives the firms' replies, the auction quality and the histories. */
async function play({ requests, end, series, strategies }, layout, random, clock) {
  const start = clock.now;
  const made = await threeExpiries(layout, SETTINGS);
  const here = (value) => JSON.parse(JSON.stringify(value).replaceAll(NAME, made.name));
  const symbols = here([...series, ...strategies]);
  const replies = [];
  for (const { at, commands } of here(requests)) {
    clock.now = start + at;
    const { firm } = commands[0];
    // On purpose, a class's change goes before an auction that a crash has left overdue. An alarm would end it first.
    if (commands.some((command) => command.class))
      for (const symbol of symbols) await get(OPERATOR, `${pathOf(symbol)}/book`);
    const reply = await send(made[firm] ?? OPERATOR, commands);
    if (firm) replies.push(reply);
    // A leg's phase reaches a strategy in another host moments later, which on this clock must be the same instant.
    else for (const symbol of symbols) await get(OPERATOR, pathOf(symbol));
    if (random.chance(1 / 15)) await crash(objectOf(random.pick(symbols)));
  }
  clock.now = start + end;
  const seen = { replies, quality: (await get(OPERATOR, `/v1/report?class=${made.name}`)).quality };
  for (const reader of ["operator", "A", "B"]) {
    seen[reader] = {};
    for (const symbol of symbols) seen[reader][symbol] = await history(made[reader] ?? OPERATOR, symbol);
  }
  for (const symbol of symbols) await expectVerified(symbol);
  return comparable(seen, made.name, start);
}

test.each([1, 2])("random commands and crashes give the library's events under every placement, from seed %i", (seed) =>
  withClock(async (clock) => {
    const flow = flowOf(seed, STEPS);
    const expected = Object.groupBy(flow.events, ({ symbol }) => symbol);
    for (const kind of [flow.series, flow.strategies]) {
      const trades = kind.flatMap((symbol) => ofType(expected[symbol], "trade"));
      expect(new Set(trades.map(({ auction }) => auction === undefined)).size).toBe(2);
    }
    const classWide = flow.requests.flatMap(({ commands }) => commands).filter((command) => command.class);
    expect(new Set(classWide.map(({ type }) => type))).toEqual(new Set(["massCancel", "phase"]));
    const views = [];
    for (const layout of LAYOUTS) {
      const { operator, ...view } = await play(flow, layout, randomOf(seed, layout), clock);
      for (const symbol of flow.series) {
        const events = operator[symbol].filter(({ type }) => type !== "configured");
        expect(events, `${symbol} under ${layout}`).toEqual(expected[symbol]);
      }
      for (const symbol of flow.strategies)
        expect(decisionsIn(operator[symbol]), `${symbol} under ${layout}`).toEqual(decisionsIn(expected[symbol]));
      views.push(view);
    }
    for (const [i, view] of views.entries())
      if (i > 0) expect(view, `the firms' view and the quality under ${LAYOUTS[i]}`).toEqual(views[0]);
  }),
);
