import { runDurableObjectAlarm } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { stoppedClock } from "./clock.ts";
import { abort, callsTo, cutOff, hold } from "./intercept.ts";
import { placed } from "./placed.ts";
import {
  call,
  get,
  history,
  later,
  listen,
  OPERATOR,
  ofType,
  SLOW,
  send,
  storedEvents,
  until,
  verify,
} from "./venue.ts";

/** Every lease has run out by then, and no key is trusted without asking. */
const IDLE_MS = 60_000;

const post = (key, commands) => call(key, "POST", "/v1/commands", commands);

/** A has a quote in each series and an order in the first, and B an order in the first. */
async function resting(placement, settings = {}) {
  const made = await placed(placement, settings);
  await send(made.A, [made.quoteAll("q"), made.order("a", "buy", 5, "1.05")]);
  await send(made.B, made.order("b", "buy", 5, "0.90"));
  const stored = (symbol = made.symbol) => storedEvents(made.host(symbol), symbol);
  return { ...made, stored };
}

describe.each(["series", "expiry"])("with the registry down, under placement %s", (placement) => {
  test("each kind of cancel takes interest out, and the journals still verify", async () => {
    const { A, B, name, symbols, path, stored, live, each, cancel } = await resting(placement);
    const cancelled = async (symbol) => ofType(await stored(symbol), "cancelled").map(({ id }) => id);
    await later(IDLE_MS, async () => {
      const mend = cutOff(env.REGISTRY);
      expect((await send(A, cancel("a"))).results).toMatchObject([{ status: "accepted" }]);
      expect((await call(B, "DELETE", `${path}/orders/b`)).status).toBe(200);
      await send(A, { type: "massCancel", symbol: symbols[1] });
      expect(await Promise.all(symbols.map(cancelled))).toEqual([["a", "b"], ["q", "q"], [], []]);
      expect((await post(A, { type: "massCancel", class: name })).status).toBe(503);
      expect(await Promise.all(symbols.map(cancelled))).toEqual(each(["q", "q"]).with(0, ["a", "b", "q", "q"]));
      mend();
      expect(await live(A)).toEqual(each([]));
      expect(await verify(await get(OPERATOR, `${path}/journal`))).toMatchObject([{ differences: 0 }]);
    });
  });

  test("nothing but cancels is taken, by any way in", async () => {
    const { B, path, classPath, stored, order, cancel, cross } = await resting(placement);
    const streams = [await listen(B, `${path}/stream`), await listen(B, `${classPath}?commands=true`)];
    const before = await stored();
    const sell = order("s", "sell", 5, "1.00");
    await later(IDLE_MS, async () => {
      cutOff(env.REGISTRY);
      for (const commands of [[sell], [cancel("b"), sell], [cross("x", 100, "1.10")]]) {
        expect((await post(B, commands)).status).toBe(503);
        for (const stream of streams)
          expect(await stream.ask({ type: "commands", commands })).toMatchObject({ problem: { status: 503 } });
      }
      expect(await stored()).toEqual(before);
      for (const stream of streams) {
        const { results } = await stream.ask({ type: "commands", commands: [cancel("b")] });
        expect(results).toMatchObject([{ status: "accepted" }]);
      }
      expect(ofType(await stored(), "cancelled")).toMatchObject([{ id: "b" }]);
    });
  });

  test("a class's stream that opened while the host was idle gets its cancels once, after a crash too", async () => {
    const { A, symbol, classPath, hostName, host, cancel } = await resting(placement);
    await later(IDLE_MS, async () => {
      const stream = await listen(A, classPath);
      const mend = cutOff(env.REGISTRY);
      const { events } = await send(A, cancel("a"));
      await abort(env.SERIES, hostName(symbol));
      mend();
      await runDurableObjectAlarm(host());
      await until(() => expect(stream.events).toEqual(events));
      const next = await send(A, cancel("q"));
      await until(() => expect(stream.events).toEqual([...events, ...next.events]));
    });
  });

  test("an overdue auction waits for the registry, and a halt that its host missed still holds", async () => {
    const { A, B, name, symbol, hostName, stored, cancel, cross } = await resting(placement, SLOW);
    await send(B, cross("x", 100, "1.10"));
    const mend = cutOff(env.REGISTRY, ({ method }) => method === "lease");
    await abort(env.SERIES, hostName(symbol));
    await later(IDLE_MS, async () => {
      const unreachable = cutOff(env.SERIES);
      await send(OPERATOR, { type: "phase", class: name, phase: "halted" });
      unreachable();
      expect((await send(A, cancel("a"))).results).toMatchObject([{ status: "accepted" }]);
      expect(ofType(await stored(), "auctionEnded")).toEqual([]);
      mend();
      const events = await history(OPERATOR, symbol);
      expect([ofType(events, "auctionEnded").length, ofType(events, "trade")]).toEqual([1, []]);
    });
  });
});

