import {
  abortAllDurableObjects,
  evictAllDurableObjects,
  runDurableObjectAlarm,
  runInDurableObject,
} from "cloudflare:test";
import { describe, expect, test } from "vitest";
import {
  call,
  get,
  history,
  later,
  listen,
  OPERATOR,
  objectOf,
  ofType,
  QUOTING,
  SLOW,
  send,
  until,
  venue,
  withLimits,
} from "./venue.ts";

/** Orders that give their sender two events each, and nobody else any. */
const unfilled = (order, from, count) =>
  Array.from({ length: count }, (_, i) => order(`o${from + i}`, "buy", 1, "1.00", { tif: "ioc" }));

describe("an instrument's stream", () => {
  test("takes commands in batches, and sends their events before the reply", async () => {
    const { A, symbol, path, order } = await venue(QUOTING);
    const stream = await listen(A, `${path}/stream`);
    const { symbol: _, ...bare } = order("a1", "buy", 5, "1.00");
    const bulk = { type: "bulkQuote", quotes: [{ id: "q", ask: "1.30", askQty: 1 }] };
    const reply = await stream.ask({
      type: "commands",
      ref: 7,
      commands: [bare, { type: "cancel", id: "none" }, bulk, bare],
    });
    expect(reply).toMatchObject({
      ref: 7,
      results: [
        { status: "accepted", seq: 1 },
        { status: "rejected" },
        { quotes: [{ status: "accepted" }] },
        { repeat: true, seq: 1 },
      ],
    });
    expect(stream.frames[0]).toEqual({ type: "hello", seq: 0, head: 0 });
    expect(stream.frames.at(-1)).toBe(reply);
    expect(stream.events).toEqual(await history(A, symbol));
  });

  test("answers a bad frame with an error, changes nothing and stays open", async () => {
    const { A, symbol, symbols, path, order, away } = await venue();
    const stream = await listen(A, `${path}/stream`);
    const good = order("a1", "buy", 5, "1.00");
    const batch = (bad) => ({ type: "commands", ref: "r", commands: [good, bad] });
    expect(await stream.ask(batch({ ...good, qty: -1 }))).toMatchObject({
      ref: "r",
      problem: { status: 400, field: "commands[1].qty" },
    });
    expect(await stream.ask(batch({ ...good, symbol: symbols[1] }))).toMatchObject({
      problem: { field: "commands[1].symbol" },
    });
    expect(await stream.ask(batch(away("1.00", "1.10")))).toMatchObject({ problem: { status: 403 } });
    for (const frame of ["{", "null", { type: "subscribe" }, { type: "ack", seq: 99 }, new ArrayBuffer(4)]) {
      expect(await stream.ask(frame)).toMatchObject({ type: "error", problem: { status: 400 } });
    }
    expect(await stream.ask({ type: "ping" })).toEqual({ type: "pong" });
    expect(await stream.ask(' {"type": "ping"}')).toEqual({ type: "pong" });
    expect(await history(A, symbol)).toEqual([]);
  });

  test("goes on through hibernation, and resumes after a restart, with no gap and no repeat", async () => {
    const { A, B, symbol, path, order } = await venue();
    const first = await listen(A, `${path}/stream`);
    await send(A, order("a1", "buy", 5, "1.00"));
    await evictAllDurableObjects();
    await send(B, order("b1", "sell", 2, "1.00"));
    await first.ask({ type: "commands", commands: [order("a2", "buy", 5, "0.90")] });
    await abortAllDurableObjects();
    await send(B, order("b2", "sell", 2, "1.00"));
    const second = await listen(A, `${path}/stream?after=${first.seq}`);
    await send(B, order("b3", "sell", 2, "1.00"));
    const whole = await history(A, symbol);
    await until(() => expect([...first.events, ...second.events]).toEqual(whole));
    expect(whole.map(({ seq }) => seq)).toEqual(whole.map((_, i) => i + 1));
  });

  test("sends history only as fast as it is acknowledged, and joins the present without a seam", async () => {
    const { A, symbol, path, order } = await venue();
    for (let from = 0; from < 3000; from += 500) await send(A, unfilled(order, from, 500));
    const stream = await listen(A, `${path}/stream?after=0`, { ack: false });
    await send(A, unfilled(order, 3000, 10));
    await stream.ask(' {"type":"ping"}');
    expect([stream.frames[0].head, stream.seq]).toEqual([6000, 4000]);
    stream.send({ type: "ack", seq: 4000 });
    await until(() => expect(stream.seq).toBe(6020));
    expect(stream.events).toEqual(await history(A, symbol));
  });

  test("drops a reader that does not acknowledge, with the reason, and keeps one that does", async () => {
    const { A, path, order } = await venue();
    await withLimits({ unackedEvents: 1000 }, async () => {
      const [slow, quick] = [await listen(A, `${path}/stream`, { ack: false }), await listen(A, `${path}/stream`)];
      for (const from of [0, 600]) {
        await send(A, unfilled(order, from, 600));
        await until(() => expect(quick.seq).toBe(2 * (from + 600)));
        await quick.ask(' {"type":"ping"}');
      }
      await until(() => expect(slow.closed).toEqual({ code: 4002, reason: expect.stringContaining("1000") }));
      expect([slow.seq, quick.closed]).toEqual([1200, undefined]);
    });
  });

  test("refuses a position that it has not reached, and a request that is no WebSocket", async () => {
    const { A, path } = await venue();
    expect((await listen(A, `${path}/stream?after=1`)).closed.code).toBe(4003);
    expect((await call(A, "GET", `${path}/stream`)).body).toMatchObject({ status: 426, code: "upgradeRequired" });
  });
});

