import type { Change } from "../../journal/registry-entry.ts";
import { addressedTo } from "../../protocol/commands.ts";
import { kindOf } from "../../protocol/symbol.ts";
import type { Env } from "../env.ts";
import { logFault } from "../refusal.ts";
import { type Grant, LEASE_MS } from "../registry/leases.ts";
import { registryOf, retried } from "../stubs.ts";
import type { Ledger } from "./ledger.ts";

/** Work starts only with this much lease left, so that an auction ends within the lease that it began under. */
const MARGIN_MS = 5000;
/** An auction still open this long after its time has been held up, and its lease may have run out. */
const STALE_MS = 3000;
/** How many changes' answers are kept for a push that comes after the instrument has fetched the change itself. */
const RECENT = 64;

/** The last moment before an overdue auction ends, for what must come first; or `at` if there is none. */
export function beforeOverdue({ instrument, head }: Ledger, at: number): number {
  return Math.max(head.at, Math.min(at, (instrument.deadline ?? Number.POSITIVE_INFINITY) - 1));
}

/** Such a change, or one after it, may have been acknowledged without us, so what it forbids must not trade first. */
export function isLate({ instrument: { deadline }, interrupted }: Ledger, { at }: Change): boolean {
  return deadline !== undefined && at >= deadline && (deadline === interrupted || at > deadline + STALE_MS);
}

function isHalt({ command }: Change): boolean {
  return command?.type === "phase" && (command.phase === "halted" || command.phase === "preOpen");
}

/**
 * An instrument's right to act without asking the registry. A change to the class is acknowledged only when every
 * holder of a lease has taken it, and an instrument without a lease catches up before it does anything.
 */
export class Lease {
  /** A strategy applies its changes itself, later in the same turn, in order with those of its legs. */
  readonly waiting: Change[] = [];
  readonly #env: Env;
  readonly #ledger: Ledger;
  readonly #taken: (grant: Grant) => void;
  /** The operator's `seq` of the first event of each recent change. */
  readonly #firstEvents = new Map<number, number>();
  #until = 0;
  #firms = new Set<string>();
  #firmsChecked = 0;
  #renewal: Promise<void> | undefined;
  #granted: { grant: Grant; askedAt: number; firms: Set<string> } | undefined;

  /** `taken` is called after a grant's changes are recorded, and must commit them. */
  constructor(env: Env, ledger: Ledger, taken: (grant: Grant) => void) {
    this.#env = env;
    this.#ledger = ledger;
    this.#taken = taken;
  }

  /** Whether work can start at once. */
  get isHeld(): boolean {
    this.#take();
    return this.#until - Date.now() > MARGIN_MS;
  }

  /** Asks the registry and catches up. `firm` is about to send a command. */
  async acquire(firm?: string): Promise<void> {
    await this.#renewal;
    this.#take();
    do await this.#ask(firm);
    while (!this.isHeld);
  }

  /** Renews beside the work, so that a busy instrument never waits. A new firm is reported for its mass cancels. */
  renewIfDue(): void {
    const fresh = this.#until - Date.now() > LEASE_MS / 2 && !this.#hasNewFirm();
    if (fresh || this.#renewal || this.#granted) return;
    this.#renewal = this.#ask()
      .catch((error) => logFault(error, { object: this.#ledger.instrument.symbol }))
      .finally(() => {
        this.#renewal = undefined;
      });
  }

  /** The last change of the class's log that has come here. */
  get position(): number {
    return this.waiting.at(-1)?.position ?? this.#ledger.head.position;
  }

  /** Takes changes in the order of the class's log. */
  record(changes: readonly Change[]): void {
    const known = this.position;
    const waits = kindOf(this.#ledger.instrument.symbol) === "strategy";
    const fresh = changes.filter(({ position }) => position > known);
    if (fresh.some(isHalt)) this.#abandonStale();
    for (const change of fresh) {
      if (waits) this.waiting.push(change);
      else this.apply(change);
    }
  }

  /** Records a change, stamped with its own time. */
  apply(change: Change): void {
    const ledger = this.#ledger;
    const { instrument, head } = ledger;
    const { position, settings, command, at: madeAt } = change;
    // A firm could compare its mass cancel's times across series, and so find where a hidden command had just come.
    const stamp = command?.type === "massCancel" ? ledger.now() : Math.max(head.at, Math.min(madeAt, Date.now()));
    const comesFirst = madeAt < (instrument.deadline ?? 0) || isLate(ledger, change);
    const at = comesFirst ? beforeOverdue(ledger, stamp) : stamp;
    ledger.advance(at);
    const applies = command && (command.type === "phase" || kindOf(instrument.symbol) !== "stock");
    const input = applies ? { command: addressedTo(instrument.symbol, command) } : settings && { settings };
    const [first] = ledger.record({ at, position, ...input });
    if (first) this.#firstEvents.set(position, first.seq);
    this.#firstEvents.delete(position - RECENT);
  }

  firstEventOf(position: number): number | undefined {
    return this.#firstEvents.get(position);
  }

  /** The halt may have been acknowledged long ago. Then nothing may trade, though under 6.74A a halt executes. */
  #abandonStale(): void {
    const ledger = this.#ledger;
    const now = Date.now();
    if (now > (ledger.instrument.deadline ?? now) + STALE_MS)
      ledger.record({ at: beforeOverdue(ledger, now), abandon: true });
  }

  #hasNewFirm(): boolean {
    const { firms } = this.#ledger.tally;
    if (firms.size === this.#firmsChecked) return false;
    for (const firm of firms.keys()) if (!this.#firms.has(firm)) return true;
    this.#firmsChecked = firms.size;
    return false;
  }

  async #ask(firm?: string): Promise<void> {
    const { instrument, tally } = this.#ledger;
    const firms = new Set(tally.firms.keys());
    if (firm !== undefined) firms.add(firm);
    // Counted from before the call, so that the lease ends here no later than it does at the registry.
    const askedAt = Date.now();
    const grant = await retried(() => registryOf(this.#env).lease(instrument.symbol, this.position, [...firms]));
    this.#granted = { grant, askedAt, firms };
  }

  #take(): void {
    if (!this.#granted) return;
    const { grant, askedAt, firms } = this.#granted;
    this.#granted = undefined;
    this.record(grant.changes);
    this.#taken(grant);
    this.#until = grant.more ? 0 : askedAt + LEASE_MS;
    this.#firms = firms;
  }
}