describe("with the registry down", () => {
  test("a key that was last good over an hour ago cannot cancel", async () => {
    const { A, stored, cancel } = await resting("expiry");
    await later(3_700_000, async () => {
      cutOff(env.REGISTRY);
      expect((await post(A, cancel("a"))).status).toBe(503);
      expect(ofType(await stored(), "cancelled")).toEqual([]);
    });
  });

  test("a cancel that would let all-or-none orders trade waits for the registry", async () => {
    const { A, B, symbol, host, order, cancel } = await placed("expiry");
    const aon = (id, side, qty, price) => order(id, side, qty, price, { aon: true });
    // The buyer must take the 7 first, and then neither 5 fits.
    await send(A, [aon("seven", "sell", 7, "0.98"), aon("five", "sell", 5, "1.00"), aon("more", "sell", 5, "1.00")]);
    await send(B, aon("ten", "buy", 10, "1.00"));
    await later(IDLE_MS, async () => {
      const mend = cutOff(env.REGISTRY);
      expect((await post(A, cancel("seven"))).status).toBe(503);
      expect(ofType(await storedEvents(host(), symbol), "trade")).toEqual([]);
      mend();
      expect(ofType((await send(A, cancel("seven"))).events, "trade")).toMatchObject([{ qty: 5 }, { qty: 5 }]);
    });
  });

  test("a cancel that must wait keeps back none in a neighbouring series", async () => {
    const { A, B, C, name, symbols, path, host, live, order, cancel, quote, quoteAll } = await placed("expiry");
    const [symbol, neighbour] = symbols;
    const aon = (id, side, qty) => order(id, side, qty, "1.00", { aon: true });
    // The buyer must take the quote's 3 first, and then only one 5 fits.
    await send(A, [quoteAll("q"), quote("frees", "0.50", "0.98", { askQty: 3 })]);
    await send(B, [aon("five", "sell", 5), aon("more", "sell", 5), aon("ten", "buy", 10)]);
    await send(C, order("c", "buy", 1, "0.50", { symbol: neighbour }));
    const stream = await listen(A, `${path}/stream?cancelOnDisconnect=true`);
    await later(IDLE_MS, async () => {
      const mend = cutOff(env.REGISTRY);
      await post(A, { type: "massCancel", class: name });
      stream.close();
      await until(() => expect(stream.closed).toBeDefined());
      await post(C, cancel("c", { symbol: neighbour }));
      expect(ofType(await storedEvents(host(), neighbour), "cancelled").map(({ id }) => id)).toEqual(["q", "q", "c"]);
      expect(ofType(await storedEvents(host(), symbol), "trade")).toEqual([]);
      mend();
      expect((await live(A))[0]).toEqual([]);
    });
  });

  test("a frame of cancels on a class connection is taken, though orders wait beside it", async () => {
    const { B, classPath, stored, order, cancel } = await resting("expiry");
    const stream = await listen(B, `${classPath}?commands=true&events=false`);
    await later(IDLE_MS, async () => {
      cutOff(env.REGISTRY);
      const slow = hold(env.SERIES);
      for (const command of [order("o1", "buy", 1, "0.50"), order("o2", "buy", 1, "0.50"), cancel("b")])
        stream.send({ type: "commands", commands: [command] });
      // With a space in it, the gateway itself answers the ping, after it has taken the frames before it.
      await stream.ask('{"type": "ping"}');
      slow.release();
      await until(() => expect(stream.frames).toHaveLength(5));
      expect(stream.frames.slice(2).map(({ type }) => type)).toEqual(["error", "error", "reply"]);
      expect(ofType(await stored(), "cancelled")).toMatchObject([{ id: "b" }]);
    });
  });

  test("an instrument's stream still cancels on disconnect", async () => {
    const { A, path, stored } = await resting("expiry");
    const stream = await listen(A, `${path}/stream?cancelOnDisconnect=true`);
    cutOff(env.REGISTRY);
    await later(IDLE_MS, async () => {
      stream.close();
      await until(async () => expect(ofType(await stored(), "cancelled")).toMatchObject([{ id: "q" }, { id: "q" }]));
    });
  });

  test("a registry that never answers keeps back neither a cancel nor a class-wide mass cancel", async () => {
    const { A, B, name, stored, cancel } = await resting("class");
    await later(IDLE_MS, async () => {
      hold(env.REGISTRY);
      const answered = Promise.all([post(B, cancel("b")), post(A, { type: "massCancel", class: name })]);
      const cancelled = async () => ofType(await stored(), "cancelled").map(({ id }) => id);
      await until(async () => expect((await cancelled()).sort()).toEqual(["a", "b", "q", "q"]));
      expect((await answered).map(({ status }) => status)).toEqual([200, 503]);
    });
  });
});

