import { inTime, retried } from "../../service/calls.ts";
import type { Env } from "../../service/env.ts";
import { type Grant, LEASE_MS, type LeaseRequest } from "../../service/objects/registry.ts";
import { problemOf, Refusal } from "../../service/refusal.ts";
import { registryOf } from "../../service/stubs.ts";

/** Work starts only with this much lease left, so that an auction ends within the lease that it began under. */
const MARGIN_MS = 5000;
/** The registry is told of trading once in this time, so that a report can pass over the hosts that had none. */
const TRADING_MS = 3_600_000;

/** What a lease needs of its host. */
export interface Holder {
  name: string;
  /** The firms that have had an event of their own. */
  firms: ReadonlySet<string>;
  /** The time of the last auction or trade, or 0. */
  tradedAt: number;
  progress(): Pick<LeaseRequest, "instruments" | "position" | "cancelled" | "standing">;
  /** Records and commits what a grant brings. */
  take(grant: Grant): void;
}

/** The registry could not be asked for a lease. Nothing is half done. */
export class NoLease extends Refusal {}

/**
 * A host's right to act without asking the registry. A change to the class is acknowledged only when every holder of a
 * lease has taken it, and a host without a lease catches up before it does anything but cancel.
 */
export class Lease {
  readonly #env: Env;
  readonly #holder: Holder;
  #until = 0;
  /** What the registry has been told. */
  #told = { firms: new Set<string>(), tradedUntil: 0 };
  #firmsChecked = 0;
  #renewal: Promise<void> | undefined;
  #granted: { grant: Grant; askedAt: number } | undefined;

  constructor(env: Env, holder: Holder) {
    this.#env = env;
    this.#holder = holder;
  }

  /** Whether work can start at once. */
  get isHeld(): boolean {
    this.#take();
    return this.#until - Date.now() > MARGIN_MS;
  }

  /** Whether there has been trading that a report would not know to look for. */
  get isOwing(): boolean {
    return this.#holder.tradedAt > this.#told.tradedUntil;
  }

  /** Asks the registry and catches up. `firm` is about to send a command. */
  async acquire(firm?: string): Promise<void> {
    await this.#renewal;
    this.#take();
    do await this.#ask(firm);
    while (!this.isHeld);
  }

  /** For when an instrument has fallen behind the class's log. */
  async giveUp(): Promise<void> {
    await this.#renewal;
    this.#granted = undefined;
    this.#until = 0;
  }

  /** Renews beside the work, so that a busy host never waits. A new firm is reported for its mass cancels. */
  renewIfDue(): void {
    const isFresh = this.#until - Date.now() > LEASE_MS / 2 && !this.#hasNewFirm() && !this.isOwing;
    if (isFresh || this.#renewal || this.#granted) return;
    this.#renewal = this.#ask()
      // It has been logged, and the next turn asks again.
      .catch(() => {})
      .finally(() => {
        this.#renewal = undefined;
      });
  }

  /** Whether the registry now knows of all trading. */
  async flush(): Promise<boolean> {
    await this.#renewal;
    return !this.isOwing;
  }

  #hasNewFirm(): boolean {
    const { firms } = this.#holder;
    if (firms.size === this.#firmsChecked) return false;
    for (const firm of firms) if (!this.#told.firms.has(firm)) return true;
    this.#firmsChecked = firms.size;
    return false;
  }

  async #ask(firm?: string): Promise<void> {
    const { name: host, tradedAt } = this.#holder;
    const firms = new Set(this.#holder.firms);
    if (firm !== undefined) firms.add(firm);
    const tradedUntil = Math.ceil(tradedAt / TRADING_MS) * TRADING_MS;
    const request = { host, ...this.#holder.progress(), firms: [...firms], tradedUntil };
    // Counted from before the call, so that the lease ends here no later than it does at the registry.
    const askedAt = Date.now();
    try {
      const asking = retried(() => registryOf(this.#env).lease(request));
      this.#granted = { grant: await inTime("the registry", asking), askedAt };
      this.#told = { firms, tradedUntil };
    } catch (error) {
      const problem = problemOf(error, { object: host });
      throw problem.status === 503 ? new NoLease(503, problem.code, problem.detail, { retryAfter: 1 }) : error;
    }
  }

  #take(): void {
    if (!this.#granted) return;
    const { grant, askedAt } = this.#granted;
    this.#granted = undefined;
    this.#holder.take(grant);
    this.#until = grant.more ? 0 : askedAt + LEASE_MS;
  }
}
