import { listDurableObjectIds } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { call, get, history, newKey, OPERATOR, ofType, QUOTING, SLOW, send, venue } from "./venue.ts";

const post = (key, body) => call(key, "POST", "/v1/commands", body);
const statuses = ({ results }) => results.map(({ status }) => status);

describe("commands", () => {
  test("two firms trade, and each is told of its own side only", async () => {
    const { A, B, path, order } = await venue();
    await send(A, order("a1", "sell", 10, "1.05"));
    const { events, results } = await send(B, order("b1", "buy", 4, 1.05));
    expect(events.map(({ type, seq }) => [type, seq])).toEqual([
      ["accepted", 2],
      ["trade", 3],
      ["bbo", 4],
    ]);
    expect(events[1]).toMatchObject({ price: "1.05", qty: 4, buy: { firm: "B", id: "b1" } });
    expect(events[1]).not.toHaveProperty("sell");
    expect(results).toEqual([{ status: "accepted", count: 3, seq: 2 }]);
    expect(await get(B, `${path}/book`)).toEqual({ bids: [], asks: [{ price: "1.05", qty: 6 }] });
  });

  test("the service keeps the time, whatever a command says", async () => {
    const { A, order } = await venue();
    const before = Date.now();
    const { events } = await send(A, order("a1", "buy", 1, "1.00", { at: 5 }));
    expect(events[0].at).toBeGreaterThanOrEqual(before);
  });

  test("an array keeps its order within each instrument and says what became of each command", async () => {
    const { A, symbols, order, cancel } = await venue();
    const other = { symbol: symbols[1] };
    const reply = await send(A, [
      order("a1", "buy", 1, "1.00"),
      cancel("a1", other),
      order("a1", "buy", 2, "1.00", other),
      cancel("a1"),
      order("a2", "buy", 1, "1.001"),
    ]);
    expect(statuses(reply)).toEqual(["accepted", "rejected", "accepted", "accepted", "rejected"]);
    const firsts = reply.results.map(
      (_, i) => reply.events[reply.results.slice(0, i).reduce((sum, { count }) => sum + count, 0)],
    );
    expect(firsts.map(({ type, symbol }) => [type, symbols.indexOf(symbol)])).toEqual([
      ["accepted", 0],
      ["rejected", 1],
      ["accepted", 1],
      ["cancelled", 0],
      ["rejected", 0],
    ]);
  });

  test("an empty array is answered with nothing", async () => {
    expect(await send(OPERATOR, [])).toEqual({ events: [], results: [] });
  });

  test("an unlisted symbol is a rejection that makes no object", async () => {
    const { A, name, order } = await venue();
    const symbol = `${name}270115P00050000`;
    const { events } = await send(A, order("a1", "buy", 1, "1.00", { symbol }));
    expect(events).toMatchObject([{ type: "rejected", seq: 0, id: "a1", symbol }]);
    expect((await call(A, "GET", `/v1/instruments/${symbol}/book`)).body).toMatchObject({
      status: 404,
      code: "notListed",
    });
    expect((await listDurableObjectIds(env.SERIES)).map(String)).not.toContain(String(env.SERIES.idFromName(symbol)));
    await send(OPERATOR, { type: "list", symbols: [symbol] });
    expect(statuses(await send(A, order("a1", "buy", 1, "1.00", { symbol })))).toEqual(["accepted"]);
  });

  test("one list takes 20,000 symbols, and they can be paged", async () => {
    const { A, name, symbols } = await venue({}, { series: 20_000 });
    expect(await get(A, `/v1/classes/${name}`)).toMatchObject({ series: 20_000 });
    expect(await get(A, `/v1/classes/${name}/series?after=${symbols[9]}&limit=2`)).toEqual({
      symbols: symbols.slice(10, 12),
      more: true,
    });
    expect(await get(A, `/v1/classes/${name}/series`)).toEqual({ symbols, more: false });
  });

  test("a bulk quote has a result for each series, and one bad quote does not stop the rest", async () => {
    const { A, name, symbols } = await venue(QUOTING, { series: 3 });
    const quotes = [...symbols, `${name}270115P00001000`].map((symbol) => ({
      symbol,
      id: "q1",
      bid: "1.00",
      bidQty: 5,
      ask: "1.10",
      askQty: 5,
    }));
    quotes[1].bid = "1.20";
    const [result] = (await send(A, { type: "bulkQuote", quotes })).results;
    expect(result.status).toBe("rejected");
    expect(result.quotes.map(({ status }) => status)).toEqual(["accepted", "rejected", "accepted", "rejected"]);
    expect((await get(A, `/v1/instruments/${symbols[2]}/book`)).bids).toEqual([{ price: "1.00", qty: 5 }]);
  });

  test("a mass cancel takes the firm's own interest from a series, or from the whole class", async () => {
    const { A, B, name, symbol, symbols, path, order, quote } = await venue(QUOTING, { series: 3 });
    await send(
      A,
      symbols.flatMap((symbol) => [order("o", "buy", 1, "0.90", { symbol }), quote("q", "1.00", "1.10", { symbol })]),
    );
    await send(B, order("o", "buy", 7, "0.80"));
    const one = await send(A, { type: "massCancel", symbol, only: "quotes" });
    expect(ofType(one.events, "cancelled").map(({ id }) => id)).toEqual(["q", "q"]);
    const all = await send(A, { type: "massCancel", class: name });
    expect(ofType(all.events, "cancelled").map((event) => symbols.indexOf(event.symbol) + event.id)).toEqual([
      "0o",
      "1o",
      "1q",
      "1q",
      "2o",
      "2q",
      "2q",
    ]);
    expect(await get(B, `${path}/book`)).toEqual({ bids: [{ price: "0.80", qty: 7 }], asks: [] });
  });
});

