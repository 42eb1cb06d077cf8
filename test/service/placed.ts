import { env } from "cloudflare:workers";
import { afterAll, beforeAll } from "vitest";
import * as worker from "../../src/worker.ts";
import { stubOf } from "./intercept.ts";
import { get, OPERATOR, QUOTING, send, venue } from "./venue.ts";

// On every call to an object the test plugin asks Node whether the Worker's source has changed, which doubles a run.
const { moduleRunner } = globalThis.__vitest_mocker__;
beforeAll(() => {
  moduleRunner.import = async () => worker;
});
afterAll(() => {
  delete moduleRunner.import;
});

export const PLACEMENTS = ["series", "expiry", "class"];

/** A venue with two expiries of `series` series each, in which the firms may quote. */
export async function placed(placement, { series = 2, ...settings } = {}) {
  const made = await venue({ ...QUOTING, ...settings, placement }, { series });
  const { name } = made;
  const far = made.symbols.map((symbol) => symbol.replace("270115C", "270219C"));
  await send(OPERATOR, { type: "list", symbols: far });
  const symbols = [...made.symbols, ...far];
  const hostName = (symbol) =>
    ({ series: symbol, expiry: `${name}:${symbol.slice(0, -9)}`, class: `${name}:*` })[placement];
  return {
    ...made,
    symbols,
    hostName,
    hosts: [...new Set(symbols.map(hostName))],
    host: (symbol = made.symbol) => stubOf(env.SERIES, hostName(symbol)),
    classPath: `/v1/classes/${name}/stream`,
    /** A quote of the same id in each series. */
    quoteAll: (id, bid = "1.00", ask = "1.20") => ({
      type: "bulkQuote",
      quotes: symbols.map((symbol) => ({ symbol, id, bid, bidQty: 10, ask, askQty: 10 })),
    }),
    /** For each series, the ids that a firm has live in it. */
    live: (key) =>
      Promise.all(
        symbols.map(async (symbol) => {
          const { orders } = await get(key, `/v1/instruments/${symbol}/orders`);
          return [...new Set(orders.map(({ id }) => id))].sort();
        }),
      ),
    each: (value) => symbols.map(() => value),
  };
}
