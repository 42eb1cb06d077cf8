import { runDurableObjectAlarm } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { Segment } from "../../src/objects/storage/segment.ts";
import { Reporter } from "../../src/report/reporter.ts";
import { stoppedClock } from "./clock.ts";
import { callsTo, intercept, segmentsRead } from "./intercept.ts";
import { placed } from "./placed.ts";
import { call, get, OPERATOR, ofType, send } from "./venue.ts";

const HOUR_MS = 3_600_000;
const LOW_THRESHOLDS = { splitOrders: 2, earlyEndings: 1, earlyPercent: 1 };

const range = (length) => Array.from({ length }, (_, i) => i);
const report = (query) => get(OPERATOR, `/v1/report?${new URLSearchParams(query)}`);

async function exportedEvents(symbol) {
  const lines = (await get(OPERATOR, `/v1/instruments/${symbol}/journal`)).trim().split("\n");
  return lines.flatMap((line) => JSON.parse(line).entries ?? []).flatMap(({ events }) => events);
}

/** The offline report, whose span on the service is that of the instruments with an auction or a trade in the period. */
function offline(histories, query) {
  const { from = 0, to = Number.POSITIVE_INFINITY } = query;
  const reportOf = (some) => {
    const reporter = new Reporter(query);
    for (const event of some.flat()) reporter.add(event);
    return reporter.finish();
  };
  const isTrading = ({ type, at }) =>
    ["trade", "auctionStarted", "auctionEnded"].includes(type) && at >= from && at < to;
  const { events, firstAt, lastAt } = reportOf(histories.filter((history) => history.some(isTrading)));
  return JSON.parse(JSON.stringify({ ...reportOf(histories), events, firstAt, lastAt }));
}

/** A chapter's worth of C's quotes, far from the market. Its long ids fill one with few commands. */
function quoter({ C, quote }) {
  let count = 0;
  return (more = {}) =>
    send(
      C,
      range(40).map(() => quote(`${count++}`.padEnd(64, "字"), "0.10", "9.00", more)),
    );
}

/** Trading in which a chapter ends between each cause and its effect. */
async function tradeADay(made, clock) {
  const { A, B, name, symbols, order, quote, cross, response } = made;
  const fill = quoter(made);
  const pass = async (ms, chapters = 1) => {
    for (const _ of range(chapters)) await fill();
    clock.now += ms;
  };
  const customer = { capacity: "customer" };
  await send(
    OPERATOR,
    symbols.map((symbol) => made.away("1.00", "1.20", { symbol })),
  );
  await send(A, [order("old", "buy", 5, "0.80"), order("unseen", "sell", 7, "1.15", { aon: true, ...customer })]);
  await pass(2000, 2);
  // Small orders, each with a rival.
  for (const auction of [1, 2, 3]) {
    await send(B, cross(`x${auction}`, 1, "1.10"));
    await pass(40);
    await send(A, response(`r${auction}`, 1, "1.10", { auction }));
    await pass(70);
  }
  await send(B, cross("far", 60, "1.10", { symbol: symbols[2] }));
  await pass(500, 2);
  // An auction that sees an old order changed, and is then ended early.
  await send(B, cross("x4", 100, "1.10"));
  await pass(20);
  await send(A, { type: "modify", symbol: made.symbol, id: "old", price: "0.81" });
  await pass(20);
  await send(A, order("ender", "buy", 1, "1.11", customer));
  await pass(300, 3);
  // A trades with its own customers: one lately displayed, and one never.
  await send(A, order("own1", "sell", 1, "1.11"));
  await pass(2000, 2);
  await send(A, order("own2", "buy", 7, "1.15"));
  // A quote that replaces one at its price has been displayed since the first.
  await send(B, quote("b1", "1.05", "1.19"));
  await pass(600, 2);
  await send(B, quote("b2", "1.05", "1.18"));
  await pass(600, 2);
  await send(B, [order("c1", "sell", 1, "1.05", customer), order("c2", "buy", 1, "1.18", customer)]);
  await send(OPERATOR, { type: "class", name, mini: true });
  await pass(100, 2);
  await send(B, cross("mini", 600, "1.10"));
  await pass(200);
  await fill({ symbol: symbols[1] });
}

