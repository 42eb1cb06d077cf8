import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { redact } from "../../src/protocol/visibility.ts";
import { Dice } from "./dice.ts";
import { runs, THEMES, TIMEOUT } from "./runs.ts";
import { scenarios } from "./scenarios.ts";
import { SECRETS, type Secret } from "./secrets.ts";
import { newEngine } from "./subject.ts";
import { BROKERS, MAKERS, STRANGERS } from "./venues.ts";

/** What follows each command, and then the end. A command that only one world has is folded into the one before it. */
function play(commands) {
  const engine = newEngine();
  const steps = [];
  for (const command of commands) {
    const events = engine.send(command);
    if (command.id === "hidden") events.unshift(...steps.pop().events);
    const symbol = STRANGERS.includes(command.symbol) ? undefined : command.symbol;
    steps.push({ events, views: symbol && { book: engine.book(symbol), status: engine.status(symbol) } });
  }
  return [...steps, { events: engine.finish() }];
}

/** A reader's `seq` counts the events that it sees, so equal lists have equal numbers. */
const seenBy = (reader, events) =>
  events.flatMap((event) => redact(event, reader) ?? []).map((seen) => ({ ...seen, seq: 0 }));

/** Gives the number of commands over which the two worlds had parted and still looked alike. */
function checkUnseen({ owners, worlds, shows }: Secret) {
  const firms = [...MAKERS, ...BROKERS].filter((firm) => !owners.includes(firm));
  const readers = [{ role: "feed" }, ...firms.map((firm) => ({ role: "firm", firm }))];
  const [one, other] = worlds.map(play);
  const parting = worlds[1].findIndex((command, i) => command !== worlds[0][i]);
  const shown = one.findIndex((step, i) => [...step.events, ...other[i].events].some(shows));
  const until = shown < 0 ? one.length : shown;
  for (let i = parting - 1; i < until; i++) {
    for (const reader of readers) expect(seenBy(reader, other[i].events)).toEqual(seenBy(reader, one[i].events));
    expect(other[i].views).toEqual(one[i].views);
  }
  return Math.max(0, until - parting);
}

describe.each(THEMES.filter(({ kind }) => kind !== "book"))("$kind scenarios under $rulebook", (theme) => {
  test(
    "what a firm reads does not change with another's hidden interest until that trades",
    async () => {
      const compared = {};
      const property = fc.property(scenarios(theme), fc.gen(), (commands, draw) => {
        const dice = new Dice({ nextInt: (min, max) => draw(fc.integer, { min, max }) });
        for (const [name, hide] of Object.entries(SECRETS)) {
          const secret = hide(commands, dice);
          if (secret) compared[name] = (compared[name] ?? 0) + checkUnseen(secret);
        }
      });
      await fc.assert(property, runs(theme, 12));
      for (const name of Object.keys(SECRETS)) expect(compared[name], name).toBeGreaterThan(0);
    },
    TIMEOUT,
  );
});
