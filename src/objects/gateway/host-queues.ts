import type { InstrumentCommand } from "../../protocol/commands.ts";
import { onlyCancels } from "../../service/admit.ts";
import type { Answer } from "../../service/answers.ts";
import { AT_ONCE } from "../../service/calls.ts";

/** Keeps a call far below the platform's 32 MiB. */
const COMMANDS_IN_A_CALL = 5000;

/** It must not throw. */
type Ask = (host: string, commands: InstrumentCommand[]) => Promise<Answer[]>;

interface Waiting {
  commands: InstrumentCommand[];
  resolve(answers: Answer[]): void;
}

/**
 * One connection's commands on their way to the hosts. Each host has one call at a time, which keeps its order, and
 * all that came meanwhile goes in the next. So a response never waits for a bulk quote in another host.
 */
export class HostQueues {
  readonly #ask: Ask;
  readonly #waiting = new Map<string, Waiting[]>();
  /** The hosts that have commands waiting and no call out, in the order in which they came to be so. */
  readonly #ready = new Set<string>();
  readonly #busy = new Set<string>();

  constructor(ask: Ask) {
    this.#ask = ask;
  }

  submit(host: string, commands: InstrumentCommand[]): Promise<Answer[]> {
    return new Promise((resolve) => {
      if (!this.#waiting.get(host)?.push({ commands, resolve })) this.#waiting.set(host, [{ commands, resolve }]);
      if (!this.#busy.has(host)) this.#ready.add(host);
      this.#startCalls();
    });
  }

  #startCalls(): void {
    for (const host of this.#ready) {
      if (this.#busy.size >= AT_ONCE) return;
      this.#ready.delete(host);
      void this.#call(host);
    }
  }

  #take(host: string): Waiting[] {
    const waiting = this.#waiting.get(host) as Waiting[];
    // Cancels go by themselves, since only such a call is taken while the registry is down.
    const cancels = onlyCancels((waiting[0] as Waiting).commands);
    let count = 0;
    const rest = waiting.findIndex(({ commands }, i) => {
      count += commands.length;
      return i > 0 && (count > COMMANDS_IN_A_CALL || onlyCancels(commands) !== cancels);
    });
    if (rest < 0) this.#waiting.delete(host);
    else this.#waiting.set(host, waiting.splice(rest));
    return waiting;
  }

  async #call(host: string): Promise<void> {
    this.#busy.add(host);
    const taken = this.#take(host);
    const answers = await this.#ask(
      host,
      taken.flatMap(({ commands }) => commands),
    );
    let next = 0;
    for (const { commands, resolve } of taken) {
      resolve(answers.slice(next, next + commands.length));
      next += commands.length;
    }
    this.#busy.delete(host);
    if (this.#waiting.has(host)) this.#ready.add(host);
    this.#startCalls();
  }
}
