import { onTestFinished } from "vitest";
import { OPERATOR_KEY, withWorker } from "../../bench/service/servers.ts";
import { startServer } from "../../src/cli/server/start.ts";
import { Client } from "../../src/client/index.ts";
import { SYMBOL, scratch } from "../cli/program.ts";

export { SYMBOL };

/** A service with one series that is 1.00 bid and 1.10 offered elsewhere. */
async function venueAt(url, operatorKey, listed) {
  const operator = new Client({ url, key: operatorKey });
  const keyOf = async (firm) => (await operator.createKey({ firm })).key;
  if (listed) {
    await operator.send([
      { type: "class", name: "XYZ", aim: { periodMs: 1000 }, appointments: [{ firm: "M", role: "mm" }] },
      { type: "list", symbols: [SYMBOL] },
      { type: "away", symbol: SYMBOL, bid: "1.00", bidQty: 10, ask: "1.10", askQty: 10 },
    ]);
  }
  return {
    url,
    operator,
    keyOf,
    env: (key = operatorKey) => ({ BETTERFILL_URL: url, BETTERFILL_KEY: key }),
    firm: async (firm, more = {}) => new Client({ url, key: await keyOf(firm), ...more }),
  };
}

/** A real service for one test. */
export async function openVenue({ limits = {}, listed = true } = {}) {
  const options = { data: scratch(), vars: { BETTERFILL_LIMITS: JSON.stringify(limits) } };
  let server = await startServer(options);
  onTestFinished(() => server.stop());
  const { url, operatorKey } = server;
  return {
    ...(await venueAt(url, operatorKey, listed)),
    async kill() {
      process.kill(server.pid, "SIGKILL");
      await server.ended;
    },
    async start() {
      server = await startServer({ ...options, port: Number(new URL(url).port) });
    },
  };
}

/** The same, for a test whose commands must fall within an auction. `hold` says how many, from the next cross on. */
export async function openHeldVenue({ listed = true } = {}) {
  const [started, finished] = [Promise.withResolvers(), Promise.withResolvers()];
  const running = withWorker("../../test/client/held-clock-worker.js", (url) => {
    started.resolve(url);
    return finished.promise;
  });
  onTestFinished(() => {
    finished.resolve();
    return running;
  });
  const url = await Promise.race([started.promise, running]);
  return { ...(await venueAt(url, OPERATOR_KEY, listed)), hold: (count) => fetch(`${url}/hold?commands=${count}`) };
}

export function bid(id, terms = {}) {
  return { type: "order", symbol: SYMBOL, id, side: "buy", qty: 1, price: "1.01", capacity: "firm", ...terms };
}

export const bids = (count, prefix = "b") => Array.from({ length: count }, (_, i) => bid(prefix + i));

export async function opened(stream) {
  onTestFinished(() => stream.close());
  await stream.opened;
  return stream;
}

/** Reads up to the first event that `isLast`, which closes a stream. Without that, it reads to the end. */
export async function read(source, isLast = (_) => false) {
  const events = [];
  for await (const event of source) {
    events.push(event);
    if (isLast(event)) break;
  }
  return events;
}

export const acceptedIds = (events) => events.filter(({ type }) => type === "accepted").map(({ id }) => id);
