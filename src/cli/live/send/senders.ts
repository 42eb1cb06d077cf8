import type { Client, Identity } from "../../../client/index.ts";
import { type Command, SENDER } from "../../../protocol/commands.ts";
import { ScenarioError } from "../../../scenario/error.ts";
import { causeOf } from "../../failure.ts";
import { printable } from "../../output.ts";
import { connect, type ServiceOptions } from "../connect.ts";

/** The client that may send each command. With the operator's key, each firm gets a key for as long as the play lasts. */
export class Senders {
  readonly #own: Client;
  readonly #me: Identity;
  readonly #options: ServiceOptions;
  readonly #borrowed = new Map<string, { id: string; client: Client }>();

  constructor(own: Client, me: Identity, options: ServiceOptions) {
    this.#own = own;
    this.#me = me;
    this.#options = options;
  }

  async of(command: Command, line: number): Promise<Client> {
    const { role, firm } = this.#me;
    const sender = "firm" in command ? command.firm : undefined;
    if (role === "operator") return sender === undefined ? this.#own : this.#borrow(sender);
    if (role === SENDER[command.type] && sender === firm) return this.#own;
    const whose = `${sender ?? `the ${SENDER[command.type]}`}'s, and the key is ${firm ?? `the ${role}`}'s`;
    throw new ScenarioError(line, "", `this ${command.type} is ${whose}; the operator's key can play every part`);
  }

  /** Makes keys ahead, since there is no time for that inside an auction. */
  async prepare(commands: readonly Command[]): Promise<void> {
    if (this.#me.role !== "operator") return;
    for (const command of commands) if ("firm" in command) await this.#borrow(command.firm);
  }

  async revoke(): Promise<void> {
    const revoking = [...this.#borrowed].map(([firm, { id }]) =>
      this.#own.revokeKey(id).catch((error: unknown) => {
        console.error(printable(`betterfill: key ${id} of ${firm} may still be in use: ${causeOf(error)}`));
      }),
    );
    await Promise.all(revoking);
  }

  async #borrow(firm: string): Promise<Client> {
    const known = this.#borrowed.get(firm);
    if (known) return known.client;
    const { id, key } = await this.#own.createKey({ firm, label: "betterfill send" });
    const client = connect({ ...this.#options, key });
    this.#borrowed.set(firm, { id, client });
    // A key's first use is slower, and should not fall inside an auction.
    await client.me();
    return client;
  }
}
