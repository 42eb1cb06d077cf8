import { evictDurableObject, listDurableObjectIds, reset } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { AsyncLocalStorage } from "node:async_hooks";
import { describe, expect, test } from "vitest";
import { roundsOf } from "../../src/service/rounds.ts";
import { Feed, Registry, Series, Strategy } from "../../src/worker.ts";
import {
  expectVerified,
  fillsIn,
  fillsOf,
  spreadAcrossHosts,
  strategyObject,
  vertical,
  withClock,
} from "./strategy-venue.ts";
import { call, ended, get, history, listen, OPERATOR, ofType, PLACEMENT, send, until, withLimits } from "./venue.ts";

const DAY_MS = 86_400_000;
const READS = ["", "/book", "/orders", "/routes", "/events", "/auctions"];
const readAll = (key, path) => Promise.all(READS.map((read) => get(key, path + read)));
const outcomes = ({ results }) => results.map(({ code, status }) => code ?? status);

describe("a strategy", () => {
  test("shows its SBBO and customer flags before its first order, in any spelling, and stores nothing", async () => {
    const { A, name, long, short, symbol, symbols, legOrder } = await vertical();
    const objects = (await listDurableObjectIds(env.STRATEGY)).length;
    await send(A, legOrder(short, "c", "sell", 1, "1.08", { capacity: "customer" }));
    const [status] = await readAll(A, `/v1/instruments/B1.${short}_S1.${long}`);
    expect(status).toMatchObject({ symbol, class: name, phase: "regular", seq: 0 });
    expect(status.sbbo).toEqual({ bid: "1.92", bidCustomer: true, ask: "2.20" });
    // The instruments of a shared host all begin with it.
    const begun = { series: [long, short], expiry: symbols, class: [name, ...symbols] }[PLACEMENT];
    expect((await get(OPERATOR, `/v1/classes/${name}/journals`)).symbols).toEqual(begun);
    expect(await listDurableObjectIds(env.STRATEGY)).toHaveLength(objects);
  });

  test("reads the same to others after a command that they may not see, through a halt of its class", async () => {
    const { A, B, name, path, order } = await vertical();
    const before = await readAll(B, path);
    await send(A, order("a", "buy", 5, "1.95", { tif: "ioc" }));
    for (const phase of ["halted", "regular"]) await send(OPERATOR, { type: "phase", class: name, phase });
    expect(await readAll(B, path)).toEqual(before);
  });

  test("with a stock leg is priced from the stock's quote, and routes the shares", async () => {
    const { A, name, long, order } = await vertical();
    const symbol = `B1.${long}_S1.${name}`;
    await send(OPERATOR, { type: "away", symbol: name, bid: "50.00", bidQty: 1, ask: "50.10", askQty: 1 });
    await send(
      A,
      ["buy", "sell"].map((side) => ({ ...order(side, side, 2, "-47.00"), symbol })),
    );
    expect((await get(A, `/v1/instruments/${symbol}`)).sbbo).toEqual({ bid: "-47.10", ask: "-46.80" });
    expect(await fillsOf(symbol)).toEqual({ "buy sell -47.00": 2 });
    expect((await get(OPERATOR, `/v1/instruments/${symbol}/routes`)).routes).toMatchObject([{ qty: 2 }]);
  });

  test("counts against the firm that creates it, which may create only so many in a day", () =>
    withClock(async (clock) => {
      clock.now += DAY_MS;
      const { A, B, long, short, order } = await vertical();
      const ratio = (n) => `B1.${long}_S${n}.${short}`;
      const on = (n, id = `o${n}`) => ({ ...order(id, "buy", 1, "-9.00"), symbol: ratio(n) });
      await withLimits({ strategiesPerFirm: 2 }, async () => {
        expect(outcomes(await send(A, [on(1), on(2), on(3)]))).toEqual(["accepted", "accepted", "limit"]);
        expect((await call(A, "GET", `/v1/instruments/${ratio(3)}/stream`)).body).toMatchObject({ code: "limit" });
        expect(outcomes(await send(B, [on(1), on(2), on(3)]))).toEqual(["accepted", "accepted", "accepted"]);
        expect(outcomes(await send(A, [on(3), on(4)]))).toEqual(["accepted", "limit"]);
        clock.now += DAY_MS;
        expect(outcomes(await send(A, on(4)))).toEqual(["accepted"]);
      });
    }));

  test("takes commands on its stream, and its auction is on the class's stream", async () => {
    const { A, B, name, symbol, path, cross } = await vertical();
    const [own, others] = await Promise.all([
      listen(A, `${path}/stream`),
      listen(B, `/v1/classes/${name}/stream?notices=true`),
    ]);
    expect(outcomes(await own.ask({ type: "commands", commands: [cross("x", 10, "2.10")] }))).toEqual(["accepted"]);
    await until(() => expect(ofType(others.events, "auctionEnded")).toHaveLength(1));
    expect(others.events.map(({ type }) => type)).toEqual(["auctionStarted", "trade", "trade", "auctionEnded"]);
    expect(others.events).toEqual(await history(B, symbol));
  });

  test("takes a stream's commands in the spelling of its path, unless they name their own", async () => {
    const { A, long, short, symbol, path, order } = await vertical();
    const flipped = `S1.${long}_B1.${short}`;
    const stream = await listen(A, `/v1/instruments/${flipped}/stream`);
    await evictDurableObject(strategyObject(symbol));
    const bare = { symbol: undefined };
    const commands = [
      { ...order("a", "sell", 5, "-1.95"), ...bare },
      { type: "modify", id: "a", price: "-1.96" },
      order("b", "sell", 7, "2.15"),
    ];
    await stream.ask({ type: "commands", commands });
    expect(await get(A, `${path}/book`)).toEqual({
      bids: [{ price: "1.96", qty: 5 }],
      asks: [{ price: "2.15", qty: 7 }],
    });
    const again = await call(A, "POST", `/v1/instruments/${flipped}/orders`, commands[0]);
    expect(again.status).toBe(200);
  });

  test("takes a class-wide cancel and new settings, and reopens with its class", async () => {
    const { A, name, symbol, path, order } = await vertical();
    await send(A, order("a", "buy", 5, "1.95"));
    const { events } = await send(A, { type: "massCancel", class: name });
    expect(ofType(events, "cancelled")).toMatchObject([{ symbol, id: "a" }]);
    await send(OPERATOR, [
      { type: "phase", symbol, phase: "halted" },
      { type: "class", name, priceChecks: { maxValue: { buffer: "0" } } },
    ]);
    expect((await get(A, path)).phase).toBe("halted");
    await send(OPERATOR, { type: "phase", class: name, phase: "regular" });
    const reply = await send(A, [order("b", "buy", 5, "1.01"), order("c", "buy", 5, "1.00")]);
    expect(outcomes(reply)).toEqual(["maxValue", "accepted"]);
    await expectVerified(symbol);
  });

  test("is restored before its legs without trading on their empty books, and then goes on", async () => {
    const { A, B, name, long, symbol, path, order, requote } = await vertical();
    await send(A, order("a", "buy", 5, "2.40"));
    await send(B, order("b", "sell", 5, "2.30"));
    const before = await readAll(A, path);
    const { symbols } = await get(OPERATOR, `/v1/classes/${name}/journals`);
    const paths = symbols.map((each) => `/v1/instruments/${each}/journal`);
    expect(symbols[0]).toBe(symbol);
    const exports = await Promise.all(
      ["/v1/registry", ...paths].map(async (each) => [each, await get(OPERATOR, each)]),
    );
    await reset();
    for (const [each, text] of exports) expect((await call(OPERATOR, "PUT", each, text)).status).toBe(200);
    expect(await readAll(A, path)).toEqual(before);
    await requote(long, "3.00", "3.35");
    expect(await fillsOf(symbol)).toEqual({ "a b 2.35": 5 });
    await expectVerified(symbol);
  });
});

