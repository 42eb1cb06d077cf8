import type { Env } from "../env.ts";
import { logFault } from "../refusal.ts";
import type { Meta } from "../storage/meta.ts";
import type { Delivery } from "../streams/timeline.ts";
import { feedOf, retried } from "../stubs.ts";
import type { Ledger } from "./ledger.ts";

export type Following = Pick<Delivery, "class" | "epoch" | "start">;

const DELIVERY_LENGTH = 1_000_000;

/** Takes an instrument's journal to its class's stream. The journal is the queue, and the Feed keeps the cursor. */
export class Outbox {
  readonly #env: Env;
  readonly #meta: Meta<{ following: Following | null }>;
  readonly #ledger: Ledger;
  #following: Following | null;
  /** After waking this is a guess, which the Feed corrects. */
  #next: number;
  #confirmed = false;
  #sending: Promise<boolean> | undefined;

  constructor(env: Env, meta: Meta<{ following: Following | null }>, ledger: Ledger) {
    this.#env = env;
    this.#meta = meta;
    this.#ledger = ledger;
    this.#following = meta.get("following") ?? null;
    this.#next = ledger.rows.last + 1;
  }

  get isOwing(): boolean {
    return this.#following !== null && (!this.#confirmed || this.#next <= this.#ledger.rows.last);
  }

  /** Publishes from the next batch on, in a new epoch; or stops, if there is none. */
  follow(name: string, epoch: number | undefined): void {
    if (epoch === this.#following?.epoch) return;
    const { rows, tally } = this.#ledger;
    this.#next = rows.last + 1;
    this.#confirmed = true;
    const start = { at: Date.now(), batch: this.#next, counts: tally.toJSON() };
    this.#following = epoch === undefined ? null : { class: name, epoch, start };
    this.#meta.set("following", this.#following);
  }

  /** Whether the Feed now has everything. One call is out at a time, so a busy instrument sends larger ones. */
  flush(): Promise<boolean> {
    if (!this.isOwing) return Promise.resolve(true);
    this.#sending ??= this.#send();
    return this.#sending;
  }

  async #send(): Promise<boolean> {
    try {
      do await this.#deliver();
      while (this.isOwing);
      return true;
    } catch (error) {
      logFault(error, { object: this.#ledger.instrument.symbol });
      return false;
    } finally {
      this.#sending = undefined;
    }
  }

  async #deliver(): Promise<void> {
    const following = this.#following;
    if (!following) return;
    const { rows, instrument } = this.#ledger;
    const delivery: Delivery = { ...following, symbol: instrument.symbol, from: this.#next, bodies: [] };
    let length = 0;
    for (const { body } of rows.from(this.#next)) {
      delivery.bodies.push(body);
      length += body.length;
      if (length > DELIVERY_LENGTH) break;
    }
    const next = await retried(() => feedOf(this.#env, following.class).publish(delivery));
    if (following !== this.#following) return;
    this.#next = next;
    this.#confirmed = true;
  }
}
