import type { Event } from "../protocol/events.ts";
import type { Desk } from "./instrument/desk.ts";
import { InstrumentObject } from "./instrument/object.ts";
import type { Outcome } from "./refusal.ts";
import { LegLog, type LegQuery, type LegReading } from "./strategy/leg-log.ts";

/** One series, or a class's stock: its book, its auctions and its journal. */
export class Series extends InstrumentObject {
  #log: LegLog | undefined;

  /** For a strategy: this leg's market, and how it came to be. */
  readLeg(query: LegQuery): Promise<Outcome<LegReading>> {
    const first = async ({ ledger, lease }: Desk): Promise<void> => {
      if ((query.position ?? 0) > ledger.head.position) await lease.acquire();
    };
    return this.serve((desk) => this.#logOf(desk).read(query), { first });
  }

  /** For a strategy: answers once this leg's market has changed after `seq`, or after `ms`. It holds nothing up. */
  async awaitLeg(seq: number, ms: number): Promise<Outcome<void>> {
    const log = await this.serve((desk) => this.#logOf(desk));
    return "value" in log ? { value: await log.value.changed(seq, ms) } : log;
  }

  protected override committed(events: Event[], desk: Desk): void {
    if (this.#log?.desk === desk) this.#log.take(events);
  }

  #logOf(desk: Desk): LegLog {
    if (this.#log?.desk !== desk) this.#log = new LegLog(desk);
    return this.#log;
  }
}
