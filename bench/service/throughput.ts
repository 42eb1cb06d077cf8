// Durable commands into one series, beside an empty Worker that writes one row for each request.
import { Client } from "../../src/client/index.ts";
import type { CommandInput } from "../../src/protocol/commands.ts";
import { PRICE_TIME } from "../bare-core.ts";
import { newEngine } from "../book.ts";
import { commandsOf, Flow, SYMBOL } from "../flow.ts";
import { type Effort, type Findings, medians, requireSame } from "../measure.ts";
import { postEach, streamAll } from "./load.ts";
import { inFolder, openVenue, seriesAt, withService, withWorker } from "./servers.ts";

const POSTED = seriesAt(55);
const FIRM = "F";

/** Buys and sells at one price in turn, so that every second order trades in whatever order they arrive. */
export function singleOrders(symbol: string, first: number, count: number): CommandInput[] {
  return Array.from({ length: count }, (_, i) => {
    const side = i % 2 === 0 ? "buy" : "sell";
    return { type: "order", symbol, firm: FIRM, id: `p${first + i}`, side, qty: 10, price: "1.05", capacity: "firm" };
  });
}

export function flowOfOneFirm(records: Int32Array): CommandInput[] {
  return commandsOf(records, () => FIRM);
}

async function compare(url: string, emptyUrl: string, { quick }: Effort): Promise<Findings> {
  const [requests, commands] = quick ? [800, 20_000] : [5000, 100_000];
  const [key = ""] = await openVenue(url, PRICE_TIME, [SYMBOL, POSTED], [FIRM]);
  const client = new Client({ url, key });
  const flow = new Flow();
  const engine = newEngine();
  let posted = 0;
  const stream = (records: Int32Array): Promise<number> => {
    const sent = flowOfOneFirm(records);
    for (const command of sent) engine.send(command);
    return streamAll(url, key, SYMBOL, sent);
  };
  const sides = {
    empty: () => postEach(emptyUrl, key, singleOrders(POSTED, posted, requests)),
    http() {
      posted += requests;
      return postEach(url, key, singleOrders(POSTED, posted, requests));
    },
    stream: () => stream(flow.next(commands)),
  };
  await stream(flow.opening());
  // These rounds only warm the compilers up.
  await medians(2, sides);
  const rate = await medians(quick ? 3 : 7, sides);
  requireSame("the rows written and the requests sent", await (await fetch(`${emptyUrl}/count`)).json(), posted);
  requireSame("the books after as many buys as sells", await client.book(POSTED), { bids: [], asks: [] });
  requireSame("the service's book and the library's", await client.book(SYMBOL), engine.book(SYMBOL));
  return {
    ratios: { http: rate.http / rate.empty, stream: rate.stream / rate.empty },
    figures: {
      "empty Worker, requests/s": rate.empty,
      "single orders, requests/s": rate.http,
      "stream, commands/s": rate.stream,
    },
  };
}

export function throughput(effort: Effort): Promise<Findings> {
  return inFolder((data) =>
    withService(data, (url) => withWorker("empty-worker.js", (emptyUrl) => compare(url, emptyUrl, effort))),
  );
}
