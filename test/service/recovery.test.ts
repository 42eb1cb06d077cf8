import { abortAllDurableObjects, evictAllDurableObjects, reset, runDurableObjectAlarm } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import {
  call,
  ended,
  get,
  history,
  listen,
  OPERATOR,
  objectOf,
  ofType,
  QUOTING,
  send,
  sql,
  until,
  venue,
  verify,
  withLimits,
} from "./venue.ts";

/** Resting orders, fills and cancels on a few prices. */
function flow({ order, cancel }, from, count) {
  return Array.from({ length: count }, (_, n) => {
    const i = from + n;
    return i % 5 === 4
      ? cancel(`o${i - 3}`)
      : order(`o${i}`, i % 2 ? "buy" : "sell", 1 + (i % 7), `1.${10 + ((i * 7) % 13) + (i % 2 ? 0 : 9)}`);
  });
}

async function state({ A, symbol, path }) {
  return Promise.all([get(A, path), get(A, `${path}/book`), get(OPERATOR, `${path}/orders`), history(A, symbol)]);
}

describe("waking", () => {
  test("from a snapshot gives the same state and the same first results as from the journal alone", async () => {
    const made = await venue();
    const { A, symbol, path } = made;
    const first = await send(A, flow(made, 0, 500));
    for (let from = 500; from < 4000; from += 500) await send(A, flow(made, from, 500));
    const before = await state(made);
    expect(await sql(objectOf(symbol), "SELECT count(*) > 0 AS kept FROM snapshot")).toEqual([{ kept: 1 }]);
    for (const damage of ["SELECT 1", "UPDATE snapshot SET body = unhex(replace(hex(body), '31', '32'))"]) {
      await sql(objectOf(symbol), damage);
      await abortAllDurableObjects();
      expect(await state(made)).toEqual(before);
      const again = await send(A, flow(made, 0, 4));
      expect(again.events).toEqual(first.events.slice(0, again.events.length));
      expect(again.results.map(({ repeat }) => repeat)).toEqual([true, true, true, true]);
    }
    await send(A, flow(made, 4000, 100));
    expect(await verify(await get(OPERATOR, `${path}/journal`))).toMatchObject([{ commands: 4100, differences: 0 }]);
  });

  test("reads nothing from before the snapshot", async () => {
    const made = await venue();
    const { A, symbol, path } = made;
    await send(A, flow(made, 0, 4000));
    const book = await get(A, `${path}/book`);
    await sql(objectOf(symbol), "UPDATE log SET body = x'00' WHERE place < (SELECT max(place) FROM log)");
    await evictAllDurableObjects();
    expect(await get(A, `${path}/book`)).toEqual(book);
  });

  test("refuses a journal that has been damaged, and trades nothing on it", async () => {
    const { A, symbol, order } = await venue();
    await send(A, order("a", "buy", 5, "1.00"));
    // The bytes of `"qty":5` become those of `"qty":9`.
    await sql(objectOf(symbol), "UPDATE log SET body = unhex(replace(hex(body), '0915', '0919'))");
    await evictAllDurableObjects();
    expect((await call(A, "POST", "/v1/commands", order("b", "sell", 9, "1.00"))).status).toBe(503);
  });
});

describe("storage", () => {
  test("a batch is one row, and a very large one is split into rows under 2 MB", async () => {
    const { A, symbol, path, order } = await venue();
    await send(A, order("first", "buy", 1, "1.00"));
    const rows = async () =>
      (await sql(objectOf(symbol), "SELECT count(*) AS count, max(length(CAST(body AS BLOB))) AS bytes FROM log"))[0];
    const { count } = await rows();
    await send(
      A,
      Array.from({ length: 100 }, (_, i) => order(`o${i}`, "buy", 1, "1.00")),
    );
    expect((await rows()).count).toBe(count + 1);
    const large = await send(
      A,
      Array.from({ length: 4000 }, (_, i) =>
        order(`${i}${"😀€".repeat(20)}`, "buy", 1, "1.00", { account: "€".repeat(40) + i }),
      ),
    );
    expect((await rows()).count).toBeGreaterThan(count + 1 + 4);
    expect((await rows()).bytes).toBeLessThan(1_000_000);
    await abortAllDurableObjects();
    const { seq } = large.results[0];
    expect((await get(A, `${path}/events?after=${seq - 1}`)).events).toEqual(large.events.slice(0, 1000));
    expect(await verify(await get(OPERATOR, `${path}/journal`))).toMatchObject([{ commands: 4101, differences: 0 }]);
  });

  test("data in a newer format is refused, and left as it was", async () => {
    const { A, name, symbol, path, order } = await venue();
    const stream = await listen(A, `/v1/classes/${name}/stream`);
    await send(A, order("a", "buy", 5, "1.00"));
    await until(() => expect(stream.seq).toBe(3));
    const objects = [
      [() => objectOf(symbol), "log", `${path}/book`],
      [() => env.FEED.getByName(name), "feed", `/v1/classes/${name}/stream`],
      [() => env.REGISTRY.getByName("registry"), "log", "/v1/classes"],
    ];
    for (const [stub, table, route] of objects) {
      await sql(stub(), "UPDATE meta SET value = '3' WHERE name = 'format'");
      const dump = () =>
        Promise.all(["sqlite_master", "meta", table].map((each) => sql(stub(), `SELECT * FROM ${each}`)));
      const before = await dump();
      await abortAllDurableObjects();
      expect((await call(OPERATOR, "GET", route)).body).toMatchObject({ status: 503, code: "newerFormat" });
      await runDurableObjectAlarm(stub());
      expect(await dump()).toEqual(before);
      await sql(stub(), "UPDATE meta SET value = '2' WHERE name = 'format'");
    }
    expect((await get(A, `${path}/book`)).bids).toHaveLength(1);
  });
});

