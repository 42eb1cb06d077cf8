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
  withoutLeg,
} from "./strategy-venue.ts";
import { call, ended, get, history, OPERATOR, objectOf, ofType, send, until, withLimits } from "./venue.ts";

/** A starts an auction to buy 100 at 2.10, and B offers 20 at 1.50, which the SBB holds at 1.90. */
async function running() {
  const made = await spreadAcrossHosts();
  await send(made.A, made.cross("x", 100, "2.10"));
  await send(made.B, made.response("r", 20, "1.50"));
  return made;
}

const reasons = (events) => ofType(events, "auctionEnded").map(({ reason }) => reason);

describe("a leg that cannot be reached", () => {
  test("makes a new cross be refused, lets a cancel through, and is read again when it is back", async () => {
    const { A, short, symbol, path, order, cancel, cross } = await spreadAcrossHosts();
    await send(A, order("a", "buy", 5, "1.95"));
    await withoutLeg(short, async () => {
      const { results } = await send(A, [cross("x", 100, "2.10"), order("b", "sell", 5, "1.95"), cancel("a")]);
      expect(results.map(({ code, status }) => code ?? status)).toEqual([
        "legUnavailable",
        "legUnavailable",
        "accepted",
      ]);
      expect((await call(A, "GET", path)).body).toMatchObject({ status: 503, code: "legUnavailable" });
    });
    await crash(strategyObject(symbol));
    expect((await send(A, cross("y", 100, "2.10"))).results).toMatchObject([{ status: "accepted" }]);
    await expectVerified(symbol);
  });

  test("is still lost to `verify` after the limits have changed", async () => {
    const { A, short, symbol, order } = await spreadAcrossHosts();
    await send(A, order("a", "buy", 5, "1.95"));
    await withLimits({ ordersPerFirm: 9 }, async () => {
      await crash(strategyObject(symbol));
      await withoutLeg(short, () => send(A, order("b", "buy", 5, "1.95")));
    });
    await expectVerified(symbol);
  });

  test("ends a running auction with no trade, and says why", () =>
    withClock(async () => {
      const { B, short, symbol } = await running();
      await withoutLeg(short, () => until(async () => expect(reasons(await stored(symbol))).toHaveLength(1)));
      const events = await history(B, symbol);
      expect(reasons(events)).toEqual(["legUnavailable"]);
      expect(ofType(events, "trade")).toEqual([]);
      expect(await get(OPERATOR, `/v1/instruments/${symbol}/orders`)).toEqual({ orders: [] });
      await expectVerified(symbol);
    }));

  test("also ends with no trade an auction whose time ran out while the strategy was down", () =>
    withClock(async (clock) => {
      const { short, symbol } = await running();
      await crash(strategyObject(symbol));
      await withoutLeg(short, async () => {
        clock.now += 2000;
        const events = await history(OPERATOR, symbol);
        expect([reasons(events), fillsIn(events)]).toEqual([["legUnavailable"], {}]);
      });
    }));

  test("counts as lost when it does not answer", async () => {
    const { A, short, cross } = await spreadAcrossHosts();
    await runInDurableObject(objectOf(short), (series) => void series.turn(() => new Promise(() => {})));
    expect((await send(A, cross("x", 100, "2.10"))).results).toMatchObject([{ code: "legUnavailable" }]);
    await crash(objectOf(short));
  });

  test("frees no trade by a price that came and went meanwhile, but a close still expires day orders", async () => {
    const { A, B, long, short, symbol, path, order, requote } = await spreadAcrossHosts();
    await send(A, order("a", "buy", 5, "2.40"));
    await send(B, order("b", "sell", 5, "2.30"));
    await withoutLeg(short, async () => {
      await call(A, "GET", path);
      await requote(long, "3.00", "3.50");
      for (const phase of ["closed", "regular"]) await send(OPERATOR, { type: "phase", symbol: long, phase });
    });
    const events = await history(OPERATOR, symbol);
    expect(fillsIn(events)).toEqual({});
    expect(ofType(events, "cancelled").map(({ id }) => id)).toEqual(["a", "b"]);
    await expectVerified(symbol);
  });
});

