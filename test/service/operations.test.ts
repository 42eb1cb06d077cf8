import { abortAllDurableObjects, evictAllDurableObjects } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import {
  call,
  ended,
  get,
  history,
  hostOf,
  later,
  listElsewhere,
  listen,
  OPERATOR,
  objectOf,
  ofType,
  QUOTING,
  SLOW,
  send,
  sql,
  until,
  venue,
  verify,
} from "./venue.ts";

const PAST_THE_LEASE = 31_000;
const phase = (name, phase) => ({ type: "phase", class: name, phase });
const BREAK = "CREATE TRIGGER broken BEFORE INSERT ON log BEGIN SELECT RAISE(FAIL, 'full'); END";

describe("a class-wide halt", () => {
  test("holds in series that are awake, asleep, never used and listed afterwards", async () => {
    const { A, B, name, symbols, order } = await venue({}, { series: 3 });
    const added = `${name}270115P00050000`;
    await send(A, order("a", "buy", 5, "1.00", { symbol: symbols[1] }));
    await evictAllDurableObjects();
    await later(PAST_THE_LEASE, async () => {
      await send(A, order("a", "buy", 5, "1.00"));
      const { events } = await send(OPERATOR, [phase(name, "halted"), { type: "list", symbols: [added] }]);
      expect(events).toContainEqual(expect.objectContaining({ type: "phase", symbol: symbols[0], phase: "halted" }));
      const sells = (id) => [...symbols, added].map((symbol) => order(id, "sell", 5, "1.00", { symbol }));
      expect((await send(B, sells("b1"))).results.map(({ status }) => status)).toEqual(Array(4).fill("rejected"));
      await send(OPERATOR, phase(name, "regular"));
      expect(ofType((await send(B, sells("b2"))).events, "trade")).toHaveLength(2);
    });
  });

  test("lets nothing trade after it is acknowledged, whatever is in flight", async () => {
    const { A, B, name, symbols, order } = await venue({}, { series: 8 });
    await send(
      A,
      symbols.map((symbol) => order("a", "buy", 1000, "1.00", { symbol })),
    );
    let halted = false;
    const late = [];
    const sellers = symbols.map(async (symbol) => {
      for (let i = 0, after = 0; after < 3; i++) {
        const wasHalted = halted;
        const { events } = await send(B, order(`b${i}`, "sell", 1, "1.00", { symbol }));
        if (wasHalted) after += Math.sign(late.push(events[0].type));
      }
    });
    await send(OPERATOR, phase(name, "halted"));
    halted = true;
    await Promise.all(sellers);
    expect(late).toEqual(Array(24).fill("rejected"));
  });

  test("is not acknowledged while a series in use cannot take it", async () => {
    const { A, name, symbol, path, order } = await venue();
    await send(A, order("a", "buy", 5, "1.00"));
    await sql(objectOf(symbol), BREAK);
    expect((await call(OPERATOR, "POST", "/v1/commands", phase(name, "halted"))).status).toBe(503);
    await sql(objectOf(symbol), "DROP TRIGGER broken");
    await send(OPERATOR, phase(name, "halted"));
    expect((await get(A, path)).phase).toBe("halted");
  });

  test.each(["cboe", "cboe-legacy"])(
    "ends with no trade a %s auction that a long outage left open",
    async (rulebook) => {
      const { A, B, C, name, symbol, path, quote, cross } = await venue({ rulebook, ...SLOW, ...QUOTING });
      for (const key of [A, B, C]) await send(key, quote("q", "1.00", "1.20"));
      await send(A, cross("x", 100, "1.10"));
      await abortAllDurableObjects();
      // A change that never reached the series comes first, and must not let the auction trade.
      await later(1500, () => env.REGISTRY.getByName("registry").execute({ type: "class", name, smallOrderQty: 3 }));
      await later(PAST_THE_LEASE + 1500, async () => {
        await send(OPERATOR, phase(name, "halted"));
        const events = await history(OPERATOR, symbol);
        expect([ofType(events, "trade"), ofType(events, "auctionEnded")]).toMatchObject([[], [{ reason: "halt" }]]);
        expect(await verify(await get(OPERATOR, `${path}/journal`))).toMatchObject([{ differences: 0 }]);
      });
    },
  );
});

