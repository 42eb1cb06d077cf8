import { abortAllDurableObjects, reset } from "cloudflare:test";
import { describe, expect, test } from "vitest";
import { batchLine, endLine, firstHash, headerLine, nextHash } from "../../src/journal/format.ts";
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
  OPERATOR,
  objectOf,
  ofType,
  QUOTING,
  registeredHosts,
  SLOW,
  send,
  sql,
  until,
} from "./venue.ts";

const exportOf = (symbol) => get(OPERATOR, `${pathOf(symbol)}/journal`);
const restore = (symbol, body) => call(OPERATOR, "PUT", `${pathOf(symbol)}/journal`, body);

/** The export that another class would have given. The Worker remembers hosts, so one name cannot have two placements. */
function renamed(text, from, to) {
  const [header, ...lines] = text
    .replaceAll(from, to)
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  let hash = firstHash(header.of);
  const batches = lines.slice(0, -1).map(({ batch, entries }) => {
    const body = JSON.stringify(entries);
    hash = nextHash(hash, body);
    return batchLine(batch, hash, body);
  });
  return headerLine(header.of) + batches.join("") + endLine(batches.length, hash);
}

/** Three legs and two strategies on them. */
function instrumentsOf({ near, next }) {
  const legs = [near[0], near[1], next[1]];
  return { legs, strategies: [spread(near[0], near[1]), spread(near[0], next[1])] };
}

/** In each strategy A bids 2.40 and then B offers 2.30. The SBO of 2.20 holds them apart. */
async function crossed(layout) {
  const made = await threeExpiries(layout, { ...QUOTING, ...SLOW });
  const { A, B, C, quote, order } = made;
  const { legs, strategies } = instrumentsOf(made);
  await send(C, [quote("q", "3.00", "3.20"), ...legs.slice(1).map((symbol) => quote("q", "1.00", "1.10", { symbol }))]);
  for (const symbol of strategies) {
    await send(A, order("a", "buy", 5, "2.40", { symbol }));
    await send(B, order("b", "sell", 5, "2.30", { symbol }));
  }
  return { ...made, legs, strategies };
}

async function stateOf(key, symbols) {
  const state = [];
  for (const symbol of symbols) {
    for (const route of ["", "/book", "/orders", "/events"]) state.push(await get(key, pathOf(symbol) + route));
  }
  return state;
}

/** Moves the long leg's offer, which frees the crossed orders. */
async function expectToTradeOn({ A, C, quote, order }, { legs, strategies }) {
  await send(C, quote("q2", "3.00", "3.35"));
  for (const symbol of strategies) {
    expect(await fillsOf(symbol)).toEqual({ "a b 2.35": 5 });
    expect((await send(A, order("a", "buy", 5, "2.40", { symbol }))).results).toMatchObject([{ repeat: true }]);
  }
  for (const symbol of [...legs, ...strategies]) await expectVerified(symbol);
}

test("the registry's export keeps every host, for what is listed and for what is listed later", async () => {
  const { A, name, near, next, symbols, order } = await threeExpiries("mixed");
  const strategy = spread(next[0], next[1]);
  await send(A, order("a", "buy", 1, "0.50", { symbol: strategy }));
  const hosts = await registeredHosts([name, ...symbols]);
  const journals = await get(OPERATOR, `/v1/classes/${name}/journals`);
  const registry = await get(OPERATOR, "/v1/registry");
  await reset();
  expect((await call(OPERATOR, "PUT", "/v1/registry", registry)).status).toBe(200);
  expect(await get(OPERATOR, "/v1/registry")).toBe(registry);
  expect(await registeredHosts([name, ...symbols])).toEqual(hosts);
  expect(await get(OPERATOR, `/v1/classes/${name}/journals`)).toEqual(journals);
  expect(journals.symbols).toContain(strategy);
  const added = ["270115", "270219"].map((expiry) => callOf(name, expiry, 65));
  await list(added);
  expect(added.map(hostOf)).toEqual([near[0], next[0]].map(hostOf));
  const orders = added.map((symbol) => order("a", "buy", 1, "0.50", { symbol }));
  expect(outcomes(await send(A, orders))).toEqual(["accepted", "accepted"]);
});

