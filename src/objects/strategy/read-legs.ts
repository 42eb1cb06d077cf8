// Reads markets that held in all the legs at one instant, with no lock on any of them.
import type { LegMarket } from "../../protocol/events.ts";
import type { Env } from "../env.ts";
import { Refusal } from "../refusal.ts";
import { retried, seriesOf } from "../stubs.ts";
import { byStamp, type LegChange, type LegQuery, type LegReading, phaseChanges } from "./leg-log.ts";

/** A leg that takes longer than this over one answer counts as unreachable. */
const PATIENCE_MS = 3000;

export interface LegsQuery extends Omit<LegQuery, "since"> {
  /** What the strategy last took up, if it wants the changes since. */
  since?: readonly LegMarket[] | undefined;
}

export interface LegsReading {
  /** Of all the legs, in the order in which they happened. */
  changes: LegChange[];
  markets: LegMarket[];
}

async function inTime<T>(symbol: string, answer: Promise<T>): Promise<T> {
  const late = Promise.withResolvers<never>();
  const timer = setTimeout(() => late.reject(new Error(`the leg ${symbol} gave no answer in time`)), PATIENCE_MS);
  try {
    return await Promise.race([answer, late.promise]);
  } finally {
    clearTimeout(timer);
  }
}

async function readLeg(env: Env, symbol: string, query: LegQuery): Promise<LegReading> {
  let changes: LegChange[] = [];
  for (let { since } = query; ; ) {
    const asked = { ...query, since };
    const reading = await inTime(
      symbol,
      retried(() => seriesOf(env, symbol).readLeg(asked)),
    );
    if (!reading.used && reading.market.seq < (since?.seq ?? 0))
      throw new Refusal(409, "conflict", `the journal of the leg ${symbol} has not been restored`);
    changes = changes.concat(reading.changes);
    if (!reading.more) return { ...reading, changes };
    since = reading.market;
  }
}

/**
 * The instant is that of the last leg to answer. A second round brings the other legs up to it: as a rule it finds
 * that they have not moved, and otherwise it gives their changes, of which those before the instant count. So two
 * rounds are enough however busy the legs are. Throws if a leg cannot be read.
 */
export async function readLegs(env: Env, symbols: readonly string[], query: LegsQuery = {}): Promise<LegsReading> {
  const first = await Promise.all(
    symbols.map((symbol, i) => readLeg(env, symbol, { ...query, since: query.since?.[i] })),
  );
  const isStill = first.every(({ market }, i) => market.seq === query.since?.[i]?.seq);
  const instant = first.reduce((a, b) => (byStamp(a, b) < 0 ? b : a));
  const legs = await Promise.all(
    first.map(async (reading): Promise<Pick<LegReading, "changes" | "market">> => {
      if (isStill || reading === instant) return reading;
      const { changes } = await readLeg(env, reading.market.symbol, { since: reading.market });
      const later = changes.findIndex((change) => byStamp(change, instant) > 0);
      const earlier = later < 0 ? changes : changes.slice(0, later);
      const wanted = query.phasesOnly ? phaseChanges(earlier, reading.market) : earlier;
      return { changes: reading.changes.concat(wanted), market: earlier.at(-1)?.market ?? reading.market };
    }),
  );
  return { changes: merged(legs.map(({ changes }) => changes)), markets: legs.map(({ market }) => market) };
}

/** By time, and never against a leg's own order, though its changes from the journal have no `tick`. */
function merged(lists: LegChange[][]): LegChange[] {
  for (const list of lists) {
    for (const [i, change] of list.entries()) change.tick = Math.max(change.tick, list[i - 1]?.tick ?? 0);
  }
  return lists.flat().sort(byStamp);
}
