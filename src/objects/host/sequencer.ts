import type { StreamRequest } from "../../service/objects/streams.ts";
import { isRefusal, logFault, outcomeOf, type Reply } from "../../service/refusal.ts";
import { History } from "../journals/history.ts";
import type { Committed } from "../journals/store.ts";
import { Alarm } from "../storage/alarm.ts";
import { GroupCommit } from "../storage/group-commit.ts";
import type { Source } from "../storage/page.ts";
import { EventServer } from "../streams/event-server.ts";
import { NoLease } from "./lease.ts";
import { HostState } from "./state.ts";

/** How soon after a crash an auction is ended, or the class's stream brought up to date. */
const BACKSTOP_MS = 3000;

export interface TurnOptions {
  /** The firm that is sending commands. */
  firm?: string | undefined;
  /** The instruments that the work needs, which may have been listed since the last lease. */
  symbols?: readonly string[];
  /** The registry is asked for a new lease, though the last may hold. */
  renews?: true;
  /** The work only cancels, so it goes ahead if there is no lease to be had. With "atOnce" none is asked for. */
  cancels?: "ifUnanswered" | "atOnce" | undefined;
  /** Runs first, under the lease, before overdue auctions end. */
  first?: (state: HostState) => void | Promise<void>;
  /** What the work does with the market, which a strategy must first read from its legs. */
  market?: "decides" | "shows";
}

export type Work<T> = (state: HostState) => T | Promise<T>;

/** A host that does one thing at a time, under its class's latest settings, and ends its auctions when they are due. */
export abstract class Sequencer extends EventServer {
  protected readonly kind = "instrument";
  readonly #alarm = new Alarm(this.ctx.storage);
  #state: HostState | undefined;
  /** Input gates do not cover an awaited call to another object, so turns queue here. */
  #queue: Promise<unknown> = Promise.resolve();
  readonly #groupCommit = new GroupCommit();
  #timer: { id: ReturnType<typeof setTimeout>; at: number } | undefined;
  /** The last failure to get a lease. It answers for all the turns that were waiting, so that a cancel gets through. */
  #noLease: NoLease | undefined;

  /** When the host must next have a turn for reasons of its own. It is asked after each commit and each turn. */
  protected nextLook?(state: HostState): number;
  /** Is given each commit's batches once they are stored. */
  protected committed?(batches: Committed[]): void;

  /** Runs `work` alone, after the class's changes and overdue auctions. It must commit whatever it records. */
  protected turn<T>(work: Work<T>, options: TurnOptions = {}): Promise<T> {
    const failedBefore = this.#noLease;
    const done = this.#queue.then(() => this.#run(work, options, failedBefore));
    this.#queue = done.catch(() => {});
    return done;
  }

  /** A turn on behalf of a caller. */
  protected serve<T>(work: Work<T>, options?: TurnOptions): Reply<T> {
    return this.answer(() => this.turn(work, options));
  }

  protected answer<T>(work: () => Promise<T>): Reply<T> {
    return outcomeOf(this.ctx.id.name ?? this.kind, work);
  }

  /** Holds the next turns for the calls that have already arrived, so that they share a commit. None changes place. */
  protected joinGroupCommit(): void {
    const joined = this.#groupCommit.join();
    this.#queue = this.#queue.then(() => joined);
  }

  /** Makes the next turn start from storage. */
  protected forget(): void {
    this.#state = undefined;
  }

  protected withSource<T>(symbol: string, work: (source: Source) => T, opening?: StreamRequest): Promise<T> {
    const read = ({ instruments, disconnects, commit }: HostState): T => {
      const result = work(new History(instruments.journalOf(symbol)));
      if (opening?.cancelOnDisconnect) disconnects.isDue = true;
      disconnects.check(instruments, commit);
      return result;
    };
    // Acknowledgements come on a connection that may be sending cancels.
    return this.turn(read, { symbols: [symbol], cancels: opening ? undefined : "ifUnanswered" });
  }

  protected override socketClosed(): void {
    if (this.#state) this.#state.disconnects.isDue = true;
    void this.serve(() => {});
  }

  protected override revoked(): Promise<void> {
    return this.turn(() => {});
  }

  override alarm(): Promise<void> {
    return this.#alarm.ring(async () => {
      if (this.#state) this.#state.disconnects.isDue = true;
      const outcome = await this.serve((state) => state);
      return "value" in outcome && (await outcome.value.publisher.flush()) && outcome.value.lease.flush();
    });
  }

  /** Gives the failure if there is no lease to be had. */
  async #lease(
    state: HostState,
    options: TurnOptions,
    failedBefore: NoLease | undefined,
  ): Promise<NoLease | undefined> {
    const { lease, store } = state;
    const { firm, symbols = [], cancels, renews } = options;
    if (lease.isHeld && !renews && symbols.every((symbol) => store.journals.has(symbol))) return undefined;
    if (cancels === "atOnce") return new NoLease(503, "unavailable", "the registry cannot be reached");
    if (this.#noLease !== failedBefore) return this.#noLease;
    try {
      await lease.acquire(firm);
      return undefined;
    } catch (error) {
      if (!(error instanceof NoLease)) throw error;
      this.#noLease = error;
      return error;
    }
  }

  async #run<T>(work: Work<T>, options: TurnOptions, failedBefore: NoLease | undefined): Promise<T> {
    try {
      this.#state ??= new HostState(this.ctx, this.env, this.readers, (batches) => this.#stored(batches));
      const state = this.#state;
      const { instruments, disconnects, store, commit } = state;
      const noLease = await this.#lease(state, options, failedBefore);
      instruments.isLeased = noLease === undefined || state.lease.isHeld;
      disconnects.check(instruments, commit);
      const { cancels, symbols = [], first } = options;
      if (noLease && !(cancels && symbols.every((symbol) => store.journals.has(symbol)))) throw noLease;
      if (instruments.isLeased) {
        if (first) await first(state);
        const now = instruments.now();
        instruments.advance(now);
        instruments.tellLegs(now);
        commit();
      }
      const result = await work(state);
      this.#settle(state);
      return result;
    } catch (error) {
      // Rolling back a write does not undo the core's memory.
      if (!isRefusal(error)) this.forget();
      throw error;
    } finally {
      this.#arm();
    }
  }

  /** The work is done and stored, so a fault here must not reach its caller. */
  #settle(state: HostState): void {
    try {
      if (state === this.#state) state.settle();
    } catch (error) {
      logFault(error, { object: state.name });
      this.forget();
    }
  }

  #stored(batches: Committed[]): void {
    this.#arm();
    this.committed?.(batches);
  }

  /** The deadline is data: the timer makes an auction end promptly, and the alarm makes it end after a crash. */
  #arm(): void {
    if (!this.#state) return;
    const { instruments, publisher, lease, disconnects } = this.#state;
    const { deadline } = instruments;
    const now = Date.now();
    const hasWork = deadline !== undefined || publisher.isOwing || lease.isOwing;
    this.#alarm.by(hasWork ? Math.min(now + BACKSTOP_MS, disconnects.silentAt) : disconnects.silentAt);
    if (this.nextLook) this.#alarm.by(this.nextLook(this.#state));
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
