import type { Event } from "../../protocol/events.ts";
import { type Env, limitsOf } from "../env.ts";
import { logFault } from "../refusal.ts";
import { Meta } from "../storage/meta.ts";
import { Rows } from "../storage/rows.ts";
import { seenBy } from "../storage/tally.ts";
import type { Readers } from "../streams/readers.ts";
import { Guards } from "./guards.ts";
import { History } from "./history.ts";
import { Lease } from "./lease.ts";
import { Ledger } from "./ledger.ts";
import { type Following, Outbox } from "./outbox.ts";
import { Snapshots } from "./snapshots.ts";

/** Everything that an awake instrument holds in memory. All of it is rebuilt from storage, and dropped together. */
export class Desk {
  readonly meta: Meta<{ symbol: string; following: Following | null; guarded: string[] }>;
  readonly ledger: Ledger;
  readonly history: History;
  readonly lease: Lease;
  readonly outbox: Outbox;
  readonly guards: Guards;
  readonly #env: Env;
  readonly #readers: Readers;
  readonly #snapshots: Snapshots;
  readonly #committed: (events: Event[]) => void;

  constructor({ storage, id }: DurableObjectState, env: Env, readers: Readers, committed: (events: Event[]) => void) {
    this.#env = env;
    this.#readers = readers;
    this.#committed = committed;
    this.meta = new Meta(storage.sql);
    // An object that an alarm has woken is not always told its name.
    const stored = this.meta.get("symbol");
    const symbol = stored ?? id.name;
    if (symbol === undefined) throw new Error("the object has no symbol");
    if (stored === undefined) this.meta.set("symbol", symbol);
    this.#snapshots = new Snapshots(storage);
    this.ledger = new Ledger(symbol, new Rows(storage, "journal"), limitsOf(env), this.#snapshots.load());
    this.history = new History(this.ledger);
    this.outbox = new Outbox(env, this.meta, this.ledger);
    this.guards = new Guards(this.meta, readers);
    this.lease = new Lease(env, this.ledger, (grant) => {
      this.outbox.follow(grant.class, grant.epoch);
      this.commit();
    });
  }

  /** Stores what has been recorded, and tells the readers. The platform holds the frames until the row is durable. */
  readonly commit = (): void => {
    const events = this.ledger.commit();
    if (events.length === 0) return;
    this.#readers.publish(this.history, limitsOf(this.#env).unackedEvents, (reader, head) => {
      const seen = seenBy(reader, events, 0);
      for (const event of seen) event.seq += head - seen.length;
      return seen;
    });
    this.#committed(events);
  };

  /** What can follow the answer: the class's stream, the lease and the snapshot. */
  settle(): void {
    if (this.outbox.isOwing) void this.outbox.flush();
    this.lease.renewIfDue();
    try {
      this.#snapshots.saveIfDue(this.ledger);
    } catch (error) {
      logFault(error, { object: this.ledger.instrument.symbol });
    }
  }
}
