// Takes a strategy through what happened in its legs and its class, in the order of the scenario runner.
import { isTrading, phaseOf } from "../../engine/complex/leg-markets.ts";
import type { Strategy } from "../../engine/strategy.ts";
import type { Change } from "../../journal/registry-entry.ts";
import type { LegMarket } from "../../protocol/events.ts";
import { toPrice } from "../../protocol/price.ts";
import type { Env } from "../env.ts";
import type { Desk } from "../instrument/desk.ts";
import { beforeOverdue, isLate } from "../instrument/lease.ts";
import { logFault } from "../refusal.ts";
import { type LegsReading, readLegs } from "./read-legs.ts";

/** Each read begins at the markets last taken up, so those of a book that stands for days are moved on this often. */
const MOST_EVENTS_BEHIND = 1000;

export function strategyAt({ ledger }: Desk): Strategy {
  return ledger.instrument as Strategy;
}

/** Whether a leg's price can end an auction or free a trade. To any other book only a leg's phase matters. */
export function hangsOnPrices(strategy: Strategy): boolean {
  if (strategy.deadline !== undefined) return true;
  const { bid, ask } = strategy.status().bbo;
  return bid !== undefined && ask !== undefined && toPrice(bid) >= toPrice(ask);
}

/** Until anyone can see an event of it, a strategy follows no phase: that would show that it has had a command. */
export function isPublic({ ledger }: Desk): boolean {
  return ledger.tally.of({ role: "firm", firm: "" }) > 0;
}

/** Whether these markets should be taken up though no command needs them. */
export function isOutOfStep({ ledger }: Desk, { markets }: LegsReading): boolean {
  const { legs = [] } = ledger.head;
  if (phaseOf("regular", markets) !== phaseOf("regular", legs)) return true;
  return markets.some(({ seq }, i) => seq - (legs[i]?.seq ?? 0) > MOST_EVENTS_BEHIND);
}

/** Reads what the strategy needs of its legs, or gives nothing if one cannot be read. */
export async function readFor(env: Env, desk: Desk): Promise<LegsReading | undefined> {
  const { ledger, lease } = desk;
  const strategy = strategyAt(desk);
  const legs = strategy.legs.map(({ symbol }) => symbol);
  const since = strategy.watching ? ledger.head.legs : undefined;
  const phasesOnly = ledger.head.hasLostLegs === true || !hangsOnPrices(strategy);
  for (;;) {
    const { position } = lease;
    const reading = await readLegs(env, legs, { since, phasesOnly, position }).catch(
      (error) => void logFault(error, { object: strategy.symbol }),
    );
    // A slow leg can outlast the lease, and then the class may have changed without us.
    if (!lease.isHeld) await lease.acquire();
    if (lease.position === position) return reading;
  }
}

function closes({ command }: Change): boolean {
  return command?.type === "phase" && !isTrading(command.phase);
}

/** A strategy takes its class's phase from its legs. Opening the class also lifts a halt of the strategy alone. */
function forStrategy(change: Change): Change {
  if (change.command?.type !== "phase") return change;
  return { ...change, command: closes(change) ? undefined : { ...change.command, phase: "regular" } };
}

/** Records the changes of the class that are waiting, as far as `isDue` holds. */
export function takeClassChanges({ lease }: Desk, isDue: (change: Change) => boolean = () => true): void {
  while (lease.waiting[0] && isDue(lease.waiting[0])) lease.apply(forStrategy(lease.waiting.shift() as Change));
}

/** Ends the auctions with no trade, and makes the strategy refuse new interest. */
export function loseLegs({ ledger }: Desk): void {
  ledger.record({ at: ledger.now(), legs: null });
}

/** Records the legs' markets, unless the journal has these very ones. They are also where the next read begins. */
export function takeUp({ ledger }: Desk, legs: LegMarket[], at: number): void {
  const { head } = ledger;
  if (head.hasLostLegs || legs.some(({ seq }, i) => seq !== head.legs?.[i]?.seq)) ledger.record({ at, legs });
}

/** Records each change at its own time, so that a strategy that hears late still decides as if it had heard at once. */
export function replay(desk: Desk, { changes }: LegsReading): void {
  const { ledger, lease } = desk;
  const strategy = strategyAt(desk);
  // A change that came while we were down may have been acknowledged without us: what it forbids must not trade first.
  const late = lease.waiting.filter((change) => isLate(ledger, change));
  const wasLost = ledger.head.hasLostLegs;
  if (wasLost) loseLegs(desk);
  for (const { at, market } of changes) {
    const isOverdue = at >= (strategy.deadline ?? Number.POSITIVE_INFINITY);
    const closesFirst = isOverdue && late.some(closes);
    // What came and went while a leg was lost is stale, and frees no trade. A close still expires day orders.
    if ((wasLost || closesFirst) && isTrading(market.phase)) continue;
    // A change of the class reaches the legs first.
    takeClassChanges(desk, (change) => change.at < at || (isOverdue && late.includes(change)));
    const time = closesFirst ? beforeOverdue(ledger, at) : Math.max(ledger.head.at, Math.min(at, Date.now()));
    ledger.advance(time);
    if (!strategy.watching) return;
    const legs = (ledger.head.legs ?? []).map((leg) => (leg.symbol === market.symbol ? market : leg));
    takeUp(desk, legs, time);
  }
}
