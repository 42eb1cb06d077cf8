import { type Entry, eventsOf } from "../../journal/entry.ts";
import { type Env, limitsOf } from "../../service/env.ts";
import type { Grant, LeaseRequest } from "../../service/objects/registry.ts";
import { History } from "../journals/history.ts";
import type { Journal } from "../journals/journal.ts";
import { type Committed, JournalStore } from "../journals/store.ts";
import { Meta } from "../storage/meta.ts";
import { seenUpTo } from "../storage/seq-counts.ts";
import type { Readers } from "../streams/readers.ts";
import { CancelOnDisconnect, type DisconnectValues } from "./cancel-on-disconnect.ts";
import { ClassChanges } from "./class-changes.ts";
import { Instruments } from "./instruments.ts";
import { type Holder, Lease } from "./lease.ts";
import { Publisher, type PublisherValues } from "./publisher.ts";

/** Everything that an awake host holds in memory. All of it is rebuilt from storage, and dropped together. */
export class HostState implements Holder {
  readonly name: string;
  readonly store: JournalStore;
  readonly instruments: Instruments;
  readonly changes: ClassChanges;
  readonly lease: Lease;
  readonly publisher: Publisher;
  readonly disconnects: CancelOnDisconnect;
  readonly firms = new Set<string>();
  tradedAt = 0;
  /** Known from the first lease on, where this is a strategy whose legs are elsewhere. */
  legHosts: string[] = [];
  legsAsListed: string[] = [];
  /** While it is set, it gathers each instrument's last batch. */
  latest: Map<Journal, Entry[]> | undefined;
  readonly #env: Env;
  readonly #readers: Readers;
  readonly #committed: (batches: Committed[]) => void;

  constructor(
    { storage, id }: DurableObjectState,
    env: Env,
    readers: Readers,
    committed: (batches: Committed[]) => void,
  ) {
    this.#env = env;
    this.#readers = readers;
    this.#committed = committed;
    const meta = new Meta<{ symbol: string } & PublisherValues & DisconnectValues>(storage.sql);
    // An object that an alarm has woken is not always told its name.
    const stored = meta.get("symbol");
    const name = stored ?? id.name;
    if (name === undefined) throw new Error("the object has no name");
    if (stored === undefined) meta.set("symbol", name);
    this.name = name;
    this.store = new JournalStore(storage, name, limitsOf(env));
    this.instruments = new Instruments(name, this.store);
    this.changes = new ClassChanges(name, this.store, this.instruments, this.commit);
    this.publisher = new Publisher(env, name, meta, this.store);
    this.disconnects = new CancelOnDisconnect(name, meta, readers);
    this.lease = new Lease(env, this);
    for (const journal of this.store.journals.values()) this.note(journal);
  }

  /** Stores what has been recorded, and tells the readers. The platform holds the frames until the row is durable. */
  readonly commit = (): void => {
    if (this.store.shared.pending.length === 0) return;
    const batches = this.store.commit(this.publisher.expects(this.instruments.isLeased));
    const { unackedEvents } = limitsOf(this.#env);
    for (const { journal, entries } of batches) {
      this.note(journal);
      this.latest?.set(journal, entries);
      const { symbol } = journal.instrument;
      if (!this.#readers.follow(symbol)) continue;
      const events = eventsOf(entries);
      this.#readers.publish(symbol, new History(journal), unackedEvents, (reader, head) =>
        seenUpTo(reader, events, head),
      );
    }
    this.#committed(batches);
  };

  /** Keeps up what the registry is told of a journal. */
  note({ counts, chain }: Journal): void {
    for (const firm of counts.firms.keys()) this.firms.add(firm);
    this.tradedAt = Math.max(this.tradedAt, chain.end.activeAt);
  }

  progress(): Pick<LeaseRequest, "instruments" | "position" | "cancelled" | "standing"> {
    const { position, cancelled } = this.changes;
    return { instruments: this.store.journals.size, position, cancelled, standing: this.changes.standing.position };
  }

  take(grant: Grant): void {
    this.instruments.isLeased = true;
    this.legHosts = grant.legHosts;
    this.legsAsListed = grant.legsAsListed;
    this.publisher.follow(grant.class, grant.epoch);
    this.changes.standing.adopt(grant);
    for (const listed of grant.listed) this.changes.begin(listed);
    this.changes.take(grant.changes);
    this.commit();
  }

  /** What can follow the answer: the class's stream, the lease and the snapshot. */
  settle(): void {
    if (this.publisher.isOwing) void this.publisher.flush();
    if (this.instruments.isLeased) this.lease.renewIfDue();
    // A running auction must end on time, so while there is one a snapshot can wait.
    this.store.saveIfDue(this.instruments.deadline !== undefined);
  }
}
