// Takes a strategy through what happened in its legs and its class, in the order of the scenario runner.
import { isTrading, phaseOf } from "../../engine/complex/leg-markets.ts";
import type { Strategy } from "../../engine/strategy.ts";
import { type Change, cancelledFirm } from "../../journal/registry-entry.ts";
import type { LegMarket } from "../../protocol/events.ts";
import { toPrice } from "../../protocol/price.ts";
import type { Env } from "../../service/env.ts";
import { type LegsReading, readLegs } from "../../service/read-legs.ts";
import { logFault } from "../../service/refusal.ts";
import { closes } from "../host/class-changes.ts";
import { NoLease } from "../host/lease.ts";
import type { HostState } from "../host/state.ts";
import type { Journal } from "../journals/journal.ts";

/** Each read begins at the markets last taken up, so those of a book that stands for days are moved on this often. */
const MOST_EVENTS_BEHIND = 1000;

export function journalAt({ instruments, name }: HostState): Journal {
  return instruments.journalOf(name);
}

export function strategyAt(state: HostState): Strategy {
  return journalAt(state).instrument as Strategy;
}

/** Whether a leg's price can end an auction or free a trade. To any other book only a leg's phase matters. */
export function hangsOnPrices(strategy: Strategy): boolean {
  if (strategy.deadline !== undefined) return true;
  const { bid, ask } = strategy.status().bbo;
  return bid !== undefined && ask !== undefined && toPrice(bid) >= toPrice(ask);
}

/** Whether these markets should be taken up though no command needs them. */
export function isOutOfStep({ head: { legs = [] } }: Journal, { markets }: LegsReading): boolean {
  if (phaseOf("regular", markets) !== phaseOf("regular", legs)) return true;
  return markets.some(({ seq }, i) => seq - (legs[i]?.seq ?? 0) > MOST_EVENTS_BEHIND);
}

function unlessNoLease(error: unknown): void {
  if (!(error instanceof NoLease)) throw error;
}

/** Reads what the strategy needs of its legs, or gives nothing if one cannot be read. */
export async function readFor(env: Env, state: HostState): Promise<LegsReading | undefined> {
  const { lease, changes, legHosts, legsAsListed } = state;
  const { head } = journalAt(state);
  const strategy = strategyAt(state);
  const legs = strategy.legs.map(({ symbol }, i) => ({ symbol, host: legHosts[i] as string }));
  const since = strategy.watching ? head.legs : undefined;
  const phasesOnly = head.hasLostLegs === true || !hangsOnPrices(strategy);
  for (;;) {
    const { position } = changes;
    const reading = await readLegs(env, legs, { since, phasesOnly, position }, legsAsListed).catch(
      (error) => void logFault(error, { object: strategy.symbol }),
    );
    // A slow leg can outlast the lease, and then the class may have changed without us.
    if (!lease.isHeld) await lease.acquire();
    // A mass cancel that a leg has taken must reach the strategy first. If the registry is down, the reading holds.
    else if (reading?.changes.some((change) => (change.position ?? 0) > position))
      await lease.acquire().catch(unlessNoLease);
    if (changes.position === position) return reading;
  }
}

/** Records the changes of the class that are waiting, as far as `isDue` holds. */
export function takeClassChanges({ changes }: HostState, isDue: (change: Change) => boolean = () => true): void {
  const { waiting } = changes;
  while (waiting[0] && isDue(waiting[0])) changes.apply(waiting.shift() as Change);
}

/** Ends the auctions with no trade, and makes the strategy refuse new interest. */
export function loseLegs(state: HostState): void {
  journalAt(state).record({ at: state.instruments.now(), legs: null });
}

/**
 * Records the legs' markets, which are also where the next read begins. The very ones that the journal has can still
 * move the SBBO, by a tick distance that waited for an auction's end.
 */
export function takeUp(journal: Journal, legs: LegMarket[], at: number): void {
  const { head } = journal;
  const isKnown = !head.hasLostLegs && legs.every(({ seq }, i) => seq === head.legs?.[i]?.seq);
  journal.record({ at, legs }, isKnown);
}

/** Records each change at its own time, so that a strategy that hears late still decides as if it had heard at once. */
export function replay(state: HostState, reading: LegsReading): void {
  const { instruments, changes } = state;
  const journal = journalAt(state);
  const strategy = strategyAt(state);
  // A change that came while we were down may have been acknowledged without us: what it forbids must not trade first.
  const late = changes.waiting.filter((change) => changes.isLate(change));
  const wasLost = journal.head.hasLostLegs;
  if (wasLost) loseLegs(state);
  for (const { at, market, position } of reading.changes) {
    const isOverdue = at >= (strategy.deadline ?? Number.POSITIVE_INFINITY);
    const closesFirst = isOverdue && late.some(closes);
    // What came and went while a leg was lost is stale, and frees no trade. A close still expires day orders.
    if ((wasLost || closesFirst) && isTrading(market.phase)) continue;
    // As in the library, a cancel reaches the strategy before its legs, and any other change of the class after them.
    const isEarlier = (change: Change): boolean =>
      change.position === position
        ? cancelledFirm(change) !== undefined
        : change.at < at || change.position < (position ?? 0);
    takeClassChanges(state, (change) => isEarlier(change) || (isOverdue && late.includes(change)));
    const time = closesFirst ? instruments.beforeOverdue(at) : Math.min(at, Date.now());
    instruments.advance(time);
    if (!strategy.watching) return;
    const legs = (journal.head.legs ?? []).map((leg) => (leg.symbol === market.symbol ? market : leg));
    takeUp(journal, legs, time);
  }
}
