// Reads markets that held in all the legs at one instant, with no lock on any of them.
import type { LegMarket } from "../protocol/events.ts";
import { inTime, retried } from "./calls.ts";
import type { Env } from "./env.ts";
import { byStamp, merged, phaseChanges } from "./leg-changes.ts";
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
 * rounds are enough however busy the legs are.
 */
async function readAtOneInstant(
  env: Env,
  hosted: readonly HostedLeg[],
  query: LegsQuery,
  asListed: readonly string[],
): Promise<LegsReading> {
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
  // The stock is not listed, and comes last.
  const placeOf = ({ symbol }: LegMarket): number =>
    asListed.includes(symbol) ? asListed.indexOf(symbol) : legs.length;
  const lists = legs.toSorted((a, b) => placeOf(a.market) - placeOf(b.market)).map(({ changes }) => changes);
  return { changes: merged(lists), markets: legs.map(({ market }) => market) };
}

/**
 * Throws if a leg cannot be read. A change of the class counts in the order of `asListed`, as in the library. If some leg has a change of the class that the reader has not heard of, the others
 * may lack it, so they are told to take it and all are read once more.
 */
export async function readLegs(
  env: Env,
  hosted: readonly HostedLeg[],
  query: LegsQuery = {},
  asListed: readonly string[] = [],
): Promise<LegsReading> {
  const reading = await readAtOneInstant(env, hosted, query, asListed);
  const position = reading.changes.reduce((last, change) => Math.max(last, change.position ?? 0), 0);
  if (position <= (query.position ?? 0)) return reading;
  // A leg needs the registry to catch up, and the first reading holds without it.
  return readAtOneInstant(env, hosted, { ...query, position }, asListed).catch(() => reading);
}
