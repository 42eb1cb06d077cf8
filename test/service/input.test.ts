import { expect, test } from "vitest";
import { faultsAgainst, openApi } from "./described.ts";
import { call, get, listen, newKey, OPERATOR, send, venue, withLimits } from "./venue.ts";

const LOOSE = { side: "BUY", qty: "1,200", price: "1.00", capacity: "Market Maker", firm: null, tif: null, legs: null };
const RESTING = { firm: "A", side: "buy", open: 1200, capacity: "marketMaker" };

test("null, letter case and thousands are read alike in a request, a resource route and both kinds of stream", async () => {
  const { A, name, symbol, path } = await venue();
  const order = (id, more) => ({ type: "ORDER", id, ...LOOSE, symbol, ...more });
  await send(A, order("1"));
  expect((await call(A, "POST", `${path}/orders`, order("2", { symbol: `-${name}270115C50` }))).status).toBe(201);
  expect((await call(A, "POST", `${path}/orders`, order("3", { type: null, symbol: null }))).status).toBe(201);
  const own = await listen(A, `${path}/stream?events=FALSE`);
  await own.ask({ type: "COMMANDS", ref: null, commands: [order("4", { symbol: null })] });
  const wide = await listen(A, `/v1/classes/${name}/stream?commands=True&types=TRADE`);
  await wide.ask({ type: "commands", commands: [order("5")] });
  expect((await get(A, `${path}/orders`)).orders).toMatchObject(
    ["1", "2", "3", "4", "5"].map((id) => ({ id, ...RESTING })),
  );
});

test("a type in another letter case needs the same key, and is signed by the same firm", async () => {
  const { A, name, order } = await venue();
  const status = async (key, command) => (await call(key, "POST", "/v1/commands", command)).status;
  expect(await status(A, { type: "PHASE", class: name, phase: "halted" })).toBe(403);
  expect(await status(A, order("a", "buy", 1, "1.00", { type: "Order", firm: "B" }))).toBe(403);
  expect(await status(OPERATOR, order("a", "buy", 1, "1.00", { type: " ORDER ", firm: "B" }))).toBe(403);
});

test("a cancel in another letter case is not limited by rate either", async () => {
  const { cancel } = await venue();
  const { key } = await newKey({ firm: "HASTY", role: "FIRM", label: null });
  await withLimits({ requestsPerSecond: 1 }, async () => {
    const replies = await Promise.all(
      Array.from({ length: 30 }, () => call(key, "POST", "/v1/commands", cancel("a", { type: "CANCEL" }))),
    );
    expect(new Set(replies.map(({ status }) => status))).toEqual(new Set([200]));
  });
});

test("a path takes brokers' spellings, and names the cause of a faulty one", async () => {
  const { A, name, symbol, symbols } = await venue();
  const at = (spelling) => call(A, "GET", `/v1/instruments/${encodeURIComponent(spelling)}`);
  for (const spelling of [
    `-${name}270115C50`,
    `${name} 01/15/2027 50.00 C`,
    `${name}_011527C50`,
    `${name} US 01/15/27 C50 Equity`,
  ])
    expect((await at(spelling)).body.symbol).toBe(symbol);
  expect((await at(`B1.${name}_011527C50_S1.${name}_011527C51`)).body.symbol).toBe(`B1.${symbol}_S1.${symbols[1]}`);
  expect(await at(`${name} 02/30/2027 50 C`)).toMatchObject({
    status: 400,
    body: { detail: expect.stringContaining("no day 30") },
  });
});

test("a body that names another series than its path is refused", async () => {
  const { A, path, symbols } = await venue();
  const reply = await call(A, "POST", `${path}/orders`, { ...LOOSE, id: "a", symbol: symbols[1] });
  expect(reply).toMatchObject({ status: 400, body: { field: "symbol" } });
});

test("a class keeps a root with listed series, and loses one that only begins like it", async () => {
  const roots = async (change) => (await call(OPERATOR, "PUT", "/v1/classes/KEEP", change)).body.settings.roots;
  await roots({ roots: ["KEEP", "KEEP1", "KEEPW"] });
  await send(OPERATOR, { type: "list", symbols: [".KEEP1270115C50"] });
  expect(await roots({ name: null, type: "CLASS", roots: ["KEEPQ"] })).toEqual(["KEEPQ", "KEEP1"]);
  await send(OPERATOR, { type: "list", symbols: [".KEEP1270115C55", ".KEEPQ270115C55"] });
  expect(await roots({ roots: ["KEEP1"] })).toEqual(["KEEP1", "KEEPQ"]);
});

test("the description takes null and sizes as text in requests, and not in replies", async () => {
  await openApi();
  const faults = (schema, value) => faultsAgainst({ $ref: `#/components/schemas/${schema}` }, value);
  const order = { ...LOOSE, id: "a", side: "buy", capacity: "firm" };
  expect(faults("Command", { ...order, type: "order", symbol: "-XYZ270115C50" })).toBe("");
  expect(faults("Command", { ...order, type: "order", qty: null })).not.toBe("");
  expect(faults("Book", { bids: [{ price: "1.00", qty: "1,200" }], asks: [] })).not.toBe("");
});
