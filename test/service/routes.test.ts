import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { openApi } from "./described.ts";
import { answered, call, ended, get, listen, newKey, OPERATOR, QUOTING, SLOW, send, venue } from "./venue.ts";

const bodyOf = ({ type: _type, symbol: _symbol, auction: _auction, ...body }) => body;
const outcome = ({ status, body }) => [status, body.code];

describe("resource routes", () => {
  test("an order is made, read, changed and cancelled, each with its status", async () => {
    const { A, B, path, order } = await venue();
    const body = bodyOf(order("a/1 é", "buy", 5, "1.00"));
    const own = `${path}/orders/${encodeURIComponent(body.id)}`;
    expect((await call(A, "POST", `${path}/orders`, body)).status).toBe(201);
    expect((await call(A, "POST", `${path}/orders`, body)).status).toBe(200);
    expect(outcome(await call(A, "POST", `${path}/orders`, { ...body, qty: 6 }))).toEqual([409, "duplicateId"]);
    const offTick = await call(A, "POST", `${path}/orders`, { ...body, id: "a2", price: "1.001" });
    expect(offTick.body).toMatchObject({ status: 422, events: [{ type: "rejected", id: "a2" }] });
    expect((await call(A, "PATCH", own, { qty: 3 })).status).toBe(200);
    expect((await get(A, own)).orders).toMatchObject([{ id: body.id, open: 3 }]);
    expect((await get(OPERATOR, `${path}/orders?firm=A`)).orders).toHaveLength(1);
    expect((await get(B, `${path}/orders`)).orders).toEqual([]);
    expect(outcome(await call(B, "GET", `${path}/orders?firm=A`))).toEqual([403, "forbidden"]);
    expect(outcome(await call(B, "GET", own))).toEqual([404, "notFound"]);
    expect(outcome(await call(B, "DELETE", own))).toEqual([404, "notFound"]);
    expect((await call(A, "DELETE", own)).status).toBe(200);
    expect(outcome(await call(A, "PATCH", own, { qty: 2 }))).toEqual([404, "notFound"]);
  });

  test("a body may not contradict its route", async () => {
    const { A, symbols, path, order } = await venue();
    const { body } = await call(A, "POST", `${path}/orders`, order("a1", "buy", 5, "1.00", { symbol: symbols[1] }));
    expect(body).toMatchObject({ status: 400, field: "symbol" });
  });

  test("an auction is started, responded to and read", async () => {
    const { A, B, symbol, path, away, cross, response } = await venue(SLOW);
    await send(OPERATOR, away("1.00", "1.20"));
    expect((await call(A, "POST", `${path}/auctions`, bodyOf(cross("x", 100, "1.10")))).status).toBe(201);
    expect((await call(B, "POST", `${path}/auctions/1/responses`, bodyOf(response("r", 5, "1.09")))).status).toBe(201);
    expect(await get(B, path)).toMatchObject({
      symbol,
      nbbo: { bid: "1.00", ask: "1.20" },
      auctions: [{ auction: 1 }],
      seq: 2,
    });
    await ended(symbol);
    expect((await get(B, `${path}/auctions`)).auctions).toMatchObject([{ filled: 100 }]);
    expect((await call(B, "GET", `${path}/auctions/first`)).body).toMatchObject({ status: 400, field: "auction" });
  });

  test("a class is made and changed, and a firm sees only its own appointment", async () => {
    const { A } = await venue();
    expect((await call(OPERATOR, "PUT", "/v1/classes/put", QUOTING)).status).toBe(201);
    const changed = await call(OPERATOR, "PUT", "/v1/classes/PUT", { rulebook: "edgx" });
    expect([changed.status, changed.body.settings.appointments.length]).toEqual([200, 3]);
    const seen = await get(A, "/v1/classes/PUT");
    expect(seen.settings).toMatchObject({ rulebook: "edgx", appointments: [{ firm: "A" }] });
    expect((await get(A, "/v1/classes")).classes).toContainEqual(seen);
    expect((await call(OPERATOR, "PUT", "/v1/classes/PUT", { overlays: ["dpm"] })).body).toMatchObject({
      status: 400,
      field: "overlays",
    });
    expect((await call(A, "PUT", "/v1/classes/PUT", {})).status).toBe(403);
  });

  test.each([
    ["after=-1", "after"],
    ["after=x", "after"],
    ["aftr=1", "aftr"],
    ["after=1&after=2", "after"],
    ["limit=0", "limit"],
  ])("the query %s is a 400 that names the parameter", async (query, field) => {
    const { A, path } = await venue();
    expect((await call(A, "GET", `${path}/events?${query}`)).body).toMatchObject({ status: 400, field });
  });

  test("a wrong path is a 404, a wrong method a 405, and a page on another site may call", async () => {
    expect(outcome(await call(OPERATOR, "GET", "/v1/nothing"))).toEqual([404, "notFound"]);
    expect(outcome(await call(OPERATOR, "GET", "/v1/instruments/%E0%A4%A/book"))).toEqual([400, "invalid"]);
    const wrong = await call(OPERATOR, "GET", "/v1/commands");
    expect([wrong.status, wrong.headers.get("Allow")]).toEqual([405, "POST, OPTIONS"]);
    const { headers } = await call(OPERATOR, "GET", "/v1/me", undefined, { Origin: "http://elsewhere" });
    expect(headers.get("Access-Control-Allow-Origin")).toBe("*");
  });
});

