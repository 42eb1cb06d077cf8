// How late an auction's end is heard while makers requote. Local workerd runs all objects on one thread, so an auction
// also waits for objects that would run elsewhere on Cloudflare.
import { monitorEventLoopDelay } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { type Findings, now, percentile, requireSame } from "../measure.ts";
import { inFolder, withService } from "../service/servers.ts";
import { auctionSeries, cross } from "./auctions.ts";
import { chainOf, type DayOptions, expiriesOf, loadCommands, PERIOD_MS, type Series } from "./chain.ts";
import { longestHold } from "./hold.ts";
import { quoteRound } from "./quotes.ts";
import { post, Venue } from "./venue.ts";

const AUCTIONED = 20;
/** Bounds the load, should an auction never end. */
const LONGEST_MS = 120_000;

/** Ids count up over all the cases. */
interface Counts {
  rounds: number;
  crosses: number;
}

/** Runs auctions one after another in a series, and gives how late each end was heard. */
async function lateEnds(venue: Venue, series: Series, count: number, counts: Counts): Promise<number[]> {
  const signal = AbortSignal.timeout(LONGEST_MS);
  const stream = venue.watcher.stream(series.symbol, { types: ["auctionEnded"], signal });
  const start = (): Promise<void> => post(venue.broker, [cross(series, counts.crosses++)]);
  const lateness: number[] = [];
  try {
    await stream.opened;
    await start();
    for await (const event of stream) {
      // An auction that runs its time ends `at` its deadline.
      lateness.push(now() - event.at);
      requireSame("the reasons for an auction's end", event.type === "auctionEnded" && event.reason, "timer");
      if (lateness.length === count) return lateness;
      await start();
    }
    throw new Error(`only ${lateness.length} of ${count} auctions ended in ${series.symbol}`);
  } finally {
    stream.close();
  }
}

async function whileRequoting(
  venue: Venue,
  requoted: Series[],
  auctioned: Series[],
  each: number,
  counts: Counts,
): Promise<number[]> {
  let running = true;
  const requote = async (): Promise<void> => {
    while (running && requoted.length > 0) await venue.quote(quoteRound(requoted, counts.rounds++));
  };
  const auctions = auctionSeries(auctioned, AUCTIONED).map(async (series, i) => {
    await sleep((i * PERIOD_MS) / AUCTIONED);
    return lateEnds(venue, series, each, counts);
  });
  const ended = Promise.all(auctions).finally(() => {
    running = false;
  });
  return (await Promise.all([ended, requote()]))[0].flat();
}

async function measure(venue: Venue, chain: Series[], { placement, quick }: DayOptions): Promise<Findings["figures"]> {
  const [largest = [], ...rest] = expiriesOf(chain);
  if (rest.length === 0) throw new Error("dayLateness needs a chain with at least two expiries");
  const cases: [string, Series[], Series[]][] = [
    ["no requoting", [], chain],
    ["another expiry requoted", largest, rest.flat()],
    ["its own expiry requoted", largest, largest],
    ["whole class requoted", chain, chain],
  ];
  await venue.load(loadCommands(chain, placement), placement);
  await venue.quote(quoteRound(chain, 0));
  const counts = { rounds: 1, crosses: 0 };
  const figures: Findings["figures"] = { "series in the largest expiry": largest.length };
  for (const [name, requoted, auctioned] of cases) {
    // This process also writes the quotes and reads their results, and hears nothing meanwhile.
    const pauses = monitorEventLoopDelay({ resolution: 1 });
    pauses.enable();
    const lateness = await whileRequoting(venue, requoted, auctioned, quick ? 3 : 15, counts);
    pauses.disable();
    figures[`${name}, p50, ms`] = percentile(lateness, 50);
    figures[`${name}, p99, ms`] = percentile(lateness, 99);
    figures[`${name}, max, ms`] = Math.max(...lateness);
    figures[`${name}, reader's own pause, ms`] = pauses.max / 1e6;
  }
  return figures;
}

export async function dayLateness(options: DayOptions): Promise<Findings> {
  const chain = await chainOf(options.chain);
  const lateness = await inFolder((data) =>
    withService(data, (url) => Venue.at(url, (venue) => measure(venue, chain, options))),
  );
  return { figures: { ...lateness, ...(await longestHold(chain, options)) } };
}
