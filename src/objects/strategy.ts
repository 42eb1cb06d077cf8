import { isTrading } from "../engine/complex/leg-markets.ts";
import type { LegMarket } from "../protocol/events.ts";
import type { Status } from "../protocol/http.ts";
import type { Reader } from "../protocol/visibility.ts";
import type { Desk } from "./instrument/desk.ts";
import { InstrumentObject } from "./instrument/object.ts";
import type { TurnOptions } from "./instrument/turns.ts";
import { type Outcome, Refusal } from "./refusal.ts";
import {
  hangsOnPrices,
  isOutOfStep,
  isPublic,
  loseLegs,
  readFor,
  replay,
  strategyAt,
  takeClassChanges,
  takeUp,
} from "./strategy/catch-up.ts";
import { Watch } from "./strategy/watch.ts";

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

/** What the last read of the legs found, for as long as its desk lasts. */
interface Sight {
  desk: Desk;
  /** The number of the read. */
  read: number;
  /** Absent if a leg could not be read. */
  markets: LegMarket[] | undefined;
}

/** One strategy: its complex book, its auctions and its journal. It reads its legs, and never writes to them. */
export class Strategy extends InstrumentObject {
  #reads = 0;
  #sight: Sight | undefined;
  #isAlert = false;
  readonly #watch = new Watch(
    this.env,
    () => (this.#isAlert ? this.#sight?.markets : undefined),
    () => this.serve(() => {}),
  );

  override status(reader: Reader): Promise<Outcome<Status>> {
    const work = (desk: Desk): Status => {
      const markets = this.#sight?.markets;
      if (!markets) throw new Refusal(503, "legUnavailable", "a leg's market cannot be read", { retryAfter: 1 });
      return { ...strategyAt(desk).statusOn(markets), seq: desk.history.head(reader) };
    };
    return this.serve(work, { market: "shows" });
  }

  protected override turn<T>(work: (desk: Desk) => T | Promise<T>, options: TurnOptions = {}): Promise<T> {
    const arrival = { at: Date.now(), reads: this.#reads };
    const first = async (desk: Desk): Promise<void> => {
      await options.first?.(desk);
      await this.#catchUp(desk, arrival, options.market);
    };
    return super.turn(work, { ...options, first });
  }

  protected override forget(): void {
    super.forget();
    this.#sight = undefined;
  }

  protected override nextLook(desk: Desk): number {
    const strategy = strategyAt(desk);
    this.#isAlert = hangsOnPrices(strategy) && isTrading(strategy.status().phase);
    if (this.#isAlert) this.#watch.start();
    if (!strategy.watching) return Number.POSITIVE_INFINITY;
    return Date.now() + (this.#isAlert ? CROSSED_ALARM_MS : RESTING_ALARM_MS);
  }

  /** The only place where a strategy's auction ends by its timer: once the legs are known up to that moment. */
  async #catchUp(desk: Desk, arrival: Arrival, market: TurnOptions["market"]): Promise<void> {
    const { lease, commit } = desk;
    const strategy = strategyAt(desk);
    if (!isPublic(desk)) takeClassChanges(desk);
    const upTo = (): number => Math.max(arrival.at, Date.now() - GRACE_MS);
    const isDue = (): boolean => (strategy.deadline ?? Number.POSITIVE_INFINITY) <= upTo();
    // A read that began after this turn arrived will do for it, so a queue of commands shares one.
    const isRead = this.#sight?.desk === desk && this.#sight.read > arrival.reads;
    if (lease.waiting.length > 0 || isDue() || (!isRead && (market || strategy.watching))) {
      do await this.#look(desk, upTo());
      while (isDue());
    }
    if (market === "decides") this.#takeUp(desk);
    commit();
  }

  async #look(desk: Desk, upTo: number): Promise<void> {
    const { ledger, lease, commit } = desk;
    const read = ++this.#reads;
    commit();
    const reading = await readFor(this.env, desk);
    const wasLost = ledger.head.hasLostLegs;
    this.#sight = { desk, read, markets: reading?.markets };
    if (reading) replay(desk, reading);
    else if (!wasLost || lease.waiting.length > 0) loseLegs(desk);
    takeClassChanges(desk);
    ledger.advance(Math.max(upTo, ledger.head.at));
    if (reading && isPublic(desk) && (wasLost || isOutOfStep(desk, reading))) this.#takeUp(desk);
  }

  #takeUp(desk: Desk): void {
    const markets = this.#sight?.markets;
    if (markets) takeUp(desk, markets, desk.ledger.now());
    else loseLegs(desk);
  }
}