describe.each(["expiry", "class"])("journals go back into a host that is shared by %s", (layout) => {
  test.each([
    ["legs first", [0, 1, 2, 3, 4]],
    ["strategies first", [3, 4, 0, 1, 2]],
    ["strategies between their legs", [0, 3, 4, 2, 1]],
  ])("%s, while a neighbour trades on", async (_, turns) => {
    const made = await crossed(layout);
    const { A, B, near, legs, strategies, order } = made;
    const symbols = [...legs, ...strategies];
    const before = await stateOf(A, symbols);
    const exports = await Promise.all(symbols.map(exportOf));
    const registry = await get(OPERATOR, "/v1/registry");
    await reset();
    await call(OPERATOR, "PUT", "/v1/registry", registry);
    const neighbour = { symbol: near[2] };
    const stream = await listen(A, `${pathOf(near[2])}/stream`);
    await send(A, order("n", "buy", 100, "1.00", neighbour));
    for (const i of turns) {
      expect((await restore(symbols[i], exports[i])).status).toBe(200);
      await send(B, order(`n${i}`, "sell", 1, "1.00", neighbour));
    }
    const events = await history(A, near[2]);
    expect(ofType(events, "trade")).toHaveLength(5);
    await until(() => expect(stream.events).toEqual(events));
    expect(await stateOf(A, symbols)).toEqual(before);
    await abortAllDurableObjects();
    expect(await stateOf(A, symbols)).toEqual(before);
    await expectToTradeOn(made, made);
    await expectVerified(near[2]);
  });

  test("and take the changes that they lack, which their neighbours do not take twice", async () => {
    const { A, name, near, symbol, order } = await threeExpiries(layout);
    await send(A, order("day", "buy", 5, "1.00"));
    const journal = await exportOf(symbol);
    for (const phase of ["closed", "regular"]) await send(OPERATOR, { type: "phase", class: name, phase });
    const registry = await get(OPERATOR, "/v1/registry");
    await reset();
    await call(OPERATOR, "PUT", "/v1/registry", registry);
    await send(A, order("day", "buy", 5, "1.00", { symbol: near[1] }));
    const neighbour = await exportOf(near[1]);
    expect((await restore(symbol, journal)).status).toBe(200);
    expect(ofType(await history(A, symbol), "cancelled")).toMatchObject([{ id: "day", reason: "expired" }]);
    expect(await exportOf(near[1])).toBe(neighbour);
    await expectVerified(symbol);
  });

  test("and take a mass cancel that came after their export", async () => {
    const { A, name, near, symbol, path, order } = await threeExpiries(layout);
    await send(A, order("a", "buy", 5, "1.00"));
    const journal = await exportOf(symbol);
    await send(A, { type: "massCancel", class: name });
    const registry = await get(OPERATOR, "/v1/registry");
    await reset();
    await call(OPERATOR, "PUT", "/v1/registry", registry);
    await send(A, order("later", "buy", 5, "1.00", { symbol: near[1] }));
    await restore(symbol, journal);
    expect((await get(A, `${path}/orders`)).orders).toEqual([]);
    expect((await get(A, `${pathOf(near[1])}/orders`)).orders).toMatchObject([{ id: "later" }]);
  });

  test("without holding up a neighbour while they arrive, and a broken one changes nothing", async () => {
    const [from, to] = [await crossed(layout), await threeExpiries(layout, QUOTING)];
    const text = renamed(await exportOf(from.symbol), from.name, to.name);
    const untouched = await exportOf(to.symbol);
    const { readable, writable } = new TransformStream();
    const writer = writable.getWriter();
    const restoring = restore(to.symbol, readable);
    await writer.write(new TextEncoder().encode(text.replace(/.*\n$/, "")));
    const drafts = "SELECT 1 FROM sqlite_master WHERE name = 'draft'";
    await until(async () => expect(await sql(objectOf(to.symbol), drafts)).toHaveLength(1));
    expect(outcomes(await send(to.A, to.order("a", "buy", 5, "1.00", { symbol: to.near[1] })))).toEqual(["accepted"]);
    await writer.close();
    expect((await restoring).body.detail).toMatch(/cut short/);
    expect(await exportOf(to.symbol)).toBe(untouched);
    expect((await get(to.A, `${pathOf(to.near[1])}/book`)).bids).toEqual([{ price: "1.00", qty: 5 }]);
  });

  test("with a strategy's running auction, which waits for no leg and trades on none that is missing", () =>
    withClock(async (clock) => {
      const from = await threeExpiries(layout, { ...QUOTING, ...SLOW });
      const to = await threeExpiries(layout, { ...QUOTING, ...SLOW });
      const symbol = spread(from.near[0], from.near[1]);
      await send(from.C, [from.quote("q", "3.00", "3.20"), from.quote("q", "1.00", "1.10", { symbol: from.near[1] })]);
      await send(from.A, from.cross("x", 100, "2.10", { symbol }));
      const restored = symbol.replaceAll(from.name, to.name);
      await restore(restored, renamed(await exportOf(symbol), from.name, to.name));
      clock.now += 2000;
      const events = await history(OPERATOR, restored);
      expect([ofType(events, "trade"), ofType(events, "auctionEnded")]).toMatchObject([
        [],
        [{ reason: "legUnavailable" }],
      ]);
      await expectVerified(restored);
    }));
});

test.each([
  ["series", "class"],
  ["series", "expiry"],
  ["class", "series"],
  ["class", "expiry"],
  ["expiry", "mixed"],
])("exports made under %s go into a class that is placed as %s, and trade on", async (first, second) => {
  const from = await crossed(first);
  const to = await threeExpiries(second, { ...QUOTING, ...SLOW });
  const symbols = [...from.strategies, ...from.legs];
  const moved = (text) => text.replaceAll(from.name, to.name);
  for (const symbol of symbols) {
    const text = renamed(await exportOf(symbol), from.name, to.name);
    expect((await restore(moved(symbol), text)).status).toBe(200);
  }
  expect(await stateOf(to.A, symbols.map(moved))).toEqual(
    JSON.parse(moved(JSON.stringify(await stateOf(from.A, symbols)))),
  );
  await expectToTradeOn(to, instrumentsOf(to));
});