describe("an array", () => {
  test("keeps the order of a strategy and its legs", async () => {
    const { A, long, symbol, cross, legOrder } = await vertical();
    const offer = (id) => legOrder(long, id, "sell", 1, "3.05");
    const commands = [offer("l"), cross("x", 10, "2.10"), { type: "cancel", symbol: long, id: "l" }];
    const reply = await send(A, [...commands, cross("y", 10, "2.10"), offer("m")]);
    expect(reply.results.map(({ status }) => status)).toEqual([
      "accepted",
      "rejected",
      "accepted",
      "accepted",
      "accepted",
    ]);
    const events = await history(OPERATOR, symbol);
    expect(fillsIn(events)).toEqual({ "y y-contra 2.10": 10 });
    expect(ofType(events, "auctionEnded")).toMatchObject([{ reason: "order" }]);
  });

  test("holds back nothing else", () => {
    const [a, b, c] = [50, 55, 60].map((strike) => `XYZ270115C000${strike}000`);
    const spread = `B1.${a}_S1.${b}`;
    expect(roundsOf([a, b, a, c])).toEqual([[0, 1, 2, 3]]);
    expect(roundsOf([a, a, b, spread, spread, c, a])).toEqual([[0, 1, 5], [2], [3, 4], [6]]);
  });
});