describe("a report on a period", () => {
  test.each(["series", "expiry"])("under placement %s is the offline report of the exports", async (placement) => {
    const clock = stoppedClock();
    const made = await placed(placement);
    await tradeADay(made, clock);
    const histories = await Promise.all(made.symbols.map(exportedEvents));
    const query = { class: made.name, ...LOW_THRESHOLDS };
    const whole = await report(query);
    expect(whole).toEqual(offline(histories, query));
    expect(whole.quality.total.auctions).toBe(6);
    expect(whole.conduct.flags.map(({ kind, firm, count }) => [kind, firm, count])).toEqual([
      ["splitOrder", "B", 1],
      ["earlyEnding", "A", 1],
      ["principalTrade", "A", 2],
      ["principalTrade", "B", 1],
    ]);
    const times = [...new Set(histories.flat().map(({ at }) => at))].sort((a, b) => a - b);
    for (const at of times) {
      for (const period of [{ from: at }, { to: at }, { from: at, to: at + 1 }, { from: at + 1, to: at + 700 }]) {
        const asked = { ...query, ...period };
        expect(await report(asked), JSON.stringify(period)).toEqual(offline(histories, asked));
      }
    }
  });

  test("wakes no idle host that has not traded since the period began", async () => {
    const clock = stoppedClock();
    const { A, B, name, symbols, host, order, quoteAll } = await placed("series");
    const trade = (symbol) => send(B, order("b", "buy", 1, "1.20", { symbol }));
    await send(A, quoteAll("q1"));
    await trade(symbols[0]);
    clock.now += 2 * HOUR_MS;
    const from = clock.now;
    await send(A, quoteAll("q2"));
    await trade(symbols[2]);
    // The registry is told beside the work, and the alarm waits until it has been.
    await runDurableObjectAlarm(host(symbols[2]));
    clock.now += HOUR_MS;
    const calls = callsTo(env.SERIES);
    expect((await report({ class: name, from })).firstAt).toBe(from);
    expect(calls.map((call) => call.name)).toEqual([symbols[2]]);
  });

  test("reads neither a neighbour that only has quotes, nor the chapters of quotes between two trades", async () => {
    const clock = stoppedClock();
    const made = await placed("expiry");
    const { B, name, symbol, symbols, host, order } = made;
    const fill = quoter(made);
    await fill({ symbol: symbols[1] });
    for (const id of ["first", "second"]) {
      for (const _ of range(60)) await fill();
      clock.now += 1000;
      expect(ofType((await send(B, order(id, "buy", 1, "9.00"))).events, "trade")).toHaveLength(1);
    }
    const read = await segmentsRead(host());
    await report({ class: name });
    const segments = read.map((bytes) => new Segment(bytes));
    expect(new Set(segments.map((each) => each.symbol))).toEqual(new Set([symbol]));
    // Of the 120, only those that the searches for the two trades and the first event pass through.
    expect(new Set(segments.map(({ previous }) => String(previous))).size).toBeLessThan(30);
  });

  test("counts an auction once, though its series trades on between two pages", async () => {
    const clock = stoppedClock();
    const { A, B, name, path, symbols, order, cross } = await placed("class", { series: 40 });
    const auctions = async (id) => {
      await send(
        B,
        symbols.map((symbol) => cross(id, 100, "1.10", { symbol })),
      );
      clock.now += 200;
      await get(B, path);
    };
    // A page's 20,000 events run out in some series' only chapter, which is still growing.
    for (const round of range(3)) {
      const orders = (symbol) => range(45).map((i) => order(`${round}-${i}`, "buy", 1, "0.50", { symbol, tif: "ioc" }));
      await call(A, "POST", "/v1/commands?events=false", symbols.flatMap(orders));
    }
    await auctions("x");
    let pages = 0;
    intercept(env.SERIES, async ({ method }, proceed) => {
      if (method === "trading" && ++pages === 2) await auctions("meanwhile");
      return proceed();
    });
    const { quality } = await report({ class: name, to: clock.now });
    expect([pages, quality.total.auctions]).toEqual([2, symbols.length]);
  });
});
