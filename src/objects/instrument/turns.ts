import type { Event } from "../../protocol/events.ts";
import { isRefusal, type Outcome, outcomeOf } from "../refusal.ts";
import { Alarm } from "../storage/alarm.ts";
import { Gathering } from "../storage/gathering.ts";
import type { Source } from "../storage/page.ts";
import { StreamHost } from "../streams/host.ts";
import type { Wish } from "../streams/readers.ts";
import { Desk } from "./desk.ts";

/** How soon after a crash an auction is ended, or the class's stream brought up to date. */
const BACKSTOP_MS = 3000;

export interface TurnOptions {
  /** The firm that is sending commands. */
  firm?: string | undefined;
  /** Runs first, under the lease, before overdue auctions end. */
  first?: (desk: Desk) => void | Promise<void>;
  /** What the work does with the market, which a strategy must first read from its legs. */
  market?: "decides" | "shows";
}

/** An instrument that does one thing at a time, under its class's latest settings, and keeps its own appointments. */
export abstract class TurnTaker extends StreamHost {
  protected readonly kind = "instrument";
  readonly #alarm = new Alarm(this.ctx.storage);
  #desk: Desk | undefined;
  /** Input gates do not cover an awaited call to another object, so turns queue here. */
  #queue: Promise<unknown> = Promise.resolve();
  readonly #gathering = new Gathering();
  #timer: { id: ReturnType<typeof setTimeout>; at: number } | undefined;

  /** When the instrument must next have a turn for reasons of its own. It is asked after each batch and each turn. */
  protected nextLook?(desk: Desk): number;
  /** Is given each batch's events once they are stored. */
  protected committed?(events: Event[], desk: Desk): void;

  /** Runs `work` alone, after the class's changes and overdue auctions. It must commit whatever it records. */
  protected turn<T>(work: (desk: Desk) => T | Promise<T>, options: TurnOptions = {}): Promise<T> {
    const done = this.#queue.then(() => this.#run(work, options));
    this.#queue = done.catch(() => {});
    return done;
  }

  /** A turn on behalf of a caller. */
  protected serve<T>(work: (desk: Desk) => T | Promise<T>, options?: TurnOptions): Promise<Outcome<T>> {
    return outcomeOf(this.ctx.id.name ?? this.kind, () => this.turn(work, options));
  }

  /** Holds the next turns for the calls that have already arrived, so that they share a commit. None changes place. */
  protected gather(): void {
    const gathered = this.#gathering.join();
    this.#queue = this.#queue.then(() => gathered);
  }

  /** Makes the next turn start from storage. */
  protected forget(): void {
    this.#desk = undefined;
  }

  protected withSource<T>(work: (source: Source) => T, wish?: Wish): Promise<T> {
    return this.turn(({ history, guards, ledger, commit }) => {
      const result = work(history);
      if (wish?.cancelOnDisconnect) guards.isDue = true;
      guards.check(ledger, commit);
      return result;
    });
  }

  protected override socketClosed(): void {
    if (this.#desk) this.#desk.guards.isDue = true;
    void this.serve(() => {});
  }

  override alarm(): Promise<void> {
    return this.#alarm.ring(async () => {
      if (this.#desk) this.#desk.guards.isDue = true;
      const outcome = await this.serve(({ outbox }) => outbox);
      return "value" in outcome && outcome.value.flush();
    });
  }

  async #run<T>(work: (desk: Desk) => T | Promise<T>, { firm, first }: TurnOptions): Promise<T> {
    try {
      this.#desk ??= new Desk(this.ctx, this.env, this.readers, (events) => this.#stored(events));
      const desk = this.#desk;
      const { ledger, lease, guards, commit } = desk;
      if (!lease.isHeld) await lease.acquire(firm);
      guards.check(ledger, commit);
      if (first) await first(desk);
      ledger.advance(ledger.now());
      commit();
      const result = await work(desk);
      if (desk === this.#desk) desk.settle();
      return result;
    } catch (error) {
      // Rolling back a write does not undo the core's memory.
      if (!isRefusal(error)) this.forget();
      throw error;
    } finally {
      this.#arm();
    }
  }

  #stored(events: Event[]): void {
    this.#arm();
    if (this.#desk) this.committed?.(events, this.#desk);
  }

  /** The deadline is data: the timer makes an auction end promptly, and the alarm makes it end after a crash. */
  #arm(): void {
    if (!this.#desk) return;
    const { ledger, outbox, guards } = this.#desk;
    const { deadline } = ledger.instrument;
    const now = Date.now();
    this.#alarm.by(
      deadline !== undefined || outbox.isOwing ? Math.min(now + BACKSTOP_MS, guards.silentAt) : guards.silentAt,
    );
    if (this.nextLook) this.#alarm.by(this.nextLook(this.#desk));
    if (this.#timer?.at === deadline) return;
    if (this.#timer) clearTimeout(this.#timer.id);
    this.#timer = undefined;
    if (deadline === undefined) return;
    // A turn that fails leaves the deadline in the past. The alarm then tries again, with pauses.
    const id = setTimeout(() => this.#ring(deadline), Math.max(deadline - now, 0));
    this.#timer = { id, at: deadline };
  }

  #ring(deadline: number): void {
    // A timer can fire a moment before the clock says that it should.
    if (Date.now() < deadline) this.#timer = undefined;
    void this.serve(() => {});
  }
}
