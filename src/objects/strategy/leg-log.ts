// The leg's side: what a series tells the strategies that read it. It knows none of them, and waits for none.
import { legAfter } from "../../engine/legs.ts";
import type { Event, LegMarket } from "../../protocol/events.ts";
import type { Desk } from "../instrument/desk.ts";

/** Orders moments in different legs. `tick` tells apart those of one millisecond, where the legs share an isolate. */
export interface Stamp {
  at: number;
  tick: number;
}

export type LegChange = Stamp & { market: LegMarket };

export interface LegQuery {
  /** The market that the strategy last took up. Without it there are no changes, only the present. */
  since?: LegMarket | undefined;
  /** Leaves out the changes that only move prices. */
  phasesOnly?: boolean;
  /** A change of the class that the leg must have taken before it answers. */
  position?: number;
}

/** A leg's market at one moment, and in order the changes that led to it. */
export interface LegReading extends LegChange {
  changes: LegChange[];
  /** The journal goes on past `market`: ask again from there. */
  more: boolean;
  /** Whether anyone has sent the leg a command. */
  used: boolean;
}

const KEPT_CHANGES = 2048;
const PAGE_EVENTS = 10_000;

let ticks = 0;

export function byStamp(a: Stamp, b: Stamp): number {
  return a.at - b.at || a.tick - b.tick;
}

export function phaseChanges(changes: LegChange[], since: LegMarket): LegChange[] {
  return changes.filter(({ market }, i) => market.phase !== (changes[i - 1]?.market ?? since).phase);
}

function changesIn(events: Event[], since: LegMarket, tick: () => number): LegChange[] {
  const changes: LegChange[] = [];
  for (const event of events) {
    const market = legAfter(changes.at(-1)?.market ?? since, event);
    if (market) changes.push({ at: event.at, tick: tick(), market });
  }
  return changes;
}

/** A leg's latest changes, from when a strategy first asks. Earlier ones are read from the journal. */
export class LegLog {
  readonly desk: Desk;
  #market: LegMarket;
  #changes: LegChange[] = [];
  /** Every change after this `seq` is in memory. */
  #floor: number;
  /** The phase has not changed after this `seq`. */
  #phaseSeq: number;
  readonly #waiting = new Set<() => void>();

  constructor(desk: Desk) {
    this.desk = desk;
    this.#market = desk.ledger.instrument.legMarket();
    this.#floor = this.#market.seq;
    this.#phaseSeq = this.#market.seq;
  }

  take(events: Event[]): void {
    const changes = changesIn(events, this.#market, () => ++ticks);
    for (const change of changes) {
      if (change.market.phase !== this.#market.phase) this.#phaseSeq = change.market.seq;
      this.#market = change.market;
      this.#changes.push(change);
    }
    if (this.#changes.length > 2 * KEPT_CHANGES) {
      this.#floor = this.#changes.splice(0, this.#changes.length - KEPT_CHANGES).at(-1)?.market.seq ?? 0;
    }
    if (changes.length > 0) for (const wake of this.#waiting) wake();
  }

  read({ since, phasesOnly }: LegQuery): LegReading {
    const { ledger } = this.desk;
    const market = ledger.instrument.legMarket();
    const present = { at: ledger.now(), tick: ++ticks, market, changes: [], more: false, used: ledger.head.used };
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
    const count = Math.min(PAGE_EVENTS, this.#floor - since.seq);
    const events = this.desk.history.page({ role: "operator" }, since.seq, count) as Event[];
    const changes = changesIn(events, since, () => 0);
    return { changes, market: { ...(changes.at(-1)?.market ?? since), seq: since.seq + count }, more: true };
  }
}
