import { runInDurableObject } from "cloudflare:test";
import { expect } from "vitest";
import wasm from "../../build/core.wasm";
import { verifyExport } from "../../src/journal/verify.ts";
import {
  get,
  history,
  listElsewhere,
  OPERATOR,
  objectOf,
  ofType,
  PLACEMENT,
  QUOTING,
  SLOW,
  send,
  sql,
  storedEvents,
  venue,
} from "./venue.ts";

export const strategyObject = objectOf;

/** A call vertical. C quotes the long leg 3.00 to 3.20 and the short 1.00 to 1.10: the SBBO is 1.90 to 2.20. */
export async function vertical(settings = {}) {
  const made = await venue({ ...QUOTING, ...SLOW, ...settings }, { series: 3 });
  return spreadOf(made, made.symbols[0], made.symbols[1]);
}

/**
 * The same market, in a strategy that has an object to itself under any placement. Where an expiry's series share a
 * host, that takes a short leg of a later expiry.
 */
export async function spreadAcrossHosts(settings = {}) {
  if (PLACEMENT === "series") return vertical(settings);
  const made = await venue({ ...QUOTING, ...SLOW, ...settings }, { series: 3 });
  return spreadOf(made, made.symbol, await listElsewhere(made.name));
}

async function spreadOf(made, long, short) {
  const symbol = `B1.${long}_S1.${short}`;
  await send(made.C, [made.quote("q", "3.00", "3.20"), made.quote("q", "1.00", "1.10", { symbol: short })]);
  let quotes = 0;
  const on =
    (make) =>
    (...terms) => ({ ...make(...terms), symbol });
  return {
    ...made,
    long,
    short,
    symbol,
    path: `/v1/instruments/${symbol}`,
    order: on(made.order),
    cancel: on(made.cancel),
    cross: on(made.cross),
    response: on(made.response),
    legOrder: (leg, ...terms) => ({ ...made.order(...terms), symbol: leg }),
    requote: (leg, bid, ask) => send(made.C, made.quote(`q${++quotes}`, bid, ask, { symbol: leg })),
  };
}

export function fillsIn(events) {
  const fills = {};
  for (const { buy, sell, price, qty } of ofType(events, "trade")) {
    const key = `${buy.id} ${sell.id} ${price}`;
    fills[key] = (fills[key] ?? 0) + qty;
  }
  return fills;
}

export const fillsOf = async (symbol) => fillsIn(await history(OPERATOR, symbol));

/** A strategy's events, read from its storage: unlike a request, this does not make it look at its legs. */
export const stored = (symbol) => storedEvents(strategyObject(symbol), symbol);

export async function expectVerified(symbol) {
  const text = await get(OPERATOR, `/v1/instruments/${symbol}/journal`);
  const found = await Array.fromAsync(verifyExport([new TextEncoder().encode(text)], wasm));
  expect(found).toMatchObject([{ type: "end", differences: 0 }]);
}

/** Ends an object at once, as a crash does: its memory, its timers and the calls that it has open are gone. */
export function crash(stub) {
  return runInDurableObject(stub, (_, state) => state.abort("a crash, for a test")).catch(() => {});
}

/** Runs `work` while a leg answers every call with a fault. */
export async function withoutLeg(leg, work) {
  const format = (value) => sql(objectOf(leg), "UPDATE meta SET value = ? WHERE name = 'format'", value);
  await format("3");
  await crash(objectOf(leg));
  try {
    await work();
  } finally {
    await format("2");
  }
}

let latest = 0;

/** Runs `work` on a clock that only it moves. The clock is far ahead, so no alarm rings unless a test rings it. */
export async function withClock(work) {
  const { now } = Date;
  const clock = { now: Math.max(now(), latest) + 3_600_000 };
  Date.now = () => clock.now;
  try {
    await work(clock);
  } finally {
    Date.now = now;
    latest = clock.now;
  }
}
