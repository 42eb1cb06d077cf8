// The price on paper of a day of requoting, from counted rows and requests. Duration and storage are left out.
import { setTimeout as sleep } from "node:timers/promises";
import type { Stream } from "../../src/client/index.ts";
import type { Placement } from "../../src/protocol/settings.ts";
import type { Findings } from "../measure.ts";
import { withWorker } from "../service/servers.ts";
import { type Usage, usageOf } from "../service/usage.ts";
import { CLASS, chainOf, type DayOptions, expiriesOf, loadCommands, MAKERS, type Series } from "./chain.ts";
import { quoteRound } from "./quotes.ts";
import { Venue } from "./venue.ts";

/** One a second for six and a half hours. */
const REQUOTES_A_DAY = 23_400;
const DOLLARS_A_MILLION = { rows: 1, objectRequests: 0.15, workerRequests: 0.3 };
const SMALL_CHAIN = 200;

interface Run {
  chain: Series[];
  placement: Placement;
  requotes: number;
  /** At most one requote a second, so that what goes by the clock, such as a lease, has its true share. */
  paced?: boolean;
  reader?: boolean;
}

async function readAll(stream: Stream | undefined): Promise<void> {
  for await (const _ of stream ?? []);
}

/** What one requote by all makers uses, on average. */
function usageFor({ chain, placement, requotes, paced, reader }: Run): Promise<Usage> {
  const measure = async (url: string, venue: Venue): Promise<Usage> => {
    await venue.load(loadCommands(chain, placement), placement);
    const stream = reader ? venue.watcher.classStream(CLASS) : undefined;
    const requote = async (): Promise<void> => {
      for (let round = 1; round <= requotes; round++) {
        await Promise.all([paced && sleep(1000), venue.quote(quoteRound(chain, round))]);
      }
    };
    const count = async (): Promise<Usage> => {
      await stream?.opened;
      await venue.quote(quoteRound(chain, 0));
      return usageOf(url, requotes, requote);
    };
    return (await Promise.all([count().finally(() => stream?.close()), readAll(stream)]))[0];
  };
  return withWorker("counting-worker.js", (url) => Venue.at(url, (venue) => measure(url, venue)));
}

function priced(name: string, usage: Usage, scale: number): Findings["figures"] {
  const items = Object.keys(DOLLARS_A_MILLION) as (keyof typeof DOLLARS_A_MILLION)[];
  const dollars = items.reduce((sum, item) => sum + (usage[item] * DOLLARS_A_MILLION[item]) / 1e6, 0);
  return {
    [`${name}, rows a requote`]: usage.rows * scale,
    [`${name}, object requests`]: usage.objectRequests * scale,
    [`${name}, Worker requests`]: usage.workerRequests * scale,
    [`${name}, $ a day`]: dollars * scale * REQUOTES_A_DAY,
  };
}

export async function dayCost({ chain: file, placement, quick }: DayOptions): Promise<Findings> {
  const chain = await chainOf(file);
  const expiries = expiriesOf(chain);
  const offAverage = ({ length }: Series[]): number => Math.abs(length - chain.length / expiries.length);
  const [average = []] = expiries.toSorted((a, b) => offAverage(a) - offAverage(b));
  const figures: Findings["figures"] = {};
  // An object for each series makes a requote so slow that only a few can be waited for.
  const [short, long] = placement === "series" ? [2, quick ? 10 : 100] : quick ? [3, 60] : [20, 600];
  for (const reader of [false, true]) {
    const suffix = reader ? " with a reader" : "";
    const whole = await usageFor({ chain, placement, requotes: short, paced: true, reader });
    Object.assign(figures, priced(`class${suffix}`, whole, 1));
    // Snapshots and pages of ids come only every few hundred requotes. Scaling also multiplies what a class needs once.
    const one = await usageFor({ chain: average, placement, requotes: long, reader });
    Object.assign(figures, priced(`long run${suffix}`, one, chain.length / average.length));
  }
  const small = average.slice(0, SMALL_CHAIN);
  for (const placement of ["expiry", "series"] as const) {
    const { journalBytes } = await usageFor({ chain: small, placement, requotes: 5 });
    if (journalBytes === 0) throw new Error("no write to the journal was counted");
    figures[`journal bytes a quote, by ${placement}`] = journalBytes / (small.length * MAKERS.length);
  }
  return { figures };
}
