import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { redact } from "../../src/protocol/visibility.ts";
import { Model } from "../model/venue.ts";
import { Dice } from "./dice.ts";
import { ASKER, HOLDER, hiddenIn, probe } from "./probes.ts";
import { runs, THEMES, TIMEOUT } from "./runs.ts";
import { scenarios } from "./scenarios.ts";
import { newEngine } from "./subject.ts";
import { SERIES } from "./venues.ts";

const PROBES = 25;

/** A command that trades, or starts or ends an auction, has paid for what it learns. */
const acts = (events) =>
  events.some(({ type }) => ["trade", "auctionStarted", "auctionEnded", "routed"].includes(type));

const answerIn = (events) =>
  events.flatMap((event) => redact(event, { role: "firm", firm: ASKER }) ?? []).map((seen) => ({ ...seen, seq: 0 }));

/** Gives the number of probes that both worlds answered, alike, before one of them acted. */
function checkAnswers(commands, worlds, probes) {
  const engines = worlds.map(() => newEngine());
  const planted = engines.flatMap((engine, i) => {
    for (const command of commands) engine.send(command);
    return worlds[i].flatMap((command) => engine.send(command));
  });
  if (acts(planted)) return 0;
  for (const [i, command] of probes.entries()) {
    const [one, other] = engines.map((engine) => engine.send(command));
    if (acts(one) || acts(other)) return i;
    expect(answerIn(other), `${HOLDER}: ${JSON.stringify(worlds)}; ${JSON.stringify(command)}`).toEqual(answerIn(one));
  }
  return probes.length;
}

describe.each(THEMES.filter(({ kind }) => kind === "auction"))("$kind scenarios under $rulebook", (theme) => {
  test(
    "how a command is answered does not change with hidden size or another's appointment, unless it trades or starts an auction",
    async () => {
      const compared = { reserve: 0, allOrNone: 0, appointment: 0 };
      const property = fc.property(scenarios(theme), fc.gen(), (all, draw) => {
        const dice = new Dice({ nextInt: (min, max) => draw(fc.integer, { min, max }) });
        const commands = all.slice(0, dice.int(2, 30));
        const model = new Model();
        for (const command of commands) model.send(command);
        const m = model.market(SERIES);
        const { price, worlds } = hiddenIn(dice, m, m.settings);
        const probes = Array.from({ length: PROBES }, (_, i) => probe(dice, m, price, `probe${i}`));
        for (const name of Object.keys(compared)) compared[name] += checkAnswers(commands, worlds[name], probes);
      });
      await fc.assert(property, runs(theme, 60));
      for (const [name, count] of Object.entries(compared)) expect(count, name).toBeGreaterThan(0);
    },
    TIMEOUT,
  );
});