describe("cancel on disconnect", () => {
  async function guarded(settings = {}) {
    const made = await venue({ ...QUOTING, ...settings });
    const { A, path, order, quote } = made;
    const stream = await listen(A, `${path}/stream?cancelOnDisconnect=true`);
    await stream.ask({ type: "commands", commands: [quote("q", "1.00", "1.10"), order("o", "buy", 1, "0.50")] });
    return {
      ...made,
      stream,
      live: async () => [...new Set((await get(A, `${path}/orders`)).orders.map(({ id }) => id))].sort(),
    };
  }

  test("takes the quotes when the firm's last such connection closes, and leaves its orders", async () => {
    const { A, path, stream, live } = await guarded();
    const second = await listen(A, `${path}/stream?cancelOnDisconnect=true`);
    stream.close();
    await until(() => expect(stream.closed).toBeDefined());
    await evictAllDurableObjects();
    expect(await live()).toEqual(["o", "q"]);
    second.close();
    await until(async () => expect(await live()).toEqual(["o"]));
  });

  test("takes a quote that was sent just before the connection closed", async () => {
    const { A, symbol, stream, quote, live } = await guarded();
    // The frame then has to wait for the registry, and the close overtakes it.
    await runInDurableObject(objectOf(symbol), (series) => series.forget());
    stream.send({ type: "commands", commands: [quote("late", "1.01", "1.09")] });
    stream.close();
    await until(async () => expect(ofType(await history(A, symbol), "accepted").at(-1).id).toBe("late"));
    await until(async () => expect(await live()).toEqual(["o"]));
  });

  test("takes them after a restart, before an overdue auction can trade with them", async () => {
    const { A, B, symbol, cross, quote } = await guarded(SLOW);
    await send(B, cross("x", 100, "1.09"));
    await send(A, quote("q2", "1.00", "1.05"));
    await abortAllDurableObjects();
    await later(1500, async () => {
      expect(ofType(await history(OPERATOR, symbol), "trade").map(({ sell }) => sell.firm)).toEqual(["B", "B"]);
    });
  });

  test("counts thirty seconds of silence as a disconnection", async () => {
    const { symbol, stream, live } = await guarded();
    await later(20_000, () => stream.ask(' {"type":"ping"}'));
    await later(40_000, () => runDurableObjectAlarm(objectOf(symbol)));
    expect(await live()).toEqual(["o", "q"]);
    await later(51_000, () => runDurableObjectAlarm(objectOf(symbol)));
    await until(() => expect(stream.closed?.code).toBe(4004));
    expect(await live()).toEqual(["o"]);
  });
});
