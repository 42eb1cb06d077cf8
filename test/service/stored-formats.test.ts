import { abortAllDurableObjects, runInDurableObject } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import journal1 from "../fixtures/format-1/journal.jsonl?raw";
import objects1 from "../fixtures/format-1/objects.json";
import journal2 from "../fixtures/format-2/journal.jsonl?raw";
import objects2 from "../fixtures/format-2/objects.json";
import { get, history, listen, OPERATOR, ofType, send, sql, until, verify } from "./venue.ts";

const A = `bf_${"a".repeat(48)}`;

/**
 * The same trading in each format, in classes of different names because the Worker remembers listings. In format 2
 * January shares a host, and a February series has its own. `sold` is each strategy's second leg, by its order's id.
 */
const FORMATS = {
  1: { journal: journal1, objects: objects1, name: "XYZ", series: 2, sold: { spread: "270115C00051000" } },
  2: {
    ...{ journal: journal2, objects: objects2, name: "ABC", series: 3 },
    sold: { spread: "270115C00051000", calendar: "270219C00050000" },
  },
};

const storedValue = (value) => (value?.base64 ? Buffer.from(value.base64, "base64") : value);

/** Puts back every table of a venue that stopped in the middle of its second auction. */
async function load(objects, leftOut) {
  await abortAllDurableObjects();
  for (const { binding, name, schema, tables } of objects) {
    const stub = env[binding].getByName(name);
    await runInDurableObject(stub, (_, { storage }) => storage.deleteAll());
    for (const statement of schema) await sql(stub, statement);
    for (const [table, rows] of Object.entries(tables)) {
      for (const row of table === leftOut ? [] : rows)
        await sql(stub, `INSERT INTO ${table} VALUES (${row.map(() => "?")})`, ...row.map(storedValue));
    }
  }
  await abortAllDurableObjects();
}

const open = async (symbol) =>
  (await get(OPERATOR, `/v1/instruments/${symbol}/orders`)).orders
    .map(({ firm, id, side, open }) => `${firm} ${id} ${side} ${open}`)
    .sort();

test.each([
  [1, "with its snapshot", ""],
  [1, "from its journals alone", "snapshot"],
  [2, "with its snapshot", ""],
  [2, "from its journals alone", "snapshot"],
])("data of format %i opens whole, %s, and trades on", async (format, _, leftOut) => {
  const { journal, objects, name, series, sold } = FORMATS[format];
  const SYMBOL = `${name}270115C00050000`;
  await load(objects, leftOut);
  const lines = journal.trimEnd().split("\n").slice(0, -1);
  const stored = lines.slice(1).flatMap((line) => JSON.parse(line).entries.flatMap(({ events }) => events));
  const events = await history(OPERATOR, SYMBOL);
  // The trades of format 1 are given an id as they are read.
  const withId = (event) => (event.type === "trade" ? { tradeId: expect.any(String), ...event } : event);
  expect(events.slice(0, stored.length)).toEqual(stored.map(withId));
  expect(ofType(events.slice(stored.length), "trade")).toMatchObject([
    { auction: 2, qty: 60, price: "1.11", sell: { id: "r2" } },
  ]);
  expect((await get(OPERATOR, `/v1/instruments/${SYMBOL}/journal`)).split("\n").slice(0, lines.length)).toEqual(lines);

  expect(await open(SYMBOL)).toEqual(["A gtc buy 8", "A iceberg sell 48", "B q1 buy 10", "C aon buy 500"]);
  for (const [id, leg] of Object.entries(sold))
    expect(await open(`B1.${SYMBOL}_S1.${name}${leg}`)).toEqual([`A ${id} buy 3`]);
  expect(await get(A, `/v1/classes/${name}`)).toMatchObject({ series, settings: { smallOrderQty: 4 } });

  const first = {
    type: "order",
    symbol: SYMBOL,
    id: "gtc",
    side: "buy",
    qty: 10,
    price: "0.95",
    capacity: "firm",
    tif: "gtc",
  };
  const { results } = await send(A, [first, { type: "modify", symbol: SYMBOL, id: "gtc", qty: 8 }]);
  expect(results).toMatchObject([{ repeat: true, seq: 1 }, { repeat: true }]);
  // The first auction's ids have finished, and are still remembered.
  expect((await send(A, { ...first, id: "x1" })).results).toMatchObject([{ code: "duplicateId" }]);

  // The quote's bid of 10 at 1.01 is the best. What is stored now joins the old data in one chain.
  const sale = await send(A, { ...first, id: "sale", side: "sell", qty: 4, price: "1.01" });
  expect(ofType(sale.events, "trade")).toMatchObject([{ qty: 4, price: "1.01" }]);
  await abortAllDurableObjects();
  expect(await open(SYMBOL)).toContain("B q1 buy 6");
  const exported = await get(OPERATOR, `/v1/instruments/${SYMBOL}/journal`);
  expect(await verify(exported)).toMatchObject([{ type: "end", differences: 0 }]);

  const [{ epoch }] = await sql(env.REGISTRY.getByName("registry"), "SELECT epoch FROM feeds");
  const stream = await listen(A, `/v1/classes/${name}/stream?notices=true&after=0&epoch=${epoch}`);
  const own = await history(A, SYMBOL);
  const tradeIds = (seen) => ofType(seen, "trade").map(({ tradeId }) => tradeId);
  expect(tradeIds(own)).toEqual(tradeIds(await history(OPERATOR, SYMBOL)));
  expect(new Set(tradeIds(own)).size).toBe(ofType(own, "trade").length);
  // B's response took 20 of the 100, and the rest went to the contra.
  const { orders } = await get(A, `/v1/instruments/${SYMBOL}/orders/x1-contra?finished=true`);
  expect(orders).toMatchObject([{ status: "cancelled", filled: 80 }]);
  await until(() => expect(stream.events.filter(({ symbol }) => symbol === SYMBOL)).toEqual(own));
  stream.close();
});
