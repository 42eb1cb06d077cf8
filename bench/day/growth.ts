// Whether a series costs more in a larger class when each has its own object, and how much of that is workerd's own.
import { elapsedMs, type Findings, requireSame } from "../measure.ts";
import { inFolder, withService, withWorker } from "../service/servers.ts";
import { chainOf, type DayOptions, loadCommands, MAKERS, type Series, thinned } from "./chain.ts";
import { quoteRound } from "./quotes.ts";
import { Venue } from "./venue.ts";

/** Objects that one request reaches, as a bulk quote does. */
const OBJECTS_A_REQUEST = 2500;

/** Milliseconds for each series or object. */
interface Cost {
  load: number;
  quote: number;
}

function seriesCost(chain: Series[]): Promise<Cost> {
  const [commands, round] = [loadCommands(chain, "series"), quoteRound(chain, 0)];
  const measure = async (venue: Venue): Promise<Cost> => ({
    load: (await elapsedMs(() => venue.load(commands, "series"))) / chain.length,
    quote: (await elapsedMs(() => venue.quote(round))) / chain.length,
  });
  return inFolder((data) => withService(data, (url) => Venue.at(url, measure)));
}

/** Each object writes a row where a series takes its away quote, and one for each maker's quote. */
function emptyCost(count: number): Promise<Cost> {
  return withWorker("empty-worker.js", async (url) => {
    const writeEach = async (): Promise<void> => {
      for (let from = 0; from < count; from += OBJECTS_A_REQUEST) {
        const to = Math.min(from + OBJECTS_A_REQUEST, count);
        const response = await fetch(`${url}/objects?from=${from}&to=${to}`, { method: "POST" });
        requireSame("the rows written and the objects called", await response.json(), to - from);
      }
    };
    return {
      load: (await elapsedMs(writeEach)) / count,
      quote: (await elapsedMs(() => Promise.all(MAKERS.map(writeEach)))) / count,
    };
  });
}

export async function dayGrowth({ chain: file, quick }: DayOptions): Promise<Findings> {
  const whole = thinned(await chainOf(file), quick ? 5 : 1);
  const figures: Findings["figures"] = {};
  const growth = async (name: string, cost: (chain: Series[]) => Promise<Cost>): Promise<number> => {
    const total = async (chain: Series[]): Promise<number> => {
      const { load, quote } = await cost(chain);
      figures[`${chain.length.toLocaleString("en-US")} ${name}, load, ms each`] = load;
      figures[`${chain.length.toLocaleString("en-US")} ${name}, quote, ms each`] = quote;
      return load + quote;
    };
    const tenth = await total(thinned(whole, 10));
    return (await total(whole)) / tenth;
  };
  const seriesGrowth = await growth("series", seriesCost);
  const emptyGrowth = await growth("empty objects", ({ length }) => emptyCost(length));
  return { ratios: { seriesGrowth, emptyGrowth }, figures };
}
