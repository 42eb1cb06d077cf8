import { evictAllDurableObjects } from "cloudflare:test";
import { describe, expect, test } from "vitest";
import { outcomes, pathOf, spread, threeExpiries } from "./neighbours.ts";
import { expectVerified, withClock } from "./strategy-venue.ts";
import {
  call,
  get,
  history,
  hostOf,
  listen,
  OPERATOR,
  ofType,
  QUOTING,
  SLOW,
  send,
  until,
  venue,
  withLimits,
} from "./venue.ts";

describe("a firm at its limit of interest in a shared host", () => {
  /** A has three orders in one expiry, one of them in a strategy. */
  const atTheLimit = (layout, work) =>
    withLimits({ interestPerFirm: 3 }, async () => {
      const made = await threeExpiries(layout, { ...QUOTING, ...SLOW });
      const { A, near, order } = made;
      const buy = (id, symbol, more = {}) => order(id, "buy", 1, "0.50", { symbol, ...more });
      const held = [buy("a1", near[0]), buy("a2", near[1]), buy("a3", spread(near[0], near[1]))];
      expect(outcomes(await send(A, held))).toEqual(["accepted", "accepted", "accepted"]);
      await work({ ...made, buy, held });
    });

  test.each([
    ["series", "accepted", "accepted"],
    ["expiry", "limit", "accepted"],
    ["class", "limit", "limit"],
  ])("under %s gets %s in that expiry and %s in another, also after a restart", (layout, same, other) =>
    atTheLimit(layout, async ({ A, B, near, next, buy }) => {
      for (const id of ["awake", "woken"]) {
        const orders = [buy(id, near[2]), buy(id, next[0])];
        expect(outcomes(await send(A, orders))).toEqual([same, other]);
        expect(outcomes(await send(B, buy(id, near[2])))).toEqual(["accepted"]);
        await evictAllDurableObjects();
      }
    }),
  );

  test("is turned away with no trace in any history, and the same id is good once there is room", () =>
    atTheLimit("expiry", async ({ A, near, buy, cancel }) => {
      expect((await send(A, buy("a4", near[2]))).events).toMatchObject([{ type: "rejected", code: "limit", seq: 0 }]);
      expect(ofType(await history(OPERATOR, near[2]), "rejected")).toEqual([]);
      const reply = await send(A, [cancel("a1"), buy("a4", near[2]), buy("a5", near[2])]);
      expect(outcomes(reply)).toEqual(["accepted", "accepted", "limit"]);
      await expectVerified(near[2]);
    }));

  test("can still retry, quote, amend and take liquidity, but not cross or respond", () =>
    withClock(() =>
      atTheLimit("expiry", async ({ A, B, near, held, buy, away, cross, response, quote }) => {
        await send(OPERATOR, away("1.00", "1.20"));
        await send(B, cross("x", 100, "1.10"));
        expect((await send(A, held)).results).toMatchObject(Array(3).fill({ status: "accepted", repeat: true }));
        const allowed = [
          quote("q", "1.00", "1.20"),
          { type: "modify", symbol: near[1], id: "a2", qty: 2 },
          buy("i", near[2], { tif: "ioc" }),
        ];
        expect(outcomes(await send(A, allowed))).toEqual(["accepted", "accepted", "accepted"]);
        expect(outcomes(await send(A, [cross("y", 100, "1.10"), response("r", 5, "1.09")]))).toEqual([
          "limit",
          "limit",
        ]);
      }),
    ));

  test("gets its room back by a fill, a mass cancel and the close", () =>
    atTheLimit("expiry", async ({ A, B, name, near, order, buy }) => {
      const room = async (round) => {
        const orders = [1, 2, 3, 4].map((i) => buy(`${round}${i}`, near[2]));
        return outcomes(await send(A, orders)).indexOf("limit");
      };
      await send(B, order("b", "sell", 1, "0.50"));
      expect(await room("filled")).toBe(1);
      await send(A, { type: "massCancel", class: name });
      expect(await room("cancelled")).toBe(3);
      for (const phase of ["closed", "regular"]) await send(OPERATOR, { type: "phase", class: name, phase });
      expect(await room("expired")).toBe(3);
    }));

  test("is not put there by another firm that names it as a contra", () =>
    withClock(() =>
      withLimits({ interestPerFirm: 3 }, async () => {
        const { A, B, symbols, order, away, cross } = await venue({ placement: "expiry", ...SLOW });
        await send(OPERATOR, away("1.00", "1.20"));
        const contras = [1, 2, 3].map((i) => ({ id: `c${i}`, qty: 20, capacity: "firm", firm: "A" }));
        expect(outcomes(await send(B, cross("x", 60, "1.10", { contras })))).toEqual(["accepted"]);
        expect(outcomes(await send(A, order("a", "buy", 1, "0.50", { symbol: symbols[1] })))).toEqual(["accepted"]);
      }),
    ));
});

test("a firm holds at most 2,000 sockets on a shared host, where others still connect and it can still cancel", async () => {
  const { A, B, name, symbols, order, cancel } = await venue({ placement: "expiry" }, { series: 21 });
  await send(A, order("a", "buy", 5, "1.00"));
  const streams = [];
  for (const symbol of symbols.slice(0, 20))
    streams.push(...(await Promise.all(Array.from({ length: 100 }, () => listen(A, `${pathOf(symbol)}/stream`)))));
  const last = `${pathOf(symbols[20])}/stream`;
  await expect(listen(A, last)).rejects.toThrow("429: tooManySockets");
  const others = [await listen(B, last), await listen(A, `/v1/classes/${name}/stream`)];
  const commands = [order("b", "buy", 5, "1.00", { symbol: symbols[20] })];
  expect(outcomes(await others[0].ask({ type: "commands", commands }))).toEqual(["accepted"]);
  expect(outcomes(await streams[0].ask({ type: "commands", commands: [cancel("a")] }))).toEqual(["accepted"]);
  streams[0].close();
  await until(async () => expect((await call(A, "GET", last)).status).toBe(426));
  for (const stream of [...streams.slice(1), ...others]) stream.close();
});

test("a firm's strategies past 2,000 in a shared host get objects of their own, and another firm's do not", () =>
  withLimits({ strategiesPerFirm: 5000 }, async () => {
    const { A, B, name, symbol: leg, symbols, order } = await venue({ placement: "expiry" }, { series: 64 });
    const pairs = symbols.flatMap((long, i) => symbols.slice(i + 1).map((short) => spread(long, short)));
    const buy = (symbol) => order("s", "buy", 1, "0.05", { symbol });
    expect(new Set(outcomes(await send(A, pairs.slice(0, 2001).map(buy))))).toEqual(new Set(["accepted"]));
    expect(outcomes(await send(B, buy(pairs[2001])))).toEqual(["accepted"]);
    expect(pairs.slice(1999, 2002).map(hostOf)).toEqual([hostOf(leg), pairs[2000], hostOf(leg)]);
    expect(ofType((await send(A, { type: "massCancel", class: name })).events, "cancelled")).toHaveLength(2001);
    expect((await get(B, `${pathOf(pairs[2001])}/orders`)).orders).toHaveLength(1);
  }));
