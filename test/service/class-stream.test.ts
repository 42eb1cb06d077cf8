import { abortAllDurableObjects, evictAllDurableObjects, runDurableObjectAlarm } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { ended, get, history, later, listen, OPERATOR, objectOf, ofType, send, sql, until, venue } from "./venue.ts";

const MINUTE = 60_000;
const feedOf = (name) => env.FEED.getByName(name);

async function followed() {
  const made = await venue();
  const path = `/v1/classes/${made.name}/stream`;
  const stream = await listen(made.A, path);
  const resume = (seq) => listen(made.A, `${path}?after=${seq}&epoch=${stream.frames[0].epoch}`);
  return { ...made, classPath: path, stream, resume };
}

describe("a class's stream", () => {
  test("brings each series' events with their own seq, from series that were awake and from new ones", async () => {
    const { A, B, name, symbols, order } = await venue();
    await send(A, order("early", "buy", 5, "1.00"));
    const stream = await listen(A, `/v1/classes/${name}/stream`);
    await send(
      B,
      symbols.map((symbol) => order("b", "sell", 2, "1.00", { symbol })),
    );
    await send(A, order("a", "buy", 1, "1.00", { symbol: symbols[1] }));
    const expected = [(await history(A, symbols[0])).slice(3), await history(A, symbols[1])];
    await until(() =>
      expect(symbols.map((symbol) => stream.events.filter((event) => event.symbol === symbol))).toEqual(expected),
    );
    expect(stream.seq).toBe(expected.flat().length);
  });

  test("brings notices only to those who elect them, and never away quotes", async () => {
    const { A, B, symbol, classPath, stream, away, cross } = await followed();
    const [elected, operator] = [await listen(A, `${classPath}?notices=true`), await listen(OPERATOR, classPath)];
    await send(OPERATOR, away("1.00", "1.20"));
    await send(B, cross("x", 100, "1.10"));
    await ended(symbol);
    await until(() => expect([stream.seq, elected.seq, ofType(operator.events, "trade").length]).toEqual([4, 4, 2]));
    expect(elected.events.map(({ type }) => type)).toEqual(["auctionStarted", "trade", "trade", "auctionEnded"]);
    expect(stream.events.map(({ type, seq }) => [type, seq])).toEqual([
      ["trade", 2],
      ["trade", 3],
    ]);
    expect(ofType(operator.events, "away")).toEqual([]);
  });

  test("goes on through hibernation, and resumes after a restart", async () => {
    const { A, symbol, stream, resume, order } = await followed();
    await send(A, order("a1", "buy", 5, "1.00"));
    await evictAllDurableObjects();
    await send(A, order("a2", "buy", 5, "1.01"));
    await until(() => expect(stream.seq).toBe(6));
    await abortAllDurableObjects();
    await send(A, order("a3", "buy", 5, "1.02"));
    const second = await resume(stream.seq);
    await until(() => expect(second.seq).toBe(9));
    expect([...stream.events, ...second.events]).toEqual(await history(A, symbol));
  });

  test("gets, by the series' alarm, what a crash kept from it", async () => {
    const { A, name, symbol, resume, order } = await followed();
    await sql(feedOf(name), "CREATE TRIGGER broken BEFORE INSERT ON feed BEGIN SELECT RAISE(FAIL, 'full'); END");
    await send(A, order("a1", "buy", 5, "1.00"));
    await abortAllDurableObjects();
    await sql(feedOf(name), "DROP TRIGGER broken");
    const second = await resume(0);
    await runDurableObjectAlarm(objectOf(symbol));
    await until(() => expect(second.seq).toBe(3));
    expect(second.events).toEqual(await history(A, symbol));
  });

  test("keeps an hour, and refuses an older position or another epoch", async () => {
    const { A, name, classPath, stream, resume, order } = await followed();
    await send(A, order("a1", "buy", 5, "1.00"));
    await until(() => expect(stream.seq).toBe(3));
    await runDurableObjectAlarm(feedOf(name));
    await send(A, order("a2", "buy", 5, "1.01"));
    await until(() => expect(stream.seq).toBe(6));
    await later(59 * MINUTE, () => runDurableObjectAlarm(feedOf(name)));
    expect((await resume(0)).closed).toBeUndefined();
    await later(61 * MINUTE, () => runDurableObjectAlarm(feedOf(name)));
    expect((await resume(2)).closed.code).toBe(4003);
    const kept = await resume(3);
    await until(() => expect(kept.events).toEqual(stream.events.slice(3)));
    expect((await listen(A, `${classPath}?after=3&epoch=1`)).closed.code).toBe(4003);
  });

  test("costs nothing once it has had no reader for an hour, and begins again for the next", async () => {
    const { A, name, path, classPath, stream, resume, order } = await followed();
    await send(A, order("a1", "buy", 5, "1.00"));
    await until(() => expect(stream.seq).toBe(3));
    stream.close();
    await until(() => expect(stream.closed).toBeDefined());
    await later(71 * MINUTE, async () => {
      await runDurableObjectAlarm(feedOf(name));
      await send(A, order("a2", "buy", 5, "1.01"));
      await get(A, path);
      expect(await sql(feedOf(name), "SELECT 1 FROM feed")).toEqual([]);
      expect((await resume(3)).closed.code).toBe(4003);
      const fresh = await listen(A, classPath);
      await send(A, order("a3", "buy", 5, "1.02"));
      await until(() => expect(fresh.events.map(({ seq }) => seq)).toEqual([7, 8, 9]));
    });
  });

  test("takes no commands", async () => {
    const { stream, order } = await followed();
    expect(await stream.ask({ type: "commands", commands: [order("a", "buy", 1, "1.00")] })).toMatchObject({
      problem: { status: 400 },
    });
  });
});
