import { abortAllDurableObjects, evictAllDurableObjects } from "cloudflare:test";
import { describe, expect, test } from "vitest";
import { segmentsIn } from "../../src/objects/storage/segment.ts";
import { outcomes, pathOf, spread, threeExpiries } from "./neighbours.ts";
import { expectVerified, fillsOf, withClock } from "./strategy-venue.ts";
import {
  call,
  callOf,
  get,
  history,
  hostOf,
  list,
  listen,
  newName,
  OPERATOR,
  objectOf,
  ofType,
  QUOTING,
  registeredHosts,
  SLOW,
  send,
  sql,
  storedEvents,
  until,
  venue,
} from "./venue.ts";

const place = (name, placement) => send(OPERATOR, { type: "class", name, placement });
const rowsOf = async (symbol) => (await sql(objectOf(symbol), "SELECT count(*) AS rows FROM log"))[0].rows;

describe("an instrument's host", () => {
  test("is fixed when it is listed, so a change of placement reaches only later expiries", async () => {
    const { A, B, name, near, next, far, symbols, order } = await threeExpiries("mixed");
    const hosts = [...near.map(() => `${name}:*`), ...next.map(() => `${name}:${name}270219`), ...far];
    expect(await registeredHosts(symbols)).toEqual(hosts);
    await send(
      A,
      symbols.map((symbol) => order("a", "buy", 5, "1.00", { symbol })),
    );
    for (const placement of ["expiry", "class", "series"]) {
      await place(name, placement);
      await list(symbols);
      expect(await registeredHosts(symbols)).toEqual(hosts);
    }
    await abortAllDurableObjects();
    await send(
      B,
      symbols.map((symbol) => order("b", "sell", 5, "1.00", { symbol })),
    );
    for (const symbol of symbols)
      expect(ofType(await storedEvents(objectOf(symbol), symbol), "trade")).toMatchObject([{ buy: { id: "a" } }]);
  });

  test.each(["series", "expiry", "class"])(
    "follows its expiry's first series, though the class says %s",
    async (now) => {
      const { name } = await threeExpiries("mixed");
      await place(name, now);
      const puts = ["270115", "270219", "270319", "270416"].map((expiry) => `${name}${expiry}P00045000`);
      await list(puts);
      const fresh = { series: puts[3], expiry: `${name}:${name}270416`, class: `${name}:*` }[now];
      expect(await registeredHosts(puts)).toEqual([`${name}:*`, `${name}:${name}270219`, puts[2], fresh]);
    },
  );

  test.each([
    ["series", "class", ""],
    ["expiry", "class", ""],
    ["class", "series", ":*"],
  ])("is, for a stock, that of a class made as %s and changed to %s", async (first, second, suffix) => {
    const { A, name, symbol: option, order } = await venue({ placement: first, ...QUOTING });
    await place(name, second);
    await send(OPERATOR, { type: "away", symbol: name, bid: "50.00", bidQty: 1, ask: "50.10", askQty: 1 });
    await send(A, { type: "quote", symbol: option, id: "q", bid: "3.00", bidQty: 1, ask: "3.20", askQty: 1 });
    const symbol = spread(option, name);
    await send(
      A,
      ["buy", "sell"].map((side) => order(side, side, 2, "-47.00", { symbol })),
    );
    expect([hostOf(name), hostOf(symbol)]).toEqual([name + suffix, suffix ? name + suffix : symbol]);
    expect(await fillsOf(symbol)).toEqual({ "buy sell -47.00": 2 });
  });

  test("is its own root's expiry, for an adjusted root", async () => {
    const name = newName().slice(0, 5);
    const roots = [name, `${name}1`];
    await send(OPERATOR, { type: "class", name, roots, placement: "expiry" });
    const symbols = roots.flatMap((root) => [50, 55].map((strike) => callOf(root, "270115", strike)));
    await list(symbols);
    expect(await registeredHosts(symbols)).toEqual(roots.flatMap((root) => Array(2).fill(`${name}:${root}270115`)));
    await place(name, "class");
    const later = roots.map((root) => callOf(root, "270219", 50));
    await list(later);
    expect(await registeredHosts(later)).toEqual([`${name}:*`, `${name}:*`]);
  });

  test("is its legs' for a strategy, if they share one, whatever the class says now", async () => {
    const { A, name, near, next, far, order } = await threeExpiries("mixed");
    const together = [spread(near[0], near[1]), spread(next[0], next[1])];
    const apart = [spread(near[0], next[1]), spread(far[0], far[1])];
    const orders = [...together, ...apart].map((symbol) => order("a", "buy", 1, "0.50", { symbol }));
    expect(outcomes(await send(A, orders))).toEqual(Array(4).fill("accepted"));
    expect([...together, ...apart].map(hostOf)).toEqual([`${name}:*`, `${name}:${name}270219`, ...apart]);
    const { symbols } = await get(OPERATOR, `/v1/classes/${name}/journals`);
    expect(symbols.filter((symbol) => symbol.includes("_"))).toEqual([...together, ...apart].sort());
  });
});