describe("bad input", () => {
  test.each([
    ["a misspelt field", { quantity: 1 }, "[1].quantity"],
    ["a size of zero", { qty: 0 }, "[1].qty"],
    ["a price that is no number", { price: "1,05" }, "[1].price"],
    ["a symbol that is none", { symbol: "not a symbol" }, "[1].symbol"],
    ["an unknown type", { type: "constructor" }, "[1].type"],
  ])("%s refuses the whole array, names the field and changes nothing", async (_, fault, field) => {
    const { A, symbol, order } = await venue();
    const { status, body, headers } = await post(A, [
      order("a1", "buy", 1, "1.00"),
      order("a2", "buy", 1, "1.00", fault),
    ]);
    expect([status, body.field, body.requestId]).toEqual([400, field, headers.get("X-Request-Id")]);
    expect(await history(A, symbol)).toEqual([]);
  });

  test.each([[""], ["{"], ["null"], ["7"], ["[[]]"], [new Uint8Array([0x22, 0xff, 0x22])], ["[".repeat(100_000)]])(
    "body %# is not a command, and is a 400",
    async (body) => expect((await post(OPERATOR, body)).body).toMatchObject({ status: 400, code: "invalid" }),
  );

  test("a byte-order mark before the JSON is passed over", async () => {
    expect((await post(OPERATOR, "\ufeff[]")).status).toBe(200);
  });

  test("an operator's array with a command that cannot be carried out changes nothing", async () => {
    const { body } = await post(OPERATOR, [
      { type: "class", name: "NEVER" },
      { type: "list", symbols: ["NOROOT270115C00050000"] },
    ]);
    expect(body).toMatchObject({ status: 400, field: expect.stringMatching(/^\[1\]\.symbols/) });
    expect((await call(OPERATOR, "GET", "/v1/classes/NEVER")).status).toBe(404);
  });

  test("each role sends only its own commands, and a firm only in its own name", async () => {
    const { A, name, order, away } = await venue();
    const feed = (await newKey({ role: "feed" })).key;
    const halt = { type: "phase", class: name, phase: "halted" };
    const buy = order("a1", "buy", 1, "1.00");
    for (const [key, command] of [
      [A, away("1.00", "1.10")],
      [A, halt],
      [feed, halt],
      [feed, buy],
      [OPERATOR, { ...buy, firm: "A" }],
      [A, { ...buy, firm: "B" }],
    ]) {
      expect((await post(key, command)).body).toMatchObject({ status: 403, code: "forbidden" });
    }
    for (const [key, command] of [
      [feed, away("1.00", "1.10")],
      [OPERATOR, away("1.00", "1.20")],
      [A, { ...buy, firm: "A" }],
    ]) {
      expect(statuses(await send(key, command))).toEqual(["accepted"]);
    }
  });
});

