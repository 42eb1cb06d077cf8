import { type Client, type SeenEvent, ServiceError } from "../../../client/index.ts";
import { entry } from "../../../report/collections.ts";
import type { Print } from "../printer.ts";

/** The player waits for the printing once it is this many replies ahead. */
const MAX_BEHIND = 1000;

/**
 * Prints what a play causes. A reply holds only what its sender sees at that moment, so the instruments
 * that firms trade in are read from their histories, beside the play and without delaying it.
 */
export class Transcript {
  readonly #client: Client;
  readonly #print: Print;
  /** The last `seq` printed of each instrument that is followed. */
  readonly #printed = new Map<string, number>();
  #printing = Promise.resolve();
  #behind = 0;
  #failure: unknown;

  constructor(client: Client, print: Print) {
    this.#client = client;
    this.#print = print;
  }

  /** Call it before the first command in the instrument. */
  async follow(symbol: string): Promise<void> {
    if (this.#printed.has(symbol)) return;
    try {
      const { seq } = await this.#client.status(symbol);
      this.#printed.set(symbol, seq);
    } catch (error) {
      // The command's own rejection will say so.
      if (!(error instanceof ServiceError && (error.status === 404 || error.status === 400))) throw error;
    }
  }

  /** Takes a reply's events. `ownKey` says that it went to the key that reads the histories, so it shows what they do. */
  async add(events: readonly SeenEvent[], ownKey: boolean): Promise<void> {
    const followed = new Map<string, SeenEvent[]>();
    const others: SeenEvent[] = [];
    for (const event of events) {
      const inHistory = event.seq > 0 && this.#printed.has(event.symbol);
      (inHistory ? entry(followed, event.symbol, (): SeenEvent[] => []) : others).push(event);
    }
    this.#behind++;
    this.#printing = this.#printing
      .then(async () => {
        if (this.#failure) return;
        await this.#print(others);
        for (const [symbol, replied] of followed)
          await (ownKey ? this.#continue(symbol, replied) : this.#catchUp(symbol));
      })
      .catch((error: unknown) => {
        this.#failure = error;
      })
      .finally(() => this.#behind--);
    if (this.#behind > MAX_BEHIND) await this.#printing;
    if (this.#failure) throw this.#failure;
  }

  async finish(): Promise<void> {
    await this.#printing;
    if (this.#failure) throw this.#failure;
    for (const symbol of this.#printed.keys()) await this.#catchUp(symbol);
  }

  /** Reads the history only if the reply leaves a gap, so that a class-wide command costs no request for each series. */
  async #continue(symbol: string, replied: readonly SeenEvent[]): Promise<void> {
    const printed = this.#printed.get(symbol) ?? 0;
    const events = replied.filter(({ seq }) => seq > printed);
    if (events.some(({ seq }, i) => seq !== printed + 1 + i)) return this.#catchUp(symbol);
    this.#printed.set(symbol, printed + events.length);
    await this.#print(events);
  }

  async #catchUp(symbol: string): Promise<void> {
    const events: SeenEvent[] = [];
    for await (const event of this.#client.events(symbol, { after: this.#printed.get(symbol) })) events.push(event);
    const last = events.at(-1);
    if (last) this.#printed.set(symbol, last.seq);
    await this.#print(events);
  }
}
