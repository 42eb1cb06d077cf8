import { isDeepStrictEqual } from "node:util";
import { Core } from "../engine/core.ts";
import type { Instrument, Limits } from "../engine/instrument.ts";
import type { Event } from "../protocol/events.ts";
import { ScenarioError } from "../scenario/error.ts";
import type { Chunks } from "../scenario/lines.ts";
import { decide, instrumentFor } from "./decide.ts";
import type { Entry, Input } from "./entry.ts";
import { asStored } from "./older-events.ts";
import { type Part, readExport } from "./read.ts";

/** An input to which today's rules give other events than those stored. */
export interface Difference {
  type: "difference";
  of: string;
  line: number;
  input: Input;
  stored: Event[];
  decided: Event[];
}

/** An export has been read to its end line, and its chain holds. */
export type Verified = Extract<Part, { type: "end" }> & { commands: number; differences: number };

/** One instrument follows the stored events and another decides afresh, so that one difference does not breed more. */
class Replay {
  commands = 0;
  differences = 0;
  readonly #module: WebAssembly.Module;
  readonly #stored: Instrument;
  #judge: Instrument;
  #limits: Limits | undefined;
  /** No event or snapshot says that a strategy's leg is unreachable. */
  #hasLostLegs = false;

  constructor(module: WebAssembly.Module, symbol: string) {
    this.#module = module;
    this.#stored = instrumentFor(new Core(module), symbol);
    this.#judge = instrumentFor(new Core(module), symbol);
  }

  /** What today's rules give, if that is not what was stored. */
  differs(entry: Entry): Event[] | undefined {
    if (entry.command) this.commands++;
    // Through JSON, as the stored ones went, which drops fields that are undefined.
    const text = JSON.stringify(asStored(decide(this.#judge, entry), entry.events));
    const same = text === JSON.stringify(entry.events) || isDeepStrictEqual(JSON.parse(text), entry.events);
    for (const event of entry.events) this.#stored.apply(event);
    this.#judge.lastTrade = this.#stored.lastTrade;
    this.#limits = entry.limits ?? this.#limits;
    if (entry.legs !== undefined) this.#hasLostLegs = entry.legs === null;
    if (entry.limits || !same) {
      // An instrument's limits are fixed when it is made.
      this.#judge = instrumentFor(new Core(this.#module), this.#stored.symbol, this.#limits);
      if (this.#stored.settings) this.#judge.restore(this.#stored.snapshot());
      if (this.#hasLostLegs) decide(this.#judge, { at: entry.at, legs: null });
    }
    if (same) return undefined;
    this.differences++;
    return JSON.parse(text);
  }
}

function differencesIn(replay: Replay, { of, line, entries }: Extract<Part, { type: "batch" }>): Difference[] {
  try {
    return entries.flatMap((entry): Difference[] => {
      const decided = replay.differs(entry);
      const { events: stored, ...input } = entry;
      return decided ? [{ type: "difference", of, line, input, stored, decided }] : [];
    });
  } catch (error) {
    throw new ScenarioError(line, "entries", `do not follow from those before them (${String(error)})`);
  }
}

/**
 * Checks exports offline: the hash chain, and every stored input against today's rules.
 * Throws a `ScenarioError` that names the line where an export is broken, changed or cut short.
 */
export async function* verifyExport(chunks: Chunks, module: WebAssembly.Module): AsyncGenerator<Difference | Verified> {
  let replay: Replay | undefined;
  for await (const part of readExport(chunks)) {
    if (part.type === "batch") {
      replay ??= new Replay(module, part.of);
      yield* differencesIn(replay, part);
    } else if (part.type === "end") {
      yield { ...part, commands: replay?.commands ?? 0, differences: replay?.differences ?? 0 };
      replay = undefined;
    }
  }
}