test("a crossed book that reopens while a leg is lost waits for the leg, and trades on no old market", async () => {
  const { A, B, long, short, symbol, path, order, requote } = await spreadAcrossHosts();
  await send(A, order("a", "buy", 5, "2.40"));
  await send(B, order("b", "sell", 5, "2.30"));
  await send(OPERATOR, { type: "phase", symbol, phase: "halted" });
  await requote(long, "3.00", "3.35");
  await get(A, path);
  await withoutLeg(short, async () => {
    await requote(long, "3.00", "3.20");
    await send(OPERATOR, { type: "phase", symbol, phase: "regular" });
  });
  expect([(await get(A, path)).phase, await fillsOf(symbol)]).toEqual(["regular", {}]);
  await expectVerified(symbol);
});

describe("in mid-auction", () => {
  test("a leg that is evicted changes nothing", () =>
    withClock(async (clock) => {
      const { long, short, symbol } = await running();
      await Promise.all([crash(objectOf(long)), crash(objectOf(short))]);
      clock.now += 1000;
      await until(async () => expect(reasons(await stored(symbol))).toEqual(["timer"]));
      expect(await fillsOf(symbol)).toEqual({ "x r 1.90": 20, "x x-contra 2.10": 80 });
    }));

  test("a leg that was evicted is watched again, and its next order ends the auction", () =>
    withClock(async () => {
      const { C, long, symbol, legOrder } = await running();
      await crash(objectOf(long));
      await send(C, legOrder(long, "n", "sell", 1, "3.05"));
      await until(async () => expect(reasons(await stored(symbol))).toEqual(["order"]));
    }));

  test("a strategy that is evicted ends its auction by its alarm, on the markets at the auction's end", () =>
    withClock(async (clock) => {
      const { long, symbol, requote } = await running();
      await crash(strategyObject(symbol));
      clock.now += 999;
      await requote(long, "3.05", "3.20");
      clock.now += 1;
      await requote(long, "3.15", "3.20");
      await crash(objectOf(long));
      expect(await runDurableObjectAlarm(strategyObject(symbol))).toBe(true);
      const events = await stored(symbol);
      expect([reasons(events), fillsIn(events)]).toEqual([["timer"], { "x r 1.95": 20, "x x-contra 2.10": 80 }]);
      await expectVerified(symbol);
    }));

  test("a strategy that is evicted still learns of a leg order that came and went", () =>
    withClock(async (clock) => {
      const { C, long, symbol, legOrder } = await running();
      await crash(strategyObject(symbol));
      clock.now += 30;
      await send(C, [legOrder(long, "l", "sell", 1, "3.05"), { type: "cancel", symbol: long, id: "l" }]);
      clock.now += 2000;
      const events = await history(OPERATOR, symbol);
      expect([reasons(events), fillsIn(events)]).toEqual([["order"], { "x r 1.90": 20, "x x-contra 2.10": 80 }]);
      expect(ofType(events, "auctionEnded")[0].at).toBe(clock.now - 2000);
    }));

  test("a strategy that is evicted takes no notice of a leg order from before the auction", async () => {
    const { A, C, long, symbol, order, cross, legOrder } = await spreadAcrossHosts();
    await send(A, order("a", "buy", 5, "1.95"));
    await evictDurableObject(strategyObject(symbol));
    await send(C, [legOrder(long, "l", "sell", 1, "3.05"), { type: "cancel", symbol: long, id: "l" }]);
    await send(A, cross("x", 100, "2.10"));
    await crash(strategyObject(symbol));
    await ended(symbol);
    expect(reasons(await history(OPERATOR, symbol))).toEqual(["timer"]);
  });

  test.each([
    ["halted", "cboe", "halt", {}],
    ["halted", "cboe-legacy", "halt", {}],
    ["closed", "cboe", "close", { "x x-contra 2.10": 100 }],
  ])(
    "a strategy that is down past its lease finds its class %s under %s before its timer",
    (phase, rulebook, reason, fills) =>
      withClock(async (clock) => {
        const { A, B, name, long, short, symbol, quote, cross, requote } = await spreadAcrossHosts({ rulebook });
        // 6.74A(a)(4) wants three market makers in each leg.
        for (const key of [A, B])
          await send(
            key,
            [long, short].map((leg) => quote("w", "0.50", "4.00", { symbol: leg })),
          );
        await send(A, cross("x", 100, "2.10"));
        await crash(strategyObject(symbol));
        clock.now += 30_000;
        await requote(long, "3.05", "3.20");
        clock.now += 30_000;
        await send(OPERATOR, { type: "phase", class: name, phase });
        const events = await history(OPERATOR, symbol);
        expect([reasons(events), fillsIn(events)]).toEqual([[reason], fills]);
        await expectVerified(symbol);
      }),
  );
});
