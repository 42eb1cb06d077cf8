// The day in process.
import { createEngine, type Event } from "../../src/index.ts";
import type { CommandInput } from "../../src/protocol/commands.ts";
import { Reporter } from "../../src/report/reporter.ts";
import { seconds } from "../measure.ts";
import { CLASS } from "./chain.ts";
import { Outcome } from "./outcome.ts";
import type { Plan, Played } from "./plan.ts";

export function libraryDay(plan: Plan): Played {
  const engine = createEngine();
  const reporter = new Reporter({ class: CLASS });
  const history: Event[][] = [];
  const ms = (work: () => void): number => seconds(work) * 1000;
  const send = (commands: CommandInput[]): number =>
    ms(() => {
      for (const command of commands) history.push(engine.send(command));
    });
  const auctions = plan.auctions.flatMap(({ crosses, responses }) => [...crosses, ...responses.flat()]);
  const trading = {
    load: send(plan.load),
    quote: send(plan.quote.flat()),
    requote: send(plan.requote.flat()),
    auctions: send(auctions) + ms(() => history.push(engine.finish())),
    massCancel: send([plan.massCancel]),
    halt: send([plan.halt]),
  };
  const start = performance.now();
  for (const events of history) for (const event of events) reporter.add(event);
  const { quality } = reporter.finish();
  const report = performance.now() - start;
  const outcome = new Outcome();
  for (const events of history) for (const event of events) outcome.add(event);
  return { ms: { ...trading, report }, outcome, quality };
}
