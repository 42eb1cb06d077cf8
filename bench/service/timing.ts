// How promptly auctions start and end, as a client on a class stream sees it, with 200 series auctioning at once.
import { Agent } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { Client, type LiveCommand } from "../../src/client/index.ts";
import { type Effort, type Findings, now, percentile, requireSame } from "../measure.ts";
import { post } from "./load.ts";
import { inFolder, openVenue, seriesAt, withService } from "./servers.ts";

const SERIES = 200;
const PERIOD_MS = 1000;
const WARM_UP_ROUNDS = 3;

export function crossIn(symbol: string, id: string): LiveCommand {
  const contras = [{ id: `${id}c`, qty: 100, capacity: "firm" as const }];
  return { type: "cross", symbol, id, side: "buy", qty: 100, capacity: "customer", stop: "1.05", contras };
}

async function watch(url: string, rounds: number): Promise<Findings> {
  const symbols = Array.from({ length: SERIES }, (_, i) => seriesAt(i + 1));
  const [broker = "", key = ""] = await openVenue(url, { aim: { periodMs: PERIOD_MS } }, symbols, [
    "BROKER",
    "WATCHER",
  ]);
  // Node's `fetch` leaves so much garbage that collecting it would show as lateness.
  const agent = new Agent({ keepAlive: true });
  const stream = new Client({ url, key }).classStream("XYZ", { notices: true });
  await stream.opened;
  const sentAt = new Map<string, number>();
  const endsAt = new Map<string, number>();
  const notices: number[] = [];
  const lateness: number[] = [];
  const reading = (async () => {
    for await (const event of stream) {
      if (event.type !== "auctionStarted" && event.type !== "auctionEnded") continue;
      const name = `${event.symbol} ${event.auction}`;
      if (event.type === "auctionStarted") endsAt.set(name, event.endsAt);
      if (event.auction <= WARM_UP_ROUNDS) continue;
      if (event.type === "auctionStarted") notices.push(now() - (sentAt.get(name) ?? 0));
      else lateness.push(now() - (endsAt.get(name) ?? 0));
    }
  })();

  // Each series starts its next auction as its last one ends, and their starts are spread over the period.
  const replies = [];
  const start = now();
  for (let i = 0; i < (WARM_UP_ROUNDS + rounds) * SERIES; i++) {
    await sleep(Math.max(0, start + (i * PERIOD_MS) / SERIES - now()));
    const [symbol = "", auction] = [symbols[i % SERIES], Math.floor(i / SERIES) + 1];
    sentAt.set(`${symbol} ${auction}`, now());
    replies.push(post(url, agent, broker, JSON.stringify(crossIn(symbol, `x${auction}`))));
  }
  await Promise.all(replies).finally(() => agent.destroy());
  await sleep(2 * PERIOD_MS);
  stream.close();
  await reading;
  requireSame("the auctions started and ended", [notices.length, lateness.length], [rounds * SERIES, rounds * SERIES]);
  return {
    figures: {
      "late end p50, ms": percentile(lateness, 50),
      "late end p95, ms": percentile(lateness, 95),
      "late end p99, ms": percentile(lateness, 99),
      "cross to notice p50, ms": percentile(notices, 50),
      "cross to notice p99, ms": percentile(notices, 99),
    },
  };
}

export function timing({ quick }: Effort): Promise<Findings> {
  return inFolder((data) => withService(data, (url) => watch(url, quick ? 3 : 30)));
}
