import { retried } from "../../service/calls.ts";
import type { Env } from "../../service/env.ts";
import type { Delivery } from "../../service/objects/streams.ts";
import { logFault } from "../../service/refusal.ts";
import { feedOf } from "../../service/stubs.ts";
import { publishedOlder } from "../journals/format-1.ts";
import type { Journal } from "../journals/journal.ts";
import type { JournalStore } from "../journals/store.ts";
import type { Meta } from "../storage/meta.ts";

type Following = Pick<Delivery, "class" | "epoch" | "start">;

export interface PublisherValues {
  following: Following | null;
  /** The first row that was written without a lease, and so without knowing whether the class's stream has readers. */
  unleasedFrom: number | null;
}

const DELIVERY_BYTES = 250_000;

/** Takes a host's log to its class's stream. The log is the queue, and the Feed keeps the cursor. */
export class Publisher {
  readonly #env: Env;
  readonly #host: string;
  readonly #meta: Meta<PublisherValues>;
  readonly #store: JournalStore;
  #following: Following | null;
  #unleasedFrom: number | null;
  /** After waking this is a guess, which the Feed corrects. */
  #next: number;
  #confirmed = false;
  #sending: Promise<boolean> | undefined;

  constructor(env: Env, host: string, meta: Meta<PublisherValues>, store: JournalStore) {
    this.#env = env;
    this.#host = host;
    this.#meta = meta;
    this.#store = store;
    this.#following = meta.get("following") ?? null;
    this.#unleasedFrom = meta.get("unleasedFrom") ?? null;
    this.#next = this.#last + 1;
  }

  get isOwing(): boolean {
    return this.#hasRows || this.#unleasedFrom !== null;
  }

  /** Call it before each row is written. Tells whether the row may have to be published. */
  expects(isLeased: boolean): boolean {
    if (!isLeased && this.#unleasedFrom === null) this.#setUnleased(this.#last + 1);
    return !isLeased || this.#following !== null;
  }

  /** Publishes from the next row on, in a new epoch; or stops, if there is none. */
  follow(name: string, epoch: number | undefined): void {
    if (epoch !== this.#following?.epoch) {
      this.#next = this.#unleasedFrom ?? this.#last + 1;
      this.#confirmed = true;
      this.#following =
        epoch === undefined ? null : { class: name, epoch, start: { at: Date.now(), batch: this.#next } };
      this.#meta.set("following", this.#following);
    }
    if (this.#unleasedFrom !== null) this.#setUnleased(null);
  }

  /** Whether the Feed now has everything. One call is out at a time, so a busy host sends larger ones. */
  flush(): Promise<boolean> {
    if (!this.#hasRows) return Promise.resolve(true);
    this.#sending ??= this.#send();
    return this.#sending;
  }

  get #last(): number {
    return this.#store.shared.log.rows.last;
  }

  get #hasRows(): boolean {
    return this.#following !== null && (!this.#confirmed || this.#next <= this.#last);
  }

  #setUnleased(row: number | null): void {
    this.#unleasedFrom = row;
    this.#meta.set("unleasedFrom", row);
  }

  async #send(): Promise<boolean> {
    try {
      do await this.#deliver();
      while (this.#hasRows);
      return true;
    } catch (error) {
      logFault(error, { object: this.#host });
      return false;
    } finally {
      this.#sending = undefined;
    }
  }

  #row(row: number): Uint8Array {
    const { journals, shared } = this.#store;
    if (row <= (shared.log.older?.last ?? 0)) return publishedOlder(journals.get(this.#host) as Journal, row);
    return shared.log.rows.get(row).body as Uint8Array;
  }

  async #deliver(): Promise<void> {
    const following = this.#following;
    if (!following) return;
    const delivery: Delivery = { ...following, host: this.#host, from: this.#next, rows: [] };
    for (let row = this.#next, bytes = 0; row <= this.#last && bytes < DELIVERY_BYTES; row++) {
      const body = this.#row(row);
      delivery.rows.push(body);
      bytes += body.length;
    }
    const next = await retried(() => feedOf(this.#env, following.class).publish(delivery));
    if (following !== this.#following) return;
    this.#next = next;
    this.#confirmed = true;
  }
}
