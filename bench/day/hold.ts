// How long the largest bulk quote keeps other callers of its object waiting, with the whole class in one object.
// Local workerd has one thread, so the wait also takes in the reading of the frame.
import { type Effort, elapsedMs, type Findings, median } from "../measure.ts";
import { inFolder, withService } from "../service/servers.ts";
import { loadCommands, type Series } from "./chain.ts";
import { bulkQuotes, quoteRound } from "./quotes.ts";
import { Venue } from "./venue.ts";

/** The default of the limit `batchCommands`. */
const LARGEST_BULK = 5000;

/** Reads one book again and again until `work` is done, and gives the longest wait. */
async function longestRead(venue: Venue, symbol: string, work: Promise<void>): Promise<number> {
  let running = true;
  let longest = 0;
  const read = async (): Promise<void> => {
    while (running) longest = Math.max(longest, await elapsedMs(() => venue.watcher.book(symbol)));
  };
  const done = work.finally(() => {
    running = false;
  });
  await Promise.all([done, read()]);
  return longest;
}

async function measure(venue: Venue, chain: Series[], rounds: number): Promise<Findings["figures"]> {
  const quoted = chain.slice(0, LARGEST_BULK);
  const { symbol } = chain.at(-1) as Series;
  await venue.load(loadCommands(chain, "class"), "class");
  await venue.quote(quoteRound(chain, 0));
  await venue.watcher.book(symbol);
  const waits: number[] = [];
  for (let round = 1; round <= rounds; round++) {
    waits.push(await longestRead(venue, symbol, venue.send(0, bulkQuotes(quoted, 0, round, LARGEST_BULK))));
  }
  const name = `read behind ${quoted.length.toLocaleString("en-US")} quotes`;
  return { [`${name}, median, ms`]: median(waits), [`${name}, max, ms`]: Math.max(...waits) };
}

export function longestHold(chain: Series[], { quick }: Effort): Promise<Findings["figures"]> {
  return inFolder((data) =>
    withService(data, (url) => Venue.at(url, (venue) => measure(venue, chain, quick ? 3 : 15))),
  );
}