describe("export and restore", () => {
  test("an export verifies, with its auctions, class changes and the limits that were in force", async () => {
    const { A, name, symbol, path, order, away, cross } = await venue(QUOTING);
    await send(OPERATOR, away("1.00", "1.20"));
    await send(A, [order("a1", "buy", 1, "0.50"), cross("x", 100, "1.10")]);
    await ended(symbol);
    await withLimits({ ordersPerFirm: 1 }, async () => {
      await evictAllDurableObjects();
      expect((await send(A, order("a2", "buy", 1, "0.50"))).results).toMatchObject([{ code: "limit" }]);
    });
    await send(A, { type: "massCancel", class: name });
    await send(OPERATOR, [
      { type: "class", name, rulebook: "edgx" },
      { type: "phase", class: name, phase: "closed" },
    ]);
    const events = (await history(OPERATOR, symbol)).length;
    const both = (await get(OPERATOR, `${path}/journal`)) + (await get(OPERATOR, "/v1/registry"));
    expect(await verify(both)).toMatchObject([{ of: symbol, events, commands: 6, differences: 0 }, { of: "registry" }]);
  });

  test("a broken export, or one for another instrument or for one in use, changes nothing", async () => {
    const { A, symbols, path, order } = await venue();
    await send(A, order("a", "buy", 5, "1.00"));
    const text = await get(OPERATOR, `${path}/journal`);
    const other = `/v1/instruments/${symbols[1]}/journal`;
    const own = await get(OPERATOR, other);
    expect((await call(OPERATOR, "PUT", `${path}/journal`, text)).body).toMatchObject({
      status: 409,
      code: "conflict",
    });
    expect((await call(OPERATOR, "PUT", other, text)).body).toMatchObject({ status: 400, line: 1 });
    expect((await call(OPERATOR, "PUT", other, own.replace(/.*\n$/, ""))).body.detail).toMatch(/cut short/);
    expect((await call(OPERATOR, "PUT", "/v1/registry", await get(OPERATOR, "/v1/registry"))).status).toBe(409);
    expect([await get(OPERATOR, `${path}/journal`), await get(OPERATOR, other)]).toEqual([text, own]);
  });

  test("a new deployment takes a backup, and goes on from it with the same keys, ids and numbers", async () => {
    const made = await venue();
    const { A, B, name, symbol, path, order } = made;
    const older = await get(OPERATOR, "/v1/registry");
    const first = await send(A, flow(made, 0, 200));
    await send(OPERATOR, { type: "class", name, allocation: "priceTime" });
    const before = await state(made);
    const journal = await get(OPERATOR, `${path}/journal`);
    const registry = await get(OPERATOR, "/v1/registry");
    await reset();
    await call(OPERATOR, "PUT", "/v1/registry", older);
    expect((await call(OPERATOR, "PUT", `${path}/journal`, journal)).body).toMatchObject({
      status: 409,
      detail: expect.stringContaining("registry"),
    });
    await reset();
    expect((await call(OPERATOR, "PUT", "/v1/registry", registry)).status).toBe(200);
    expect(await get(OPERATOR, "/v1/registry")).toBe(registry);
    await get(A, `${path}/book`);
    expect((await call(OPERATOR, "PUT", `${path}/journal`, journal)).body).toMatchObject({ symbol });
    expect(await state(made)).toEqual(before);
    expect(await get(OPERATOR, `${path}/journal`)).toBe(journal);
    expect((await send(A, flow(made, 0, 1))).results).toEqual([{ ...first.results[0], repeat: true }]);
    expect(ofType((await send(B, order("b", "buy", 1, "2.00"))).events, "trade")).toHaveLength(1);
  });
});