/** Gives every "caller > callee" that `work` causes. A call belongs to the object whose method led to it. */
async function callsIn(work) {
  const caller = new AsyncLocalStorage();
  const calls = new Set();
  const undo = [];
  for (const [binding, type] of Object.entries({
    REGISTRY: Registry,
    SERIES: Series,
    STRATEGY: Strategy,
    FEED: Feed,
  })) {
    const namespace = env[binding];
    env[binding] = {
      getByName(name) {
        calls.add(`${caller.getStore() ?? "WORKER"} > ${binding}`);
        return namespace.getByName(name);
      },
    };
    undo.push(() => Object.assign(env, { [binding]: namespace }));
    const { prototype } = type;
    for (let from = prototype; from.constructor.name !== "DurableObject"; from = Object.getPrototypeOf(from)) {
      for (const name of Object.getOwnPropertyNames(from).filter((each) => each !== "constructor")) {
        const method = prototype[name];
        prototype[name] = function (...terms) {
          return caller.run(binding, () => method.apply(this, terms));
        };
        undo.push(() => Object.assign(prototype, { [name]: method }));
      }
    }
  }
  try {
    await work();
  } finally {
    for (const step of undo.reverse()) step();
  }
  return [...calls].sort();
}

test("calls between objects never form a cycle", async () => {
  const calls = await callsIn(async () => {
    const { A, B, name, long, symbol, path, order, cross, requote } = await spreadAcrossHosts();
    const stream = await listen(B, `/v1/classes/${name}/stream`);
    await (await listen(A, `${path}/stream`)).ask({ type: "commands", commands: [cross("x", 10, "2.10")] });
    await requote(long, "3.00", "3.05");
    await ended(symbol);
    await send(A, [order("a", "buy", 5, "2.40"), order("b", "sell", 5, "2.30")]);
    await requote(long, "3.00", "3.35");
    await until(() => expect(ofType(stream.events, "trade").at(-1)).toMatchObject({ price: "2.35" }));
    await send(A, { type: "massCancel", class: name });
    await send(OPERATOR, [
      { type: "phase", symbol: long, phase: "halted" },
      { type: "phase", class: name, phase: "closed" },
    ]);
  });
  // Each call goes further down this list, so none can come back.
  const order = ["WORKER", "STRATEGY", "SERIES", "FEED", "REGISTRY"];
  expect(calls).toEqual(order.flatMap((from, i) => order.slice(i + 1).map((to) => `${from} > ${to}`)).sort());
});
