import type { Event } from "../../protocol/events.ts";
import { byText } from "../collections.ts";
import type { Evidence, Flag } from "../schema.ts";
import type { Tape } from "../tape.ts";

/** A search for one pattern of conduct. */
export interface Check {
  /** `tape` is the event's instrument as it stood just before the event. */
  take(event: Event, tape: Tape): void;
  /** Called once, after the last event. */
  flags(): Flag[];
}

const MAX_EVIDENCE = 100;

/** Counts all evidence and keeps the earliest, in whatever order the instruments are read. */
export class Dossier {
  count = 0;
  #kept: Evidence[] = [];

  add(evidence: Evidence): void {
    this.count++;
    this.#kept.push(evidence);
    if (this.#kept.length >= 2 * MAX_EVIDENCE) this.#kept = this.earliest();
  }

  earliest(): Evidence[] {
    return this.#kept
      .toSorted((a, b) => a.at - b.at || byText(a.symbol, b.symbol) || a.seq - b.seq)
      .slice(0, MAX_EVIDENCE);
  }

  contents(): Pick<Flag, "count" | "evidence"> {
    return { count: this.count, evidence: this.earliest() };
  }
}

export function evidenceAt({ symbol, seq, at }: Event, text: string, auction?: number): Evidence {
  return auction === undefined ? { symbol, seq, at, text } : { symbol, seq, at, auction, text };
}