describe("changes to a class", () => {
  test("reach an idle series unasked, so its readers hear of the close", async () => {
    const { A, name, path, order } = await venue();
    await send(A, order("a", "buy", 5, "1.00"));
    const stream = await listen(A, `${path}/stream`);
    await evictAllDurableObjects();
    await later(PAST_THE_LEASE, async () => {
      await send(OPERATOR, phase(name, "closed"));
      await until(() => expect(ofType(stream.events, "cancelled")).toMatchObject([{ id: "a", reason: "expired" }]));
    });
  });

  test("leave asleep a series that has only had market data, until it is next needed", async () => {
    const { A, name, symbol, path, away } = await venue();
    await send(OPERATOR, away("1.00", "1.20"));
    await evictAllDurableObjects();
    await later(PAST_THE_LEASE, async () => {
      const registry = env.REGISTRY.getByName("registry");
      expect((await registry.execute(phase(name, "halted"))).value).toMatchObject([{ holders: [], idle: [] }]);
      const stream = await listen(A, `/v1/classes/${name}/stream`);
      expect((await registry.execute(phase(name, "closed"))).value[0].idle).toEqual([hostOf(symbol)]);
      expect((await get(A, path)).phase).toBe("closed");
      stream.close();
    });
  });

  test("a mass cancel answers with the cancels of idle series too", async () => {
    const { A, B, name, symbols, order } = await venue();
    await send(B, order("b", "buy", 5, "1.00"));
    await send(
      A,
      symbols.map((symbol) => order("a", "buy", 5, "1.00", { symbol })),
    );
    await evictAllDurableObjects();
    await later(PAST_THE_LEASE, async () => {
      const { events } = await send(A, { type: "massCancel", class: name });
      expect(ofType(events, "cancelled").map(({ symbol }) => symbol)).toEqual(symbols);
    });
  });

  test("a mass cancel from before a series' first use never reaches its later orders", async () => {
    const { A, name, path, order } = await venue();
    await send(A, { type: "massCancel", class: name });
    await send(A, order("a", "buy", 5, "1.00"));
    await evictAllDurableObjects();
    expect((await get(A, `${path}/orders`)).orders).toHaveLength(1);
  });

  test("give the same history in a series that was in use and in one that was not, however many there are", async () => {
    const { A, name, symbols, path } = await venue();
    await get(A, path);
    await send(
      OPERATOR,
      Array.from({ length: 210 }, (_, i) =>
        i % 3 ? phase(name, i % 2 ? "halted" : "regular") : { type: "class", name, smallOrderQty: i + 1 },
      ),
    );
    const [used, unused] = await Promise.all(
      symbols.map(async (symbol) => (await history(OPERATOR, symbol)).map((event) => ({ ...event, symbol: "" }))),
    );
    expect(unused).toEqual(used);
    expect(ofType(used, "configured").map(({ settings }) => settings.smallOrderQty)).toEqual([
      5,
      ...Array.from({ length: 70 }, (_, i) => 3 * i + 1),
    ]);
  });

  test("never alter a running auction", async () => {
    const { A, name, symbol, away, cross } = await venue(SLOW);
    await send(OPERATOR, away("1.00", "1.20"));
    await send(A, cross("x", 100, "1.10"));
    await send(OPERATOR, { type: "class", name, rulebook: "edgx", aim: { periodMs: 100 } });
    await send(A, cross("y", 60, "1.10"));
    await Promise.all([ended(symbol, 1), ended(symbol, 2)]);
    const events = await history(OPERATOR, symbol);
    const [first, second] = ofType(events, "auctionStarted");
    // 21.19(c)(1): the shorter period does not let the second end before the first.
    expect([first.endsAt, second.endsAt]).toEqual([first.at + 1000, Math.max(first.endsAt, second.at + 100)]);
    expect(
      ofType(events, "trade")
        .map(({ auction, rule }) => `${auction} ${rule.split("(")[0]}`)
        .sort(),
    ).toEqual(["1 5.37", "1 5.37", "2 21.19", "2 21.19"]);
  });
});

describe("a write that fails", () => {
  test("leaves no trace in the book, and the command can be sent again", async () => {
    const { A, B, symbol, path, order } = await venue();
    await send(A, order("a", "buy", 5, "1.00"));
    await sql(objectOf(symbol), BREAK);
    const { body, headers } = await call(B, "POST", "/v1/commands", order("b", "sell", 5, "1.00"));
    expect([body.status, body.code, headers.get("Retry-After")]).toEqual([503, "unavailable", "1"]);
    await sql(objectOf(symbol), "DROP TRIGGER broken");
    expect((await get(A, `${path}/book`)).bids).toEqual([{ price: "1.00", qty: 5 }]);
    expect(ofType((await send(B, order("b", "sell", 5, "1.00"))).events, "trade")).toHaveLength(1);
  });

  test("makes its commands of an array unknown, and skips what had to wait for them", async () => {
    const { A, name, symbol, path, order } = await venue();
    const elsewhere = await listElsewhere(name);
    await get(A, path);
    await sql(objectOf(symbol), BREAK);
    const { results } = await send(A, [
      order("a", "buy", 5, "1.00"),
      order("a", "buy", 5, "1.00", { symbol: elsewhere }),
      { type: "massCancel", class: name },
    ]);
    expect(results.map(({ status }) => status)).toEqual(["unknown", "accepted", "skipped"]);
  });
});