describe.each(["expiry", "class"])("a host that is shared by %s", (placement) => {
  test("takes in new series during an auction, each as of its listing", async () => {
    const { A, B, name, symbol, order, away, cross, response } = await venue({ placement, ...SLOW });
    const stream = await listen(B, `/v1/classes/${name}/stream`);
    const [early, late] = [60, 65].map((strike) => callOf(name, "270115", strike));
    await send(OPERATOR, away("1.00", "1.20"));
    await send(A, cross("x", 100, "1.10"));
    await list([early]);
    expect(outcomes(await send(A, order("a", "buy", 5, "1.00", { symbol: early })))).toEqual(["accepted"]);
    await send(B, response("r", 20, "1.08"));
    await until(async () => expect(await fillsOf(symbol)).toEqual({ "x r 1.08": 20, "x x-contra 1.10": 80 }));
    await send(OPERATOR, { type: "phase", class: name, phase: "halted" });
    await list([late]);
    expect(outcomes(await send(A, order("a", "buy", 5, "1.00", { symbol: late })))).not.toContain("accepted");
    await abortAllDurableObjects();
    await send(OPERATOR, { type: "phase", class: name, phase: "regular" });
    expect([early, late].map(hostOf)).toEqual([hostOf(symbol), hostOf(symbol)]);
    for (const each of [early, late]) {
      expect(ofType(await history(B, each), "phase").map(({ phase }) => phase)).toEqual(["halted", "regular"]);
      await expectVerified(each);
    }
    expect(ofType(stream.events, "bbo")).toMatchObject([{ symbol: early, bid: "1.00", seq: 1 }]);
  });

  test("gives a series that was listed but not yet taken in all the changes since its listing", async () => {
    const { A, name, symbol, order } = await venue({ placement });
    await send(A, order("a", "buy", 5, "1.00"));
    const added = callOf(name, "270115", 60);
    await list([added]);
    await send(OPERATOR, [
      { type: "phase", class: name, phase: "halted" },
      { type: "class", name, smallOrderQty: 7 },
      { type: "phase", class: name, phase: "regular" },
    ]);
    const changes = async (each) =>
      (await history(OPERATOR, each)).flatMap(({ phase, settings }) => phase ?? settings?.smallOrderQty ?? []);
    for (const each of [added, symbol]) expect(await changes(each)).toEqual([5, "halted", 7, "regular"]);
  });

  test("gives such a series a halt at its own time, though a mass cancel came first", () =>
    withClock(async (clock) => {
      const { A, B, name, order } = await venue({ placement });
      await send(A, order("a", "buy", 5, "1.00"));
      const added = callOf(name, "270115", 60);
      await list([added]);
      await send(A, { type: "massCancel", class: name });
      const haltedAt = ++clock.now;
      await send(OPERATOR, { type: "phase", class: name, phase: "halted" });
      clock.now += 1234;
      // The time of this hidden command must not show.
      await send(B, order("b", "buy", 5, "1.00", { symbol: added }));
      clock.now += 1000;
      expect(await history(A, added)).toMatchObject([{ phase: "halted", at: haltedAt }]);
    }));

  test.each([0, 210])(
    "takes a new strategy through none of the old mass cancels, after %i halts and openings",
    async (count) => {
      const { A, name, symbols, order } = await venue({ placement });
      await send(A, order("a", "buy", 5, "1.00"));
      const phases = Array.from({ length: count }, (_, i) => ({
        type: "phase",
        class: name,
        phase: i % 2 ? "regular" : "halted",
      }));
      await send(OPERATOR, phases);
      await send(A, Array(5).fill({ type: "massCancel", class: name }));
      const symbol = spread(...symbols);
      await send(A, order("s", "buy", 1, "0.05", { symbol }));
      const { events } = await send(A, { type: "massCancel", class: name });
      expect(ofType(events, "cancelled")).toMatchObject([{ symbol, id: "s" }]);
      // Mass cancels are never limited, so replaying them would let one firm hold up the host and fill its log.
      const journal = await get(OPERATOR, `${pathOf(symbol)}/journal`);
      expect(journal.match(/"type":"massCancel"/g)).toHaveLength(1);
      await expectVerified(symbol);
    },
  );

  test("stores a batch as one row, and so a mass cancel and a halt", async () => {
    const { A, name, near, next, far, symbols, order } = await threeExpiries(placement, QUOTING);
    const quotes = (id) => symbols.map((symbol) => ({ symbol, id, bid: "1.00", bidQty: 1, ask: "1.20", askQty: 1 }));
    const strategy = spread(near[0], near[1]);
    await send(A, [{ type: "bulkQuote", quotes: quotes("q1") }, order("s1", "buy", 1, "0.05", { symbol: strategy })]);
    const rows = () => Promise.all([near[0], next[0], far[0]].map(rowsOf));
    const batch = [
      order("a", "buy", 1, "0.50", { symbol: near[1] }),
      { type: "bulkQuote", quotes: quotes("q2") },
      order("s2", "buy", 1, "0.06", { symbol: strategy }),
      order("a", "buy", 1, "0.50", { symbol: far[1] }),
    ];
    for (const [key, commands] of [
      [A, batch],
      [A, { type: "massCancel", class: name }],
      [OPERATOR, { type: "phase", class: name, phase: "halted" }],
    ]) {
      const before = await rows();
      expect(new Set(outcomes(await send(key, commands)))).toEqual(new Set(["accepted"]));
      expect(await rows()).toEqual(before.map((count) => count + 1));
    }
  });

  test("reads one series without touching a neighbour's part of the log", async () => {
    const { A, symbols, symbol, path, order } = await venue({ placement });
    const batch = (i) => symbols.map((each) => order(`o${i}`, "buy", 1, "1.00", { symbol: each }));
    const replies = [];
    for (let i = 0; i < 70; i++) replies.push(await send(A, batch(i)[i % 2 ? "toReversed" : "slice"]()));
    const read = async () => [await history(A, symbol), await get(OPERATOR, `${path}/journal`)];
    const before = await read();
    for (const { place, body } of await sql(objectOf(symbol), "SELECT place, body FROM log")) {
      const bytes = new Uint8Array(body);
      for (const { symbol: of, offset, length } of [...segmentsIn(bytes)])
        if (of !== symbol) bytes.fill(0xff, offset, offset + length);
      await sql(objectOf(symbol), "UPDATE log SET body = ? WHERE place = ?", bytes, place);
    }
    expect(await read()).toEqual(before);
    expect((await send(A, batch(2)[0])).results).toEqual([{ ...replies[2].results[0], repeat: true }]);
    expect((await call(A, "GET", `${pathOf(symbols[1])}/events`)).status).toBe(503);
  });
});

test("a shared host wakes from one snapshot with each instrument's book, numbers and first results", async () => {
  const { A, B, near, order } = await threeExpiries("class");
  const symbols = [...near, spread(near[0], near[1])];
  const batch = (from) =>
    Array.from({ length: 1000 }, (_, n) =>
      order(`o${from + n}`, n % 3 ? "buy" : "sell", 1 + (n % 5), `1.${10 + (n % 7)}`, { symbol: symbols[n % 4] }),
    );
  const first = await send(A, batch(0));
  await call(B, "POST", "/v1/commands?events=false", batch(1000));
  expect(await sql(objectOf(near[0]), "SELECT count(*) > 0 AS kept FROM snapshot")).toEqual([{ kept: 1 }]);
  const routes = symbols.flatMap((symbol) => ["", "/book", "/orders"].map((route) => pathOf(symbol) + route));
  const state = () => Promise.all(routes.map((route) => get(A, route)));
  const before = await state();
  await evictAllDurableObjects();
  expect(await state()).toEqual(before);
  expect((await send(A, batch(0))).events).toEqual(first.events);
  await send(B, batch(2000).slice(0, 40));
  for (const symbol of symbols) await expectVerified(symbol);
});