describe("the registry's load", () => {
  const counted = (calls) =>
    Object.fromEntries(
      Array.from(
        Map.groupBy(calls.splice(0), ({ method }) => method),
        ([method, { length }]) => [method, length],
      ),
    );

  test.each([
    ["series", 3, 6],
    ["expiry", 3, 2],
    ["expiry", 150, 2],
    ["class", 150, 1],
  ])("under placement %s, with two expiries of %i series, is %i leases", async (placement, series, hosts) => {
    const clock = stoppedClock();
    const { A, classPath, quoteAll } = await placed(placement, { series });
    const stream = await listen(A, `${classPath}?commands=true&events=false`);
    const requote = async (id) => {
      const { results } = await stream.ask({ type: "commands", commands: [quoteAll(id)] });
      expect(results[0].status).toBe("accepted");
    };
    const calls = callsTo(env.REGISTRY);
    await requote("q0");
    expect(counted(calls)).toEqual({ places: 1, lease: hosts });
    for (const id of ["q1", "q2", "q3"]) await requote(id);
    expect(counted(calls)).toEqual({});
    // Over half of the lease has gone.
    clock.now += 16_000;
    for (const id of ["q4", "q5", "q6"]) await requote(id);
    expect(counted(calls)).toEqual({ lease: hosts });
  });

  test("does not grow with trades", async () => {
    stoppedClock();
    const { A, B, host, order } = await resting("expiry");
    const trade = async (i) => {
      await send(A, order(`s${i}`, "sell", 1, "1.10"));
      expect(ofType((await send(B, order(`b${i}`, "buy", 1, "1.10"))).events, "trade")).toHaveLength(1);
    };
    await trade(0);
    // The first trade of an hour is reported beside the work, and the alarm waits until it has been.
    await runDurableObjectAlarm(host());
    const calls = callsTo(env.REGISTRY);
    for (let i = 1; i <= 20; i++) await trade(i);
    expect(counted(calls)).toEqual({});
  });
});
