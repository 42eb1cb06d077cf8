import { evictDurableObject, runDurableObjectAlarm, runInDurableObject } from "cloudflare:test";
import { describe, expect, test } from "vitest";
import {
  crash,
  expectVerified,
  fillsIn,
  fillsOf,
  spreadAcrossHosts,
  stored,
  strategyObject,
  withClock,
} from "./strategy-venue.ts";
import { ended, get, history, listen, OPERATOR, objectOf, ofType, send, sql, until } from "./venue.ts";

const dollars = (cents) => (cents / 100).toFixed(2);

/** A bids 2.40 and then B offers 2.30. The SBO of 2.20 holds them apart. */
async function crossed() {
  const made = await spreadAcrossHosts();
  await send(made.A, made.order("a", "buy", 5, "2.40"));
  await send(made.B, made.order("b", "sell", 5, "2.30"));
  return made;
}

describe("resting orders", () => {
  test("trade when a leg's move frees them, with no request to the strategy", async () => {
    const { B, long, symbol, path, requote } = await crossed();
    const stream = await listen(B, `${path}/stream`);
    expect(await fillsOf(symbol)).toEqual({});
    await requote(long, "3.00", "3.35");
    await until(() => expect(ofType(stream.events, "trade")).toMatchObject([{ price: "2.35", qty: 5 }]));
    const [trade] = ofType(await history(OPERATOR, symbol), "trade");
    const bbos = ofType(await history(OPERATOR, long), "bbo");
    expect(trade.legMarkets[0]).toMatchObject({ symbol: long, ask: "3.35", seq: bbos.at(-1).seq });
    await expectVerified(symbol);
  });

  test("trade at the time of a move that came and went while the strategy was down, found pages back", () =>
    withClock(async (clock) => {
      const { A, long, symbol, requote, legOrder } = await crossed();
      await crash(strategyObject(symbol));
      const noise = (batch) =>
        Array.from({ length: 3000 }, (_, i) => legOrder(long, `n${batch}.${i}`, "buy", 1, "0.05"));
      for (const batch of [0, 1]) await send(A, noise(batch));
      const at = ++clock.now;
      await requote(long, "3.00", "3.35");
      clock.now++;
      await requote(long, "3.00", "3.20");
      await crash(objectOf(long));
      expect(await runDurableObjectAlarm(strategyObject(symbol))).toBe(true);
      expect(ofType(await stored(symbol), "trade")).toMatchObject([{ price: "2.35", qty: 5, at }]);
    }));

  test("see two legs move in the order in which they did, also within one millisecond", () =>
    withClock(async () => {
      for (const [isShortFirst, fills] of [
        [true, {}],
        [false, { "a b 2.35": 5 }],
      ]) {
        const { long, short, symbol, requote } = await crossed();
        await crash(strategyObject(symbol));
        const moves = [() => requote(long, "3.15", "3.35"), () => requote(short, "1.15", "1.25")];
        for (const move of isShortFirst ? moves.toReversed() : moves) await move();
        expect(await fillsOf(symbol)).toEqual(fills);
      }
    }));

  test("that do not cross let the strategy sleep, and store nothing while its legs move", async () => {
    const { A, long, symbol, path, order, requote } = await spreadAcrossHosts();
    await send(A, order("a", "buy", 5, "1.95"));
    const rows = () => sql(strategyObject(symbol), "SELECT count(*) FROM log");
    const before = await rows();
    // This waits for every timer and open call.
    await evictDurableObject(strategyObject(symbol));
    for (const ask of ["3.25", "3.30"]) await requote(long, "3.00", ask);
    expect((await get(A, path)).sbbo).toEqual({ bid: "1.90", ask: "2.30" });
    expect(await rows()).toEqual(before);
    const alarm = await runInDurableObject(strategyObject(symbol), (_, { storage }) => storage.getAlarm());
    expect(alarm).toBeGreaterThan(Date.now());
    expect(alarm - Date.now()).toBeLessThanOrEqual(60_000);
  });

  test.each([
    ["class", ({ name }) => ({ class: name })],
    ["leg", ({ short }) => ({ symbol: short })],
  ])("of a sleeping strategy expire at the close of its %s, with no request to it", (_, target) =>
    withClock(async (clock) => {
      const made = await spreadAcrossHosts();
      const { A, symbol, order } = made;
      await send(A, [order("day", "buy", 5, "1.95"), order("gtc", "buy", 5, "1.94", { tif: "gtc" })]);
      await evictDurableObject(strategyObject(symbol));
      clock.now += 45_000;
      await send(OPERATOR, { type: "phase", ...target(made), phase: "closed" });
      await until(async () => expect(ofType(await stored(symbol), "cancelled")).toMatchObject([{ id: "day" }]));
    }),
  );

  test("expire at a close that nobody told the strategy of, though the leg has opened again", async () => {
    const { A, short, symbol, order } = await spreadAcrossHosts();
    await send(A, order("day", "buy", 5, "1.95"));
    const stream = await listen(OPERATOR, `/v1/instruments/${short}/stream`);
    await stream.ask({ type: "commands", commands: ["closed", "regular"].map((phase) => ({ type: "phase", phase })) });
    await Promise.all([crash(strategyObject(symbol)), crash(objectOf(short))]);
    expect(await runDurableObjectAlarm(strategyObject(symbol))).toBe(true);
    const events = await stored(symbol);
    expect(ofType(events, "cancelled")).toMatchObject([{ id: "day" }]);
    expect(ofType(events, "phase").map(({ phase }) => phase)).toEqual(["closed", "regular"]);
  });
});

