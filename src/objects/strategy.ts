import { isTrading } from "../engine/complex/leg-markets.ts";
import type { LegMarket } from "../protocol/events.ts";
import type { Status } from "../protocol/http.ts";
import type { Reader } from "../protocol/visibility.ts";
import { Refusal, type Reply } from "../service/refusal.ts";
import { Host } from "./host/host.ts";
import type { TurnOptions, Work } from "./host/sequencer.ts";
import type { HostState } from "./host/state.ts";
import {
  hangsOnPrices,
  isOutOfStep,
  journalAt,
  loseLegs,
  readFor,
  replay,
  strategyAt,
  takeClassChanges,
  takeUp,
} from "./strategy/catch-up.ts";
import { type Cursor, Watch } from "./strategy/watch.ts";

/** How soon after a crash a crossed book watches its legs again. */
const CROSSED_ALARM_MS = 3000;
/** How often other resting orders look for a close or a halt of a leg that nobody has told them of. */
const RESTING_ALARM_MS = 60_000;
/** A command that came before an auction's end still counts as in time if reading the legs took this much past it. */
const GRACE_MS = 10;

/** A turn's place among the reads of the legs. */
interface Arrival {
  at: number;
  reads: number;
}

/** What the last read of the legs found, for as long as the host's state lasts. */
interface Sight {
  state: HostState;
  /** The number of the read. */
  read: number;
  /** Absent if a leg could not be read. */
  markets: LegMarket[] | undefined;
}

/** The host of one strategy whose legs are not all in one host. It reads its legs, and never writes to them. */
export class Strategy extends Host {
  #reads = 0;
  #sight: Sight | undefined;
  #isAlert = false;
  readonly #watch = new Watch(
    this.env,
    () => this.#cursors(),
    () => this.serve(() => {}),
  );

  override status(_symbol: string, reader: Reader): Reply<Status> {
    const work = (state: HostState): Status => {
      const markets = this.#sight?.markets;
      if (!markets) throw new Refusal(503, "legUnavailable", "a leg's market cannot be read", { retryAfter: 1 });
      return { ...strategyAt(state).statusOn(markets), seq: journalAt(state).counts.of(reader) };
    };
    return this.serve(work, { market: "shows" });
  }

  protected override turn<T>(work: Work<T>, options: TurnOptions = {}): Promise<T> {
    const arrival = { at: Date.now(), reads: this.#reads };
    const first = async (state: HostState): Promise<void> => {
      await options.first?.(state);
      await this.#catchUp(state, arrival, options.market);
    };
    return super.turn(work, { ...options, first });
  }

  protected override forget(): void {
    super.forget();
    this.#sight = undefined;
  }

  protected override nextLook(state: HostState): number {
    if (state.store.journals.size === 0) return Number.POSITIVE_INFINITY;
    const strategy = strategyAt(state);
    this.#isAlert = hangsOnPrices(strategy) && isTrading(strategy.status().phase);
    if (this.#isAlert) this.#watch.start();
    if (!strategy.watching) return Number.POSITIVE_INFINITY;
    return Date.now() + (this.#isAlert ? CROSSED_ALARM_MS : RESTING_ALARM_MS);
  }

  #cursors(): Cursor[] | undefined {
    const sight = this.#isAlert ? this.#sight : undefined;
    return sight?.markets?.map((market, i) => ({ ...market, host: sight.state.legHosts[i] as string }));
  }

  /** The only place where a strategy's auction ends by its timer: once the legs are known up to that moment. */
  async #catchUp(state: HostState, arrival: Arrival, market: TurnOptions["market"]): Promise<void> {
    const { changes, commit } = state;
    const strategy = strategyAt(state);
    if (!journalAt(state).isPublic) takeClassChanges(state);
    const upTo = (): number => Math.max(arrival.at, Date.now() - GRACE_MS);
    const isDue = (): boolean => (strategy.deadline ?? Number.POSITIVE_INFINITY) <= upTo();
    // A read that began after this turn arrived will do for it, so a queue of commands shares one.
    const isRead = this.#sight?.state === state && this.#sight.read > arrival.reads;
    if (changes.waiting.length > 0 || isDue() || (!isRead && (market || strategy.watching))) {
      do await this.#look(state, upTo());
      while (isDue());
    }
    if (market === "decides") this.#takeUp(state);
    commit();
  }

  async #look(state: HostState, upTo: number): Promise<void> {
    const { instruments, changes, commit } = state;
    const journal = journalAt(state);
    const read = ++this.#reads;
    commit();
    const reading = await readFor(this.env, state);
    const wasLost = journal.head.hasLostLegs;
    this.#sight = { state, read, markets: reading?.markets };
    if (reading) replay(state, reading);
    else if (!wasLost || changes.waiting.length > 0) loseLegs(state);
    takeClassChanges(state);
    instruments.advance(upTo);
    if (reading && journal.isPublic && (wasLost || isOutOfStep(journal, reading))) this.#takeUp(state);
  }

  #takeUp(state: HostState): void {
    const markets = this.#sight?.markets;
    if (markets) takeUp(journalAt(state), markets, state.instruments.now());
    else loseLegs(state);
  }
}
