// What the service writes, and how long a series takes to wake from it.
import { setTimeout as sleep } from "node:timers/promises";
import { Client } from "../../src/client/index.ts";
import { PRICE_TIME } from "../bare-core.ts";
import { newEngine } from "../book.ts";
import { Flow, SYMBOL } from "../flow.ts";
import { type Effort, type Findings, medians, requireSame } from "../measure.ts";
import { postEach, streamAll } from "./load.ts";
import { inFolder, OPERATOR_KEY, openVenue, seriesAt, withService, withWorker } from "./servers.ts";
import { flowOfOneFirm, singleOrders } from "./throughput.ts";
import { crossIn } from "./timing.ts";
import { usageOf } from "./usage.ts";

const [POSTED, AUCTIONED] = [seriesAt(55), seriesAt(60)];
const STREAMED = 50_000;
const AUCTIONS = 20;
const RESPONSES = 3;

async function countRows(url: string): Promise<Findings> {
  const [key = "", makerKey = ""] = await openVenue(url, PRICE_TIME, [SYMBOL, POSTED, AUCTIONED], ["F", "MAKER"]);
  const [broker, maker] = [new Client({ url, key }), new Client({ url, key: makerKey })];
  for (const symbol of [SYMBOL, POSTED, AUCTIONED]) await broker.book(symbol);
  const rowsFor = async (count: number, work: () => Promise<unknown>): Promise<number> =>
    (await usageOf(url, count, work)).rows;
  const flow = new Flow();
  let round = 0;
  const auction = async (): Promise<void> => {
    const { events } = await broker.send(crossIn(AUCTIONED, `x${++round}`));
    const auction = events.find((event) => event.type === "auctionStarted")?.auction ?? 0;
    for (let i = 0; i < RESPONSES; i++) {
      const terms = { side: "sell", price: "1.04", qty: 10, capacity: "marketMaker" } as const;
      await maker.send({ type: "response", symbol: AUCTIONED, id: `r${round}.${i}`, auction, ...terms });
    }
    await sleep(150);
  };
  const measure = async (suffix: string): Promise<Findings["figures"]> => ({
    [`a single order${suffix}`]: await rowsFor(2000, () =>
      postEach(url, key, singleOrders(POSTED, round * 2000, 2000)),
    ),
    [`a command, 100 a frame${suffix}`]: await rowsFor(STREAMED, () =>
      streamAll(url, key, SYMBOL, flowOfOneFirm(flow.next(STREAMED))),
    ),
    [`an auction alone${suffix}`]: await rowsFor(1, auction),
    [`an auction in a run${suffix}`]: await rowsFor(AUCTIONS, async () => {
      for (let i = 0; i < AUCTIONS; i++) await auction();
    }),
  });
  await streamAll(url, key, SYMBOL, flowOfOneFirm(flow.opening()));
  const unwatched = await measure("");
  const streamed = await usageOf(url, STREAMED, () => streamAll(url, key, SYMBOL, flowOfOneFirm(flow.next(STREAMED))));
  const sizes = {
    "journal bytes, a command": streamed.journalBytes,
    "journal bytes, an auction": (await usageOf(url, 1, auction)).journalBytes,
  };
  const stream = maker.classStream("XYZ", { notices: true });
  await stream.opened;
  const reading = (async () => {
    for await (const _ of stream);
  })();
  const watched = await measure(", with a class stream");
  stream.close();
  await reading;
  return { figures: { ...unwatched, ...watched, ...sizes } };
}

/** Rows written, alarms included, and the bytes that the log takes. */
export function storage(): Promise<Findings> {
  return withWorker("counting-worker.js", countRows);
}

export function wakeUp({ quick }: Effort): Promise<Findings> {
  return inFolder(async (data) => {
    const [key = ""] = await withService(data, (url) => openVenue(url, PRICE_TIME, [SYMBOL, POSTED], ["F"]));
    const flow = new Flow();
    const engine = newEngine();
    const figures: Findings["figures"] = {};
    let events = 0;
    for (const target of quick ? [100_000] : [100_000, 1_000_000]) {
      await withService(data, async (url) => {
        while (events < target) {
          const commands = flowOfOneFirm(events === 0 ? flow.opening() : flow.next(2000));
          for (const command of commands) events += engine.send(command).length;
          await streamAll(url, key, SYMBOL, commands);
        }
      });
      const wake = (): Promise<number> =>
        withService(data, async (url) => {
          const operator = new Client({ url, key: OPERATOR_KEY });
          // Another series first, so that starting the Worker and the registry is not counted.
          await operator.book(POSTED);
          const start = performance.now();
          const book = await operator.book(SYMBOL);
          const time = performance.now() - start;
          requireSame("the recovered book and the library's", book, engine.book(SYMBOL));
          return time;
        });
      figures[`${target.toLocaleString("en-US")} events, ms`] = (await medians(5, { wake })).wake;
    }
    return { figures };
  });
}