describe("legs that change all the time", () => {
  test("keep no auction from ending, and every market used is one that held at some instant", async () => {
    const { A, B, long, short, symbol, cross, response, requote } = await spreadAcrossHosts({ aim: { periodMs: 100 } });
    // One leg moves at a time and no price comes twice, so a pair of offers names an instant.
    const held = new Set(["3.20 1.10"]);
    const asks = [320, 110];
    let isOver = false;
    const moving = (async () => {
      for (let leg = 0; !isOver; leg = 1 - leg) {
        asks[leg]++;
        held.add(asks.map(dollars).join(" "));
        await requote([long, short][leg], ["3.00", "1.00"][leg], dollars(asks[leg]));
        // Requests made inside workerd touch no socket, so without a pause no timer would ever fire.
        await scheduler.wait(1);
      }
    })();
    let auctions = 0;
    while (auctions < 8 || held.size < 100) {
      await send(A, cross(`x${++auctions}`, 10, "2.10"));
      await send(B, response(`r${auctions}`, 1, "2.05", { auction: auctions }));
      await ended(symbol, auctions);
    }
    isOver = true;
    await moving;
    const events = await history(OPERATOR, symbol);
    expect(ofType(events, "auctionEnded").map(({ reason }) => reason)).toEqual(Array(auctions).fill("timer"));
    expect(ofType(events, "trade").reduce((sum, { qty }) => sum + qty, 0)).toBe(10 * auctions);
    const used = events.flatMap(({ legMarkets }) => legMarkets?.map(({ ask }) => ask).join(" ") ?? []);
    expect(new Set(used).size).toBeGreaterThan(auctions);
    expect(used.filter((market) => !held.has(market))).toEqual([]);
    await expectVerified(symbol);
  });

  test("are not mixed from two instants when one of them answers late", async () => {
    const { A, long, short, symbol, order, requote } = await spreadAcrossHosts();
    const gate = { isOpen: false, reads: 0 };
    await runInDurableObject(objectOf(long), (series) => {
      const { turn } = series;
      series.turn = (...terms) => turn.apply(series, terms).finally(() => gate.reads++);
    });
    await runInDurableObject(objectOf(short), (series) => {
      const { serve } = series;
      series.serve = async (work, options) => {
        while (options?.first && !gate.isOpen) await scheduler.wait(1);
        return serve.call(series, work, options);
      };
    });
    const sent = send(A, [order("a", "buy", 5, "2.05"), order("b", "sell", 5, "2.05")]);
    await until(() => expect(gate.reads).toBeGreaterThan(0));
    await requote(long, "3.10", "3.30");
    await requote(short, "1.10", "1.20");
    gate.isOpen = true;
    await sent;
    const events = await history(OPERATOR, symbol);
    expect(fillsIn(events)).toEqual({ "a b 2.05": 5 });
    expect(ofType(events, "trade")[0].legMarkets).toMatchObject([{ bid: "3.10" }, { bid: "1.10" }]);
  });
});
