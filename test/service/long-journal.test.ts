import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { Segment, segmentsIn } from "../../src/objects/storage/segment.ts";
import { stoppedClock } from "./clock.ts";
import { abort, segmentsRead } from "./intercept.ts";
import { PLACEMENTS, placed } from "./placed.ts";
import { call, get, history, listen, OPERATOR, ofType, send, sql, until, verify } from "./venue.ts";

/** Some 180 bytes of log, so that few commands fill a chapter. */
const long = (text) => text.padEnd(64, "字");
const range = (length) => Array.from({ length }, (_, i) => i);

async function storedSegments(host) {
  const rows = await sql(host, "SELECT body FROM log ORDER BY place");
  return [...segmentsIn(Buffer.concat(rows.map(({ body }) => new Uint8Array(body))))];
}

/** Rounds of about a chapter each, between a neighbour's batches. In every third, A may see nothing. */
async function writeRounds({ A, B, C, symbols, order, cancel, cross, response }, clock, rounds) {
  const crosses = [];
  for (const round of range(rounds)) {
    const ids = range(28).map((i) => long(`${round}-${i}`));
    const hidden = round % 3 === 1;
    await send(hidden ? B : A, [
      order(`n${round}`, "buy", 1, "1.00", { symbol: symbols[1] }),
      ...ids.map((id, i) => order(id, "buy", 1 + i, "0.50", { account: id, aon: hidden || undefined })),
      ...ids.map((id) => cancel(id)),
    ]);
    // An auction spans three rounds.
    if (round % 20 === 5) await send(C, cross(`x${round}`, 100 + crosses.push(round), "1.10"));
    if (round % 20 === 7) await send(A, response(`r${round}`, 10, "1.09", { auction: crosses.length }));
    clock.now += 30;
  }
  return crosses.length;
}

describe("a long journal", () => {
  test.each([
    ["expiry", 200],
    ["series", 30],
  ])("under placement %s, of %i chapters, reads back as it was streamed", async (placement, rounds) => {
    const clock = stoppedClock();
    const made = await placed(placement);
    const { A, symbol, symbols, path, host, hostName, order } = made;
    const keys = [A, OPERATOR];
    const streams = await Promise.all(keys.map((key) => listen(key, `${path}/stream?after=0`)));
    const auctions = await writeRounds(made, clock, rounds);
    await send(A, order("last", "buy", 1, "0.40"));
    await until(() =>
      expect(streams.map(({ events }) => ofType(events.slice(-3), "booked")[0]?.id)).toEqual(["last", "last"]),
    );
    const marks = (await storedSegments(host())).filter((each) => each.symbol === symbol && each.mark);
    expect(marks.length).toBeGreaterThanOrEqual(rounds);
    expect(await sql(host(), "SELECT count(*) > 0 AS kept FROM snapshot")).toEqual([{ kept: 1 }]);

    const readsBack = async (step) => {
      for (const [k, key] of keys.entries()) {
        const { events } = streams[k];
        // Either side of where chapters begin, and places that have nothing to do with them.
        const starts = marks.filter((_, i) => i % step === 0).map(({ counts }) => Math.max(counts.all - 1, 0));
        for (const after of [
          ...(key === A ? range(20).map((i) => Math.floor((i * events.length) / 20)) : starts),
          events.length - 1,
        ]) {
          const page = await get(key, `${path}/events?after=${after}&limit=3`);
          expect(page).toEqual({ events: events.slice(after, after + 3), more: after + 3 < events.length });
        }
      }
      const listed = (await get(A, `${path}/auctions`)).auctions;
      expect(listed.map(({ auction, filled }) => [auction, filled])).toEqual(
        range(auctions).map((i) => [auctions - i, 100 + auctions - i]),
      );
      for (const auction of [1, auctions]) {
        const { events } = await get(A, `${path}/auctions/${auction}`);
        expect(ofType(events, "trade")).toEqual(
          ofType(streams[0].events, "trade").filter((each) => each.auction === auction),
        );
        expect(ofType(events, "trade")[0]).toMatchObject({ qty: 10, price: "1.09" });
      }
    };
    await readsBack(3);
    const exported = await get(OPERATOR, `${path}/journal`);
    const entries = exported
      .trim()
      .split("\n")
      .flatMap((line) => JSON.parse(line).entries ?? []);
    expect(JSON.stringify(entries.flatMap(({ events }) => events))).toBe(JSON.stringify(streams[1].events));
    expect(await verify(exported)).toMatchObject([{ differences: 0 }]);

    for (const damage of ["SELECT 1", "DELETE FROM snapshot"]) {
      await sql(host(), damage);
      await abort(env.SERIES, hostName(symbol));
      await readsBack(17);
    }
    expect((await get(OPERATOR, `${path}/journal`)) === exported).toBe(true);
    expect(ofType(await history(A, symbols[1]), "accepted")).toHaveLength(
      range(rounds).filter((i) => i % 3 !== 1).length,
    );

    const read = await segmentsRead(host());
    await get(OPERATOR, `${path}/events?after=${marks[2].counts.all}&limit=1`);
    expect(new Set(read.map((bytes) => new Segment(bytes).symbol))).toEqual(new Set([symbol]));
    // A search goes up and down the levels of marks, and then reads one chapter of at most 32 batches.
    expect(read.length).toBeLessThanOrEqual(4 * Math.log2(rounds) + 32);
  });

  test("of many small batches gives a page from every position", async () => {
    const { A, symbols, path, order } = await placed("expiry");
    const stream = await listen(A, `${path}/stream`);
    for (const i of range(140)) stream.send({ type: "commands", commands: [order(`o${i}`, "buy", 1, "0.505")] });
    await send(A, order("neighbour", "buy", 1, "1.00", { symbol: symbols[1] }));
    await until(() => expect(stream.events).toHaveLength(140));
    for (const after of range(141))
      expect((await get(A, `${path}/events?after=${after}&limit=2`)).events).toEqual(
        stream.events.slice(after, after + 2),
      );
  });
});

