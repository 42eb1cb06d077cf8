// The leg's side: what a series tells the strategies that read it. It knows none of them, and waits for none.
import { legAfter } from "../../engine/legs.ts";
import type { Entry } from "../../journal/entry.ts";
import type { LegMarket } from "../../protocol/events.ts";
import { phaseChanges } from "../../service/leg-changes.ts";
import type { LegChange, LegQuery, LegReading } from "../../service/objects/host.ts";
import { History } from "../journals/history.ts";
import type { Journal } from "../journals/journal.ts";

const KEPT_CHANGES = 2048;
/** Such a host can have thousands of legs, which share its memory. */
const KEPT_IN_SHARED_HOST = 16;
const PAGE_EVENTS = 10_000;

let ticks = 0;

function changesIn(entries: Entry[], since: LegMarket, tick: () => number): LegChange[] {
  const changes: LegChange[] = [];
  for (const { position, events } of entries) {
    for (const event of events) {
      const market = event.seq > since.seq && legAfter(changes.at(-1)?.market ?? since, event);
      if (market) changes.push({ at: event.at, tick: tick(), position, market });
    }
  }
  return changes;
}

/** A leg's latest changes, from when a strategy first asks. Earlier ones are read from the journal. */
export class LegLog {
  readonly #journal: Journal;
  readonly #kept: number;
  #market: LegMarket;
  #changes: LegChange[] = [];
  /** Every change after this `seq` is in memory. */
  #floor: number;
  /** The phase has not changed after this `seq`. */
  #phaseSeq: number;
  readonly #waiting = new Set<() => void>();

  constructor(journal: Journal, isShared: boolean) {
    this.#journal = journal;
    this.#kept = isShared ? KEPT_IN_SHARED_HOST : KEPT_CHANGES;
    this.#market = journal.instrument.legMarket();
    this.#floor = this.#market.seq;
    this.#phaseSeq = this.#market.seq;
  }

  take(entries: Entry[]): void {
    const changes = changesIn(entries, this.#market, () => ++ticks);
    for (const change of changes) {
      if (change.market.phase !== this.#market.phase) this.#phaseSeq = change.market.seq;
      this.#market = change.market;
      this.#changes.push(change);
    }
    if (this.#changes.length > 2 * this.#kept) {
      this.#floor = this.#changes.splice(0, this.#changes.length - this.#kept).at(-1)?.market.seq ?? 0;
    }
    if (changes.length > 0) for (const wake of this.#waiting) wake();
  }

  read({ since, phasesOnly }: LegQuery): LegReading {
    const { instrument, head } = this.#journal;
    const market = instrument.legMarket();
    const at = Math.max(Date.now(), head.at);
    const present = { at, tick: ++ticks, market, changes: [], more: false, used: head.used };
    if (!since || since.seq >= (phasesOnly ? this.#phaseSeq : market.seq)) return present;
    const found = since.seq >= this.#floor ? this.#fromMemory(since) : this.#fromJournal(since);
    return { ...present, ...found, ...(phasesOnly && { changes: phaseChanges(found.changes, since) }) };
  }

  /** Settles when there has been a change after `seq`, or after `ms`. */
  changed(seq: number, ms: number): Promise<void> {
    if (this.#market.seq > seq) return Promise.resolve();
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        this.#waiting.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, ms);
      this.#waiting.add(wake);
    });
  }

  #fromMemory({ seq }: LegMarket): Pick<LegReading, "changes"> {
    return { changes: this.#changes.slice(this.#changes.findLastIndex(({ market }) => market.seq <= seq) + 1) };
  }

  #fromJournal(since: LegMarket): Pick<LegReading, "changes" | "market" | "more"> {
    const history = new History(this.#journal);
    const end = Math.min(since.seq + PAGE_EVENTS, this.#floor);
    const entries: Entry[] = [];
    let { seq } = since;
    while (seq < end) {
      const from = seq;
      for (const [, { entry }] of [...history.around(seq + 1, { role: "operator" })].sort(([a], [b]) => a - b)) {
        const last = entry.events.at(-1)?.seq ?? 0;
        if (last <= seq || seq >= end) continue;
        entries.push(entry);
        seq = last;
      }
      if (seq === from) throw new Error(`event ${seq + 1} of ${since.symbol} is missing`);
    }
    const changes = changesIn(entries, since, () => 0);
    return { changes, market: { ...(changes.at(-1)?.market ?? since), seq }, more: true };
  }
}
