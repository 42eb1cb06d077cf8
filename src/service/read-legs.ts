// Reads markets that held in all the legs at one instant, with no lock on any of them.
import type { LegMarket } from "../protocol/events.ts";
import { inTime, retried } from "./calls.ts";
import type { Env } from "./env.ts";
import { byStamp, phaseChanges } from "./leg-changes.ts";
import type { LegChange, LegQuery, LegReading } from "./objects/host.ts";
import { Refusal } from "./refusal.ts";
import { legHostOf } from "./stubs.ts";

export interface HostedLeg {
  symbol: string;
  host: string;
}

export interface LegsQuery extends Omit<LegQuery, "since"> {
  /** What the strategy last took up, if it wants the changes since. */
  since?: readonly LegMarket[] | undefined;
}

export interface LegsReading {
  /** Of all the legs, in the order in which they happened. */
  changes: LegChange[];
  markets: LegMarket[];
}

async function readLeg(env: Env, { symbol, host }: HostedLeg, query: LegQuery): Promise<LegReading> {
  let changes: LegChange[] = [];
  for (let { since } = query; ; ) {
    const asked = { ...query, since };
    const reading = await inTime(
      `the leg ${symbol}`,
      retried(() => legHostOf(env, host).readLeg(symbol, asked)),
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
export async function readLegs(env: Env, hosted: readonly HostedLeg[], query: LegsQuery = {}): Promise<LegsReading> {
  const first = await Promise.all(hosted.map((leg, i) => readLeg(env, leg, { ...query, since: query.since?.[i] })));
  const isStill = first.every(({ market }, i) => market.seq === query.since?.[i]?.seq);
  const instant = first.reduce((a, b) => (byStamp(a, b) < 0 ? b : a));
  const legs = await Promise.all(
    first.map(async (reading, i): Promise<Pick<LegReading, "changes" | "market">> => {
      if (isStill || reading === instant) return reading;
      const { changes } = await readLeg(env, hosted[i] as HostedLeg, { since: reading.market });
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