describe("simulate", () => {
  const scenario = [
    { type: "class", name: "SIM" },
    { type: "list", symbols: ["SIM270115C00050000"] },
    { type: "away", symbol: "SIM270115C00050000", bid: "1.00", bidQty: 9, ask: "1.20", askQty: 9 },
    {
      type: "cross",
      at: 50,
      symbol: "SIM270115C00050000",
      firm: "A",
      id: "x",
      side: "buy",
      qty: 60,
      stop: "1.10",
      capacity: "customer",
      contras: [{ id: "c", qty: 60, capacity: "firm" }],
    },
  ];

  test("runs a scenario to the end of its auctions, as an array or as lines, and stores nothing", async () => {
    const { A } = await venue();
    const { body } = await call(A, "POST", "/v1/simulate", scenario);
    expect(body.events.at(-1)).toMatchObject({ type: "auctionEnded", at: 150, rule: expect.any(String) });
    expect(
      (await call(A, "POST", "/v1/simulate", scenario.map((line) => JSON.stringify(line)).join("\r\n"))).body,
    ).toEqual(body);
    expect((await call(A, "GET", "/v1/classes/SIM")).status).toBe(404);
  });

  test("names the line and the field of a fault", async () => {
    const text = `${JSON.stringify(scenario[0])}\n\n{"type":"list","symbols":["nonsense"]}`;
    expect((await call(OPERATOR, "POST", "/v1/simulate", text)).body).toMatchObject({
      status: 400,
      line: 3,
      field: "symbols[0]",
    });
  });
});

describe("reports", () => {
  test("the operator gets a class's auction quality, and keeps its affiliations", async () => {
    const { A, B, name, symbol, away, cross, response } = await venue(SLOW);
    await send(OPERATOR, away("1.00", "1.20"));
    await send(A, cross("x", 100, "1.10"));
    await send(B, response("r", 20, "1.08"));
    await ended(symbol);
    // 20 contracts saved 0.12 and 80 saved 0.10, at 100 shares each.
    const { quality } = await get(OPERATOR, `/v1/report?class=${name}&splitQty=10`);
    expect(quality.total).toMatchObject({ auctions: 1, filled: 100, saved: "1040.00", initiatorFilled: 80 });
    expect((await get(OPERATOR, `/v1/report?to=1000`)).quality.total.auctions).toBe(0);
    expect((await call(A, "GET", "/v1/report")).status).toBe(403);
    const affiliations = {
      groups: [
        {
          name: "family",
          members: [
            { firm: "A", account: "1" },
            { firm: "A", account: "2" },
          ],
        },
      ],
    };
    await call(OPERATOR, "PUT", "/v1/affiliations", affiliations);
    expect(await get(OPERATOR, "/v1/affiliations")).toEqual(affiliations);
  });
});

describe("/openapi.json", () => {
  test("has no reference that leads nowhere", async () => {
    const description = await openApi();
    const names = [...JSON.stringify(description).matchAll(/"\$ref":"([^"]*)"/g)].map(([, ref]) =>
      ref.replace("#/components/schemas/", ""),
    );
    expect(description.openapi).toBe("3.1.0");
    expect(Object.keys(description.components.schemas)).toEqual(expect.arrayContaining([...new Set(names)]));
  });

  test("describes a real answer of every operation, but for restoring a registry, which needs an empty one", async () => {
    const { A, name, path } = await venue();
    for (const each of ["/health", "/openapi.json", "/v1/limits", "/v1/keys", "/v1/registry"])
      await get(OPERATOR, each);
    for (const each of ["book", "events", "routes"]) await get(OPERATOR, `${path}/${each}`);
    for (const each of ["series", "journals", "orders"]) await get(OPERATOR, `/v1/classes/${name}/${each}`);
    await call(OPERATOR, "PUT", `${path}/journal`, await get(OPERATOR, `${path}/journal`));
    await call(OPERATOR, "DELETE", `/v1/keys/${(await newKey({ role: "feed" })).id}`);
    await call(A, "POST", "/v1/tickets");
    for (const each of [`${path}/stream`, `/v1/classes/${name}/stream`]) (await listen(A, each)).close();
    const operations = Object.values((await openApi()).paths).flatMap((item) => Object.values(item));
    expect(operations.map(({ operationId }) => operationId).filter((id) => !answered.has(id))).toEqual([
      "restoreRegistry",
    ]);
  });

  test("names no route that a deployment without an operator key would answer", async () => {
    const { A } = await venue();
    const { paths } = await openApi();
    env.BETTERFILL_OPERATOR_KEY = "";
    try {
      for (const [path, item] of Object.entries(paths)) {
        for (const method of Object.keys(item)) {
          expect(outcome(await call(A, method.toUpperCase(), path.replaceAll(/\{\w+\}/g, "1")))).toEqual([
            503,
            "noOperatorKey",
          ]);
        }
      }
    } finally {
      env.BETTERFILL_OPERATOR_KEY = OPERATOR;
    }
  });

  test("names no route under /v1 that answers without a key", async () => {
    for (const [path, item] of Object.entries((await openApi()).paths).filter(([path]) => path.startsWith("/v1"))) {
      for (const method of Object.keys(item)) {
        expect(outcome(await call(undefined, method.toUpperCase(), path.replaceAll(/\{\w+\}/g, "1")))).toEqual([
          401,
          "unauthorized",
        ]);
      }
    }
  });
});
