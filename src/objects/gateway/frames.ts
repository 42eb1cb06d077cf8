// A frame of commands on a class connection.
import type { Command, InstrumentCommand } from "../../protocol/commands.ts";
import { InputError } from "../../protocol/errors.ts";
import type { Result } from "../../protocol/http.ts";
import { kindOf } from "../../protocol/symbol.ts";
import { admit } from "../../service/admit.ts";
import { type Answer, type Direct, joined, partsOf, SKIPPED } from "../../service/answers.ts";
import { knownPlace } from "../../service/directory.ts";
import { askHost, checkNotLost, dispatch, isForRegistry } from "../../service/dispatch.ts";
import type { Submitter } from "../../service/sender.ts";
import { HostQueues } from "./host-queues.ts";

const pathOf = (index: number): string => `commands[${index}]`;

/** Carries out one connection's frames. */
export class FrameSender {
  readonly #sender: Submitter;
  readonly #isRevoked: () => boolean;
  readonly #queues = new HostQueues(async (host, commands) =>
    this.#isRevoked() ? commands.map(() => SKIPPED) : askHost(this.#sender, host, commands),
  );

  /** `isRevoked` is asked at each step, since the key may be revoked while a frame waits. */
  constructor(sender: Submitter, isRevoked: () => boolean) {
    this.#sender = sender;
    this.#isRevoked = isRevoked;
  }

  /** A frame for known series and stocks joins its hosts' queues. Any other can depend on all of them, so runs `alone`. */
  async send(inputs: unknown[], alone: () => Promise<void>): Promise<Result[]> {
    const commands = this.#admit(inputs);
    const parts = commands.some(isForRegistry) ? undefined : partsOf(commands as Direct[]);
    if (parts?.every(({ symbol }) => kindOf(symbol) !== "strategy" && knownPlace(symbol)?.class === this.#class)) {
      const answers = joined(commands as Direct[], await this.#queue(parts));
      checkNotLost(answers);
      return answers.map(({ result }) => result);
    }
    await alone();
    return this.#isRevoked() ? [] : (await dispatch(this.#sender, commands, pathOf)).results;
  }

  get #class(): string | undefined {
    return this.#sender.onlyClass;
  }

  #admit(inputs: unknown[]): Command[] {
    const commands = admit(this.#sender.identity, inputs, this.#sender.limits, pathOf);
    const stray = commands.findIndex((command) => "class" in command && command.class !== this.#class);
    if (stray >= 0)
      throw new InputError(`${pathOf(stray)}.class`, `this stream takes commands for ${this.#class} only`);
    return commands;
  }

  async #queue(parts: InstrumentCommand[]): Promise<Answer[]> {
    const answers = new Array<Answer>(parts.length);
    const partAt = (index: number): InstrumentCommand => parts[index] as InstrumentCommand;
    const byHost = Map.groupBy(parts.keys(), (index) => knownPlace(partAt(index).symbol)?.host as string);
    const ask = async ([host, indexes]: [string, number[]]): Promise<void> => {
      const given = await this.#queues.submit(host, indexes.map(partAt));
      for (const [n, index] of indexes.entries()) answers[index] = given[n] as Answer;
    };
    await Promise.all(Array.from(byHost, ask));
    return answers;
  }
}
