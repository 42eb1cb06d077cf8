import type { LegMarket } from "../../protocol/events.ts";
import { once } from "../../service/calls.ts";
import type { Env } from "../../service/env.ts";
import { legHostOf } from "../../service/stubs.ts";

/** How long a leg holds a question before it answers that nothing has changed. */
const HOLD_MS = 2000;
/** The least time between two looks. Busy legs then come in batches, and no change is lost or moved in time. */
const PAUSE_MS = 5;
const PAUSE_AFTER_FAILURE_MS = 100;

/** A leg as it was last read. */
export type Cursor = LegMarket & { host: string };

/** Keeps a question open with each leg, since a leg may not call a strategy. */
export class Watch {
  readonly #env: Env;
  readonly #cursors: () => readonly Cursor[] | undefined;
  readonly #look: () => Promise<unknown>;
  readonly #open = new Map<string, Promise<void>>();
  #isOn = false;

  /** `cursors` gives the markets last read for as long as there is reason to watch, and `look` reads the legs. */
  constructor(env: Env, cursors: () => readonly Cursor[] | undefined, look: () => Promise<unknown>) {
    this.#env = env;
    this.#cursors = cursors;
    this.#look = look;
  }

  start(): void {
    if (!this.#isOn) void this.#run();
  }

  async #run(): Promise<void> {
    this.#isOn = true;
    try {
      for (let legs = this.#cursors(); legs; legs = this.#cursors()) {
        await Promise.race(legs.map((leg) => this.#open.get(leg.symbol) ?? this.#ask(leg)));
        if (!this.#cursors()) return;
        await this.#look();
        await scheduler.wait(PAUSE_MS);
      }
    } finally {
      this.#isOn = false;
    }
  }

  #ask({ symbol, host, seq }: Cursor): Promise<void> {
    const question = once(legHostOf(this.#env, host).awaitLeg(symbol, seq, HOLD_MS))
      // The look that follows finds out whether the leg is lost.
      .catch(() => scheduler.wait(PAUSE_AFTER_FAILURE_MS))
      .finally(() => this.#open.delete(symbol));
    this.#open.set(symbol, question);
    return question;
  }
}
