// A class on a running service, with its operator, its broker and a connection for each maker.
import { type ClassCommandStream, Client, type Result } from "../../src/client/index.ts";
import type { CommandInput } from "../../src/protocol/commands.ts";
import type { Placement } from "../../src/protocol/settings.ts";
import { OPERATOR_KEY } from "../service/servers.ts";
import { BROKER, batches, CLASS, MAKERS } from "./chain.ts";

/** With an object for each series, one step can take minutes. */
export const PATIENCE_MS = 600_000;
const BATCH_COMMANDS = 2500;

function requireAccepted(results: Result[]): void {
  const failed = results.find(({ status }) => status !== "accepted");
  if (!failed) return;
  const cause = failed.quotes?.find(({ status }) => status !== "accepted") ?? failed;
  throw new Error(`a command was not accepted: ${JSON.stringify(cause)}`);
}

/** Sends over HTTP. Each command must be accepted. */
export async function post(client: Client, commands: readonly CommandInput[]): Promise<void> {
  for (const batch of batches(commands, BATCH_COMMANDS)) {
    requireAccepted((await client.send(batch, { events: false })).results);
  }
}

export class Venue {
  readonly operator: Client;
  readonly broker: Client;
  /** A firm that only reads. */
  readonly watcher: Client;
  readonly #makers: Client[];
  #connections: ClassCommandStream[] = [];

  private constructor(operator: Client, [broker, watcher, ...makers]: Client[]) {
    this.operator = operator;
    this.broker = broker as Client;
    this.watcher = watcher as Client;
    this.#makers = makers;
  }

  /** Makes the keys, and closes the makers' connections after `work`. */
  static async at<T>(url: string, work: (venue: Venue) => Promise<T>): Promise<T> {
    const clientOf = (key: string): Client => new Client({ url, key, timeoutMs: PATIENCE_MS });
    const operator = clientOf(OPERATOR_KEY);
    const keys = await Promise.all([BROKER, "WATCHER", ...MAKERS].map((firm) => operator.createKey({ firm })));
    const venue = new Venue(
      operator,
      keys.map(({ key }) => clientOf(key)),
    );
    try {
      return await work(venue);
    } finally {
      for (const connection of venue.#connections) connection.close();
    }
  }

  /** Sets the class up, and connects the makers. */
  async load(commands: readonly CommandInput[], placement: Placement): Promise<void> {
    await post(this.operator, commands);
    // Thousands of objects can keep local workerd from answering a ping, and a reconnection would take the quotes.
    const cancelOnDisconnect = placement !== "series";
    const options = { commands: true, cancelOnDisconnect, events: false } as const;
    this.#connections = this.#makers.map((maker) => maker.classStream(CLASS, options));
    await Promise.all(this.#connections.map(({ opened }) => opened));
  }

  /** Sends one frame on a maker's connection. Each command must be accepted. */
  async send(maker: number, commands: readonly CommandInput[]): Promise<void> {
    requireAccepted(await (this.#connections[maker] as ClassCommandStream).send(commands));
  }

  /** All makers at once, with a frame for each bulk quote. */
  async quote(round: readonly CommandInput[][]): Promise<void> {
    await Promise.all(round.flatMap((bulks, maker) => bulks.map((bulk) => this.send(maker, [bulk]))));
  }
}
