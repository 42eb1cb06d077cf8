import { isShared } from "../journal/placement.ts";
import type { LegCalls, LegQuery, LegReading } from "../service/objects/host.ts";
import type { Reply } from "../service/refusal.ts";
import { Host } from "./host/host.ts";
import type { HostState } from "./host/state.ts";
import type { Journal } from "./journals/journal.ts";
import type { Committed } from "./journals/store.ts";
import { LegLog } from "./strategy/leg-log.ts";

/** The host of series: one, an expiry's or a class's, with the strategies whose legs are all among them. */
export class Series extends Host implements LegCalls {
  /** For the legs that a strategy in another host has read. */
  readonly #legLogs = new WeakMap<Journal, LegLog>();

  readLeg(symbol: string, query: LegQuery): Reply<LegReading> {
    const first = async ({ instruments, lease }: HostState): Promise<void> => {
      if ((query.position ?? 0) > instruments.journalOf(symbol).head.position) await lease.acquire();
    };
    const work = (state: HostState): LegReading => this.#logOf(state.instruments.journalOf(symbol), state).read(query);
    return this.serve(work, { symbols: [symbol], first });
  }

  async awaitLeg(symbol: string, seq: number, ms: number): Reply<void> {
    const log = await this.read(symbol, (journal, state) => this.#logOf(journal, state));
    return "value" in log ? { value: await log.value.changed(seq, ms) } : log;
  }

  protected override committed(batches: Committed[]): void {
    for (const { journal, entries } of batches) this.#legLogs.get(journal)?.take(entries);
  }

  #logOf(journal: Journal, { name }: HostState): LegLog {
    const log = this.#legLogs.get(journal) ?? new LegLog(journal, isShared(name));
    this.#legLogs.set(journal, log);
    return log;
  }
}
