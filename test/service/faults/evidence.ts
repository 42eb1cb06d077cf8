import { vi } from "vitest";
import wasm from "../../../build/core.wasm";
import { verifyExport } from "../../../src/journal/verify.ts";
import { ask, historyOf, request, textOf } from "./http.ts";
import { ringAll } from "./platform.ts";
import { Stream } from "./stream.ts";

const caughtUp = (isDone) => vi.waitUntil(isDone, { timeout: 10_000, interval: 5 });

/** The whole of the class's stream. Reading it wakes no instrument, so it shows what they did by themselves. */
export async function published(world, streams) {
  const { epoch } = streams.find((each) => each.epoch);
  const stream = new Stream(world, "operator", { notices: true, after: 0, epoch });
  await stream.open();
  await caughtUp(() => stream.position >= stream.head);
  stream.drop();
  return stream.events;
}

async function exported(key, path) {
  const text = await textOf(await request(key, path));
  const verdicts = await Array.fromAsync(verifyExport([new TextEncoder().encode(text)], wasm));
  const lines = text.trimEnd().split("\n");
  return { verdicts, entries: lines.flatMap((line) => JSON.parse(line).entries ?? []) };
}

async function recordOf({ keys }, symbol) {
  const { orders } = await ask(keys.operator, `instruments/${symbol}/orders`);
  const { verdicts, entries } = await exported(keys.operator, `instruments/${symbol}/journal`);
  const read = async ([firm, key]) => [firm, await historyOf(key, symbol)];
  const histories = Object.fromEntries(await Promise.all(Object.entries(keys).map(read)));
  return { symbol, orders, verdicts, entries, histories, events: histories.operator };
}

/** What a stream must bring of an instrument's history, if it was there from the start. */
export function carried(stream, { symbol, histories }) {
  if (!stream.withEvents || (stream.symbol ?? symbol) !== symbol) return [];
  const left = [...(stream.symbol ? [] : ["away"]), ...(stream.notices ? [] : ["auctionStarted", "auctionEnded"])];
  return histories[stream.firm].filter(({ type }) => stream.types?.includes(type) ?? !left.includes(type));
}

/** The events that a stream may not lack: a class's stream begins when it is opened. */
export function owed(stream, record) {
  return carried(stream, record).filter(({ at }) => stream.symbol || at > stream.openedAt);
}

/** Reads back all that the service holds after a run, and lets the streams catch up. */
export async function gather(world, streams, unprompted) {
  const records = [];
  // Series first: a strategy follows its legs.
  for (const symbol of world.listings.journals) records.push(await recordOf(world, symbol));
  const registry = await exported(world.keys.operator, "registry");
  const hasAll = (stream) =>
    records.every((record) => {
      const last = stream.events.findLast(({ symbol }) => symbol === record.symbol);
      return (last?.seq ?? 0) >= (owed(stream, record).at(-1)?.seq ?? 0);
    });
  const poll = async () => {
    // An evicted gateway has lost the class's stream, and only its alarm tells the reader.
    world.now += 1000;
    await ringAll(world.gateways);
    await Promise.all(streams.map((stream) => stream.open()));
    return streams.every(hasAll);
  };
  // A stream that never gets there is for the checks to describe.
  await caughtUp(poll).catch(() => {});
  return { world, streams, unprompted, records, registry };
}
