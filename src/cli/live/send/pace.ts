import { sleep } from "../../../client/backoff.ts";
import type { SeenEvent } from "../../../client/index.ts";
import { ScenarioError } from "../../../scenario/error.ts";

/** The longest delay that a timer takes. */
const MAX_SLEEP_MS = 2 ** 31 - 1;

/** Plays a scenario's clock in real time. */
export class Pace {
  readonly #skipIdle: boolean;
  #at: number | undefined;
  /** What to add to the scenario's clock to get this machine's. */
  #offset = 0;
  /** When the last auction ends, by the scenario's clock and by the service's. */
  #auctionsEnd = 0;
  #liveEnd = 0;
  /** The same for each instrument that has had one. */
  readonly #ends = new Map<string, { written: number; live: number }>();

  constructor(skipIdle: boolean) {
    this.#skipIdle = skipIdle;
  }

  async until(written: number | undefined, line: number, signal: AbortSignal): Promise<void> {
    const at = written ?? this.#at ?? 0;
    if (at < (this.#at ?? 0)) throw new ScenarioError(line, "at", `goes back from ${this.#at} to ${at}`);
    const isFirst = this.#at === undefined;
    this.#at = at;
    if (isFirst) return;
    await this.#reach(this.#skipIdle ? Math.min(at, this.#auctionsEnd) : at, signal);
  }

  /**
   * Time that a command took is not made up for, except while an auction runs on the service's clock.
   * Counting from the reply means that a line timed after an auction's end is never early.
   */
  answered(events: readonly SeenEvent[]): void {
    const at = this.#at ?? 0;
    const started = events.filter((event) => event.type === "auctionStarted");
    if (started.length > 0 || at >= this.#auctionsEnd) this.#offset = performance.now() - at;
    for (const { symbol, at: liveAt, endsAt } of started) {
      const written = at + endsAt - liveAt;
      this.#ends.set(symbol, { written, live: endsAt });
      this.#auctionsEnd = Math.max(this.#auctionsEnd, written);
      this.#liveEnd = Math.max(this.#liveEnd, endsAt);
    }
  }

  /** Whether the command that gave `first` was timed within an auction's period, and reached the service after it. */
  wasLate(first: SeenEvent): boolean {
    const at = this.#at ?? 0;
    const own = this.#ends.get(first.symbol);
    if (own && at < own.written) return first.at >= own.live;
    // A line in a leg can be meant for a strategy's auction.
    return at < this.#auctionsEnd && first.at >= this.#liveEnd;
  }

  untilAuctionsEnd(signal: AbortSignal): Promise<void> {
    return this.#reach(this.#auctionsEnd, signal);
  }

  async #reach(at: number, signal: AbortSignal): Promise<void> {
    const left = (): number => at + this.#offset - performance.now();
    while (left() > 0 && !signal.aborted) await sleep(Math.min(Math.ceil(left()), MAX_SLEEP_MS), signal);
  }
}
