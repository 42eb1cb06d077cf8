import { abortAllDurableObjects, runDurableObjectAlarm } from "cloudflare:test";
import { describe, expect, test } from "vitest";
import {
  call,
  ended,
  get,
  history,
  listen,
  newKey,
  OPERATOR,
  objectOf,
  ofType,
  QUOTING,
  SLOW,
  send,
  storedEvents,
  until,
  venue,
} from "./venue.ts";

const fills = (events) => ofType(events, "trade").map(({ sell, qty, price }) => `${sell.firm} ${qty} at ${price}`);

describe("a live auction", () => {
  // One responder improves on 20. At the stop there is one rival, so the initiator takes half: of the 80 that are
  // left, or under the two older rulebooks of the whole order.
  test.each([
    ["cboe", /^5\.37\(e\)/, 40],
    ["edgx", /^21\.19\(e\)/, 40],
    ["edgx-bam", /^21\.19\(b\)/, 50],
    ["cboe-legacy", /^6\.74A\(b\)\(3\)/, 50],
  ])("under %s ends by itself and cites its own rulebook", async (rulebook, paragraph, share) => {
    const { A, B, C, path, quote, cross, response } = await venue({ rulebook, ...SLOW, ...QUOTING });
    for (const key of [A, B, C]) await send(key, quote("q", "1.00", "1.20"));
    const stream = await listen(OPERATOR, `${path}/stream`);
    await send(A, cross("x", 100, "1.10"));
    await Promise.all([send(B, response("r", 20, "1.08")), send(C, response("r", 100, "1.10"))]);
    await until(() => expect(ofType(stream.events, "auctionEnded")).toHaveLength(1));
    expect(fills(stream.events)).toEqual(["B 20 at 1.08", `A ${share} at 1.10`, `C ${80 - share} at 1.10`]);
    for (const { rule } of ofType(stream.events, "trade")) expect(rule).toMatch(paragraph);
    expect(ofType(stream.events, "auctionEnded")).toMatchObject([
      { reason: "timer", at: ofType(stream.events, "auctionStarted")[0].endsAt },
    ]);
  });

  test("shows a responder its own fill, and nothing of the stop, the paragraph or its rival", async () => {
    const { A, B, C, symbol, path, away, cross, response } = await venue(SLOW);
    await send(OPERATOR, away("1.00", "1.20"));
    await send(A, cross("x", 100, "1.10"));
    await Promise.all([send(B, response("r", 20, "1.08")), send(C, response("c", 30, "1.15"))]);
    const running = await get(B, `${path}/auctions/1`);
    expect(running.events.map(({ type }) => type)).toEqual(["auctionStarted", "accepted"]);
    expect(JSON.stringify(running)).not.toMatch(/1\.10|1\.15|reason/);
    await ended(symbol);
    const { events, ...summary } = await get(B, `${path}/auctions/1`);
    expect(summary).toMatchObject({ auction: 1, qty: 100, filled: 100, reason: "timer" });
    expect(await get(C, `${path}/auctions`)).toEqual({ auctions: [summary], more: false });
    expect(events).toEqual(await history(B, symbol));
    expect(ofType(events, "trade").map(({ sell, buy, rule }) => [sell?.id, buy, rule])).toEqual([
      ["r", undefined, undefined],
      [undefined, undefined, undefined],
      [undefined, undefined, undefined],
    ]);
  });

  test("is ended by its alarm after a crash, once, with no request", async () => {
    const { A, B, symbol, away, cross, response } = await venue(SLOW);
    await send(OPERATOR, away("1.00", "1.20"));
    await send(A, cross("x", 100, "1.10"));
    await send(B, response("r", 20, "1.08"));
    await abortAllDurableObjects();
    const stored = async () => ofType(await storedEvents(objectOf(symbol), symbol), "auctionEnded");
    await until(async () => expect(await stored()).toHaveLength(1));
    await runDurableObjectAlarm(objectOf(symbol));
    // The initiator's share, and then the balance that nobody else wanted.
    expect(fills(await history(OPERATOR, symbol))).toEqual(["B 20 at 1.08", "A 40 at 1.10", "A 40 at 1.10"]);
  });

  test("auctions are listed newest first, in pages", async () => {
    const { A, symbol, path, away, cross } = await venue();
    await send(OPERATOR, away("1.00", "1.20"));
    for (let i = 1; i <= 70; i++) await send(A, cross(`x${i}`, 50 + i, "1.10"));
    await ended(symbol, 70);
    const page = await get(A, `${path}/auctions?before=69&limit=67`);
    expect(page.auctions.map(({ auction, filled }) => [auction, filled])).toEqual(
      Array.from({ length: 67 }, (_, i) => [68 - i, 118 - i]),
    );
    expect(page.more).toBe(true);
    expect(await get(A, `${path}/auctions?before=2`)).toMatchObject({ auctions: [{ auction: 1 }], more: false });
    expect((await call(A, "GET", `${path}/auctions/71`)).status).toBe(404);
  });
});

describe("Sweep and AIM", () => {
  test("routes reach the feed's key, and stay open until it reports", async () => {
    const { A, B, name, symbol, path, away, cross } = await venue(SLOW);
    const feed = (await newKey({ role: "feed" })).key;
    const stream = await listen(feed, `/v1/classes/${name}/stream`);
    await send(feed, away("1.00", "1.10", { askQty: 30 }));
    await send(A, cross("x", 100, "1.12", { sweep: "sweep" }));
    const route = { route: 1, side: "buy", price: "1.10", qty: 30 };
    await until(() => expect(ofType(stream.events, "routed")).toMatchObject([route]));
    await ended(symbol);
    expect((await get(feed, `${path}/routes`)).routes).toMatchObject([route]);
    expect((await get(A, `${path}/routes`)).routes).toMatchObject([route]);
    expect((await get(B, `${path}/routes`)).routes).toEqual([]);
    const report = { type: "routeReport", symbol, route: 1, qty: 25, price: "1.10" };
    await send(feed, report);
    expect(ofType(await history(A, symbol), "routeReported")).toMatchObject([{ qty: 25, returned: 5 }]);
    expect((await get(feed, `${path}/routes`)).routes).toEqual([]);
    expect((await send(feed, report)).results).toMatchObject([{ status: "rejected" }]);
  });
});
