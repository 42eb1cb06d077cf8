import { abortAllDurableObjects } from "cloudflare:test";
import { describe, expect, test } from "vitest";
import { call, ended, get, history, OPERATOR, ofType, QUOTING, send, venue } from "./venue.ts";

const line = ({ kind, side, status, open, filled }) => `${kind} ${side} ${status} ${open} ${filled}`;
const statusOf = async (v, key, id, query = "") =>
  (await get(key, `${v.path}/orders/${id}?finished=true${query}`)).orders.map(line);

describe.each(["series", "expiry"])("under placement %s", (placement) => {
  test("both parties, the operator and a bystander get one tradeId, and the count goes on after a restart", async () => {
    const v = await venue({ placement });
    await send(v.A, v.order("a", "buy", 2, "1.00"));
    await send(v.B, v.order("b1", "sell", 1, "1.00"));
    await abortAllDurableObjects();
    await send(v.B, v.order("b2", "sell", 1, "1.00"));
    for (const key of [v.A, v.B, v.C, OPERATOR]) {
      const ids = ofType(await history(key, v.symbol), "trade").map(({ tradeId }) => tradeId);
      expect(ids).toEqual([`${v.symbol}-1`, `${v.symbol}-2`]);
    }
  });

  test("a finished order has its status and filled size, for its own firm and the operator", async () => {
    const v = await venue({ placement, ...QUOTING });
    await send(v.A, [
      ...[v.order("whole", "buy", 4, "1.03"), v.order("part", "buy", 10, "1.02"), v.order("live", "buy", 7, "0.50")],
      ...[v.order("bad", "buy", 3, "1.001"), v.order("ioc", "buy", 3, "0.60", { tif: "ioc" })],
      v.quote("q", "0.90", "1.20"),
    ]);
    await send(v.B, [v.order("s", "sell", 7, "1.02"), v.order("b", "buy", 10, "1.20")]);
    await send(v.A, [{ type: "modify", symbol: v.symbol, id: "part", qty: 8 }, v.cancel("part")]);
    await abortAllDurableObjects();
    const expected = {
      whole: ["order buy filled 0 4"],
      part: ["order buy cancelled 0 3"],
      live: ["order buy open 7 0"],
      bad: ["order buy rejected 0 0"],
      ioc: ["order buy cancelled 0 0"],
      q: ["quote buy open 10 0", "quote sell filled 0 10"],
    };
    for (const [id, lines] of Object.entries(expected)) {
      expect([await statusOf(v, v.A, id), await statusOf(v, OPERATOR, id)]).toEqual([lines, lines]);
      expect((await call(v.B, "GET", `${v.path}/orders/${id}?finished=true`)).status).toBe(404);
      expect((await call(v.B, "GET", `${v.path}/orders/${id}?finished=true&sender=A`)).status).toBe(404);
    }
    expect((await call(v.A, "GET", `${v.path}/orders/whole`)).status).toBe(404);
  });

  test("a contra is kept apart from the named firm's own order of the same id", async () => {
    const v = await venue({ placement });
    await send(v.B, v.order("same", "buy", 5, "0.50"));
    const contras = ["same", "only"].map((id) => ({ id, qty: 30, capacity: "firm", firm: "B" }));
    await send(v.A, v.cross("x", 60, "1.05", { contras }));
    await ended(v.symbol);
    await send(v.B, v.cancel("same"));
    expect(await statusOf(v, v.B, "same")).toEqual(["order buy cancelled 0 0"]);
    expect(await statusOf(v, v.B, "same", "&sender=A")).toEqual(["contra sell filled 0 30"]);
    expect(await statusOf(v, v.B, "only")).toEqual(["contra sell filled 0 30"]);
    expect(await statusOf(v, v.A, "same")).toEqual(["contra sell filled 0 30"]);
    expect(await statusOf(v, v.A, "x")).toEqual(["agency buy filled 0 60"]);
    expect((await call(v.B, "GET", `${v.path}/orders/x?finished=true`)).status).toBe(404);
  });

  test("a firm's orders in a class come by symbol, in pages of whole instruments", async () => {
    const v = await venue({ placement }, { series: 4 });
    const february = v.symbol.replace("270115", "270219");
    await send(OPERATOR, { type: "list", symbols: [february] });
    const spreads = [v.symbols[1], february].map((leg) => `B1.${v.symbol}_S1.${leg}`);
    const symbols = [...spreads, v.symbol, v.symbols[2], february].sort();
    const orders = symbols.flatMap((symbol) => ["1", "2"].map((id) => v.order(id, "buy", 1, "0.01", { symbol })));
    await send(v.A, orders);
    await send(v.B, v.order("b", "buy", 1, "0.01", { symbol: v.symbols[3] }));
    const pages = [];
    for (let page = { orders: [], more: true }; page.more; pages.push(page.orders))
      page = await get(v.A, `/v1/classes/${v.name}/orders?limit=3&after=${page.orders.at(-1)?.symbol ?? ""}`);
    expect(pages.map(({ length }) => length)).toEqual([4, 4, 2]);
    expect(pages.flat()).toMatchObject(orders.map(({ symbol, id }) => ({ symbol, id, firm: "A", open: 1 })));
    expect((await get(OPERATOR, `/v1/classes/${v.name}/orders`)).orders).toHaveLength(11);
    expect(await get(OPERATOR, `/v1/classes/${v.name}/orders?firm=B&limit=1`)).toMatchObject({
      orders: [{ id: "b" }],
      more: false,
    });
    expect((await call(v.A, "GET", `/v1/classes/${v.name}/orders?firm=B`)).status).toBe(403);
  });
});

test("an order's fills are found however many events lie between them", async () => {
  const v = await venue(QUOTING);
  await send(v.A, v.order("long", "buy", 2, "1.00"));
  await send(v.B, v.order("first", "sell", 1, "1.00"));
  const quotes = Array.from({ length: 4000 }, (_, i) => v.quote(`q${i}`, `0.${50 + (i % 2)}`, `1.${50 + (i % 2)}`));
  await send(v.C, quotes);
  await send(v.B, v.order("second", "sell", 1, "1.00"));
  expect((await get(OPERATOR, v.path)).seq).toBeGreaterThan(20_000);
  expect(await statusOf(v, v.A, "long")).toEqual(["order buy filled 0 2"]);
});