describe("retries", () => {
  test("the same id and content gives the first result, however it is spelt and whatever has happened since", async () => {
    const { A, B, name, symbol, order } = await venue();
    const first = await send(A, order("a1", "buy", 5, "1.50"));
    await send(B, order("b1", "sell", 5, "1.50"));
    const before = await history(OPERATOR, symbol);
    const again = await send(A, order("a1", "buy", 5, 1.5, { symbol: `.${name.toLowerCase()}270115c50` }));
    expect(again).toEqual({ events: first.events, results: [{ ...first.results[0], repeat: true }] });
    expect(await history(OPERATOR, symbol)).toEqual(before);
  });

  test("a default that is written out is the same content", async () => {
    const { A, order, cross } = await venue(SLOW);
    const plain = cross("x", 50, "1.60");
    const contras = plain.contras.map((contra) => ({ ...contra, firm: "A" }));
    const bare = [order("a1", "buy", 5, "1.50"), plain];
    const full = [
      { ...bare[0], tif: "day", postOnly: false, aon: false },
      { ...plain, contras, autoMatch: false },
    ];
    const first = await send(A, [bare[0], full[1]]);
    expect((await send(A, [full[0], bare[1]])).events).toEqual(first.events);
    const other = await send(A, [
      { ...bare[0], tif: "gtc" },
      { ...plain, contras: contras.map((contra) => ({ ...contra, firm: "B" })) },
    ]);
    expect(other.results).toMatchObject([{ code: "duplicateId" }, { code: "duplicateId" }]);
  });

  test("the same id with other content is rejected, and the first result is still there", async () => {
    const { A, order } = await venue();
    const first = await send(A, order("a1", "buy", 5, "1.50"));
    expect((await send(A, order("a1", "buy", 6, "1.50"))).results).toMatchObject([
      { status: "rejected", code: "duplicateId" },
    ]);
    expect((await send(A, order("a1", "buy", 5, "1.50"))).events).toEqual(first.events);
  });

  test("a rejection is repeated too, though the command would now pass", async () => {
    const { A, symbol, order } = await venue();
    await send(OPERATOR, { type: "phase", symbol, phase: "halted" });
    const first = await send(A, order("a1", "buy", 5, "1.50"));
    await send(OPERATOR, { type: "phase", symbol, phase: "regular" });
    expect((await send(A, order("a1", "buy", 5, "1.50"))).results).toEqual([
      { ...first.results[0], status: "rejected", repeat: true },
    ]);
  });

  test("a command that is twice in one array, or in many requests at once, is carried out once", async () => {
    const { A, path, order } = await venue();
    const buy = order("a1", "buy", 5, "1.50");
    const replies = await Promise.all(Array.from({ length: 10 }, () => send(A, [buy, buy])));
    expect(replies.flatMap(({ results }) => results).filter(({ repeat }) => !repeat)).toHaveLength(1);
    expect((await get(A, `${path}/book`)).bids).toEqual([{ price: "1.50", qty: 5 }]);
  });

  test("only the last accepted amendment counts as a retry", async () => {
    const { A, symbol, order, cancel } = await venue();
    const modify = (qty) => ({ type: "modify", symbol, id: "a1", qty });
    const { results } = await send(A, [
      order("a1", "buy", 5, "1.50"),
      modify(4),
      modify(4),
      modify(3),
      modify(4),
      cancel("a1"),
      cancel("a1"),
      modify(4),
    ]);
    expect(results.map(({ status, repeat }) => (repeat ? "repeat" : status))).toEqual([
      "accepted",
      "accepted",
      "repeat",
      "accepted",
      "accepted",
      "accepted",
      "repeat",
      "rejected",
    ]);
  });

  test("firms do not share ids", async () => {
    const { A, B, order } = await venue();
    await send(A, order("x", "buy", 5, "1.50"));
    expect((await send(B, order("x", "buy", 5, "1.50"))).results).toEqual([{ status: "accepted", count: 3, seq: 2 }]);
  });
});