describe("a shared host's log", () => {
  async function written() {
    const made = await placed("expiry");
    const { A, symbols, order } = made;
    for (const id of ["first", "second", "third"])
      await send(
        A,
        symbols.slice(0, 2).map((symbol) => order(id, "buy", 5, "1.00", { symbol })),
      );
    const rows = await sql(made.host(), "SELECT place, body FROM log ORDER BY place");
    const { place, body } = rows.at(-2);
    const rewrite = (bytes) => sql(made.host(), "UPDATE log SET body = ? WHERE place = ?", bytes, place);
    return { ...made, row: new Uint8Array(body), rewrite };
  }

  test.each([
    ["a changed bit", (row) => row.with(row.length - 5, row.at(-5) ^ 1)],
    ["a segment that is cut short", (row) => row.slice(0, -1)],
    ["a lost segment", (row) => row.slice(0, new Segment(row).length)],
    ["a segment of zeros", (row) => row.slice().fill(0, new Segment(row).length)],
  ])("with %s is neither served nor traded on", async (_, damage) => {
    const { A, B, symbols, hostName, row, rewrite, order } = await written();
    const symbol = symbols[1];
    await rewrite(damage(row));
    await abort(env.SERIES, hostName(symbol));
    expect((await call(B, "POST", "/v1/commands", order("s", "sell", 15, "1.00", { symbol }))).status).toBe(503);
    expect((await call(A, "GET", `/v1/instruments/${symbol}/events`)).status).toBe(503);
  });

  test("that is damaged while its host is awake gives no wrong history", async () => {
    const { A, symbols, row, rewrite } = await written();
    await rewrite(row.with(row.length - 5, row.at(-5) ^ 1));
    expect((await call(A, "GET", `/v1/instruments/${symbols[1]}/events`)).status).toBe(503);
  });

  test("gives a new strategy none of the class's past mass cancels", async () => {
    const { A, name, symbols, order } = await written();
    await send(A, { type: "massCancel", class: name });
    const symbol = `B1.${symbols[0]}_S1.${symbols[1]}`;
    await send(A, order("spread", "buy", 1, "0.10", { symbol }));
    const exported = await get(OPERATOR, `/v1/instruments/${symbol}/journal`);
    expect([exported.includes("spread"), exported.includes("massCancel")]).toEqual([true, false]);
  });

  test("is read about once for the retry of an array that goes to and fro between series", async () => {
    const { A, symbols, host, order } = await placed("expiry");
    const commands = range(400).map((i) => order(`o${i}`, "buy", 1, "1.00", { symbol: symbols[i % 2] }));
    const first = await send(A, commands);
    const read = await segmentsRead(host());
    expect((await send(A, commands)).events).toEqual(first.events);
    expect(read.length).toBeLessThanOrEqual(10);
  });
});

test.each(PLACEMENTS)("under placement %s a requote takes at most 400 bytes of log a quote", async (placement) => {
  const { A, B, C, symbols, classPath, host, quoteAll } = await placed(placement, { series: 3 });
  // A reader of the class makes each segment keep the readers' counts.
  await listen(A, classPath);
  const requote = async (round) => {
    for (const key of [A, B, C])
      await send(key, quoteAll(`quote-${1_000_000 + round}`, `1.${10 + (round % 7)}`, `1.${30 + (round % 7)}`));
  };
  const bytes = async () =>
    (await storedSegments(host()))
      .filter(({ symbol }) => symbol === symbols[0])
      .reduce((sum, { length }) => sum + length, 0);
  await requote(0);
  const before = await bytes();
  for (const round of range(12)) await requote(round + 1);
  expect(((await bytes()) - before) / 36).toBeLessThanOrEqual(400);
});
