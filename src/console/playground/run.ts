import coreUrl from "../../../build/core.wasm";
import { Engine } from "../../engine/engine.ts";
import { type Compared, Tally } from "../../explain/tally.ts";
import type { Event } from "../../protocol/events.ts";
import { type Rulebook, rulebook } from "../../protocol/settings.ts";
import { AuctionNumbers } from "../../scenario/auction-numbers.ts";
import { playLine } from "../../scenario/play.ts";
import { parseScenario } from "../../scenario/read.ts";
import { type Story, storiesOf } from "../auction/story.ts";
import { MAX_SCENARIO_BYTES } from "./link.ts";

export interface Run {
  rulebook: Rulebook;
  events: Event[];
  stories: Story[];
}

export interface Results {
  runs: Run[];
  /** What each order got, in the order of `runs`. */
  orders: Compared[];
}

export function loadCore(): Promise<WebAssembly.Module> {
  return WebAssembly.compileStreaming(fetch(coreUrl));
}

/** Plays a scenario under each rulebook, whichever its own classes name. Throws what is wrong with it. */
export function play(core: WebAssembly.Module, text: string): Results {
  if (new Blob([text]).size > MAX_SCENARIO_BYTES) {
    throw new Error(`The playground takes up to ${MAX_SCENARIO_BYTES / 1000} kB. For more, use betterfill compare.`);
  }
  const asWritten = new Engine(core);
  const lines = parseScenario(text).map((each) => ({ ...each, written: playLine(asWritten, each), at: asWritten.now }));
  const runs = rulebook.options.map((name) => {
    const engine = new Engine(core);
    const numbers = new AuctionNumbers();
    const played = lines.flatMap(({ line, command, written, at }) => {
      const own = numbers.translate(command.type === "class" ? { ...command, rulebook: name } : command);
      const events = own ? playLine(engine, { line, command: own }) : engine.advance(at);
      numbers.learn(written, events);
      return events;
    });
    const events = played.concat(engine.finish());
    return { rulebook: name, events, stories: storiesOf(events) };
  });
  const tally = new Tally(runs.length);
  tally.take(runs.map(({ events }) => events));
  return { runs, orders: tally.orders() };
}
