import { abortAllDurableObjects, reset } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import journal from "../fixtures/format-1/journal.jsonl?raw";
import objects from "../fixtures/format-1/objects.json";
import { get, history, listen, OPERATOR, ofType, send, sql, until } from "./venue.ts";

const SYMBOL = "XYZ270115C00050000";
const STRATEGY = `B1.${SYMBOL}_S1.XYZ270115C00051000`;
const A = `bf_${"a".repeat(48)}`;

/** Puts back every table of a venue that stopped in the middle of its second auction. */
async function load(leftOut) {
  await reset();
  for (const { binding, name, schema, tables } of objects) {
    const stub = env[binding].getByName(name);
    for (const statement of schema) await sql(stub, statement);
    for (const [table, rows] of Object.entries(tables)) {
      for (const row of table === leftOut ? [] : rows)
        await sql(stub, `INSERT INTO ${table} VALUES (${row.map(() => "?")})`, ...row);
    }
  }
  await abortAllDurableObjects();
}

const open = async (symbol) =>
  (await get(OPERATOR, `/v1/instruments/${symbol}/orders`)).orders
    .map(({ firm, id, side, open }) => `${firm} ${id} ${side} ${open}`)
    .sort();

test.each([
  ["with its snapshot", ""],
  ["from its journals alone", "snapshot"],
])("data of format 1 opens whole, %s", async (_, leftOut) => {
  await load(leftOut);
  const lines = journal.trimEnd().split("\n").slice(0, -1);
  const stored = lines.slice(1).flatMap((line) => JSON.parse(line).entries.flatMap(({ events }) => events));
  const events = await history(OPERATOR, SYMBOL);
  expect(events.slice(0, stored.length)).toEqual(stored);
  expect(ofType(events.slice(stored.length), "trade")).toMatchObject([
    { auction: 2, qty: 60, price: "1.11", sell: { id: "r2" } },
  ]);
  expect((await get(OPERATOR, `/v1/instruments/${SYMBOL}/journal`)).split("\n").slice(0, lines.length)).toEqual(lines);

  expect(await open(SYMBOL)).toEqual(["A gtc buy 8", "A iceberg sell 48", "B q1 buy 10", "C aon buy 500"]);
  expect(await open(STRATEGY)).toEqual(["A spread buy 3"]);
  expect(await get(A, "/v1/classes/XYZ")).toMatchObject({ series: 2, settings: { smallOrderQty: 4 } });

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

  const [{ epoch }] = await sql(env.REGISTRY.getByName("registry"), "SELECT epoch FROM feeds");
  const stream = await listen(A, `/v1/classes/XYZ/stream?notices=true&after=0&epoch=${epoch}`);
  const own = await history(A, SYMBOL);
  await until(() => expect(stream.events.filter(({ symbol }) => symbol === SYMBOL)).toEqual(own));
  stream.close();
});
