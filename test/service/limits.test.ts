import { describe, expect, test, vi } from "vitest";
import { call, get, later, listen, OPERATOR, QUOTING, SLOW, send, venue, withLimits } from "./venue.ts";

const post = (key, body) => call(key, "POST", "/v1/commands", body);
const codes = ({ results }) => results.map(({ status, code }) => code ?? status);

/** With the clock stopped, so that no allowance grows back. */
async function inOneInstant(work) {
  const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now());
  try {
    await work();
  } finally {
    clock.mockRestore();
  }
}

describe("limits", () => {
  test("a body or a frame that is too large is a 413, also when its length is not stated", async () => {
    const { A, path } = await venue();
    const stream = await listen(A, `${path}/stream`);
    await withLimits({ bodyBytes: 1000 }, async () => {
      const padded = (length) => "[]".padEnd(length);
      expect((await post(A, padded(1000))).status).toBe(200);
      expect((await post(A, padded(1001))).body).toMatchObject({ status: 413, code: "tooLarge" });
      expect((await post(A, new Blob([padded(1001)]).stream().pipeThrough(new TransformStream()))).status).toBe(413);
      expect(await stream.ask('{"type":"commands","ref":1,"commands":[]}'.padEnd(1001))).toMatchObject({
        ref: 1,
        problem: { status: 413 },
      });
    });
  });

  test("an array takes 5,000 commands and no more, and each quote of a bulk message counts", async () => {
    const { A, symbol, order } = await venue(QUOTING);
    const orders = Array.from({ length: 5000 }, (_, i) => order(`o${i}`, "buy", 1, "1.00"));
    expect(
      (
        await post(A, [
          ...orders.slice(1),
          {
            type: "bulkQuote",
            quotes: [
              { symbol, id: "q" },
              { symbol, id: "r" },
            ],
          },
        ])
      ).status,
    ).toBe(413);
    expect(new Set(codes(await send(A, orders)))).toEqual(new Set(["accepted"]));
  });

  test("past the rate comes a 429 with Retry-After, but not for cancels, other firms or the operator", async () => {
    const { A, B, name, path, order, cancel } = await venue();
    await send(A, [order("a1", "buy", 1, "1.00"), order("a2", "buy", 1, "1.00")]);
    await withLimits({ requestsPerSecond: 2 }, async () => {
      await inOneInstant(async () => {
        await Promise.all([get(A, path), get(A, path)]);
        const { body, headers } = await post(A, order("a3", "buy", 1, "1.00"));
        expect([body.status, body.code, headers.get("Retry-After")]).toEqual([429, "rateLimited", "1"]);
        expect((await post(A, [cancel("a1"), order("a3", "buy", 1, "1.00")])).status).toBe(429);
        expect(codes(await send(A, [cancel("a1"), { type: "massCancel", class: name, only: "quotes" }]))).toEqual([
          "accepted",
          "accepted",
        ]);
        expect((await call(A, "DELETE", `${path}/orders/a2`)).status).toBe(200);
        for (const key of [B, OPERATOR, OPERATOR, OPERATOR]) await get(key, path);
      });
      await later(1000, () => get(A, path));
    });
  });

  test("a stream's frames are limited too, and its cancels get through", async () => {
    const { A, path, order, cancel } = await venue();
    const stream = await listen(A, `${path}/stream`);
    const ask = (...commands) => stream.ask({ type: "commands", commands });
    await withLimits({ commandsPerSecond: 1 }, async () => {
      await ask(...Array.from({ length: 100 }, (_, i) => order(`o${i}`, "buy", 1, "1.00")));
      expect(await ask(order("more", "buy", 1, "1.00"))).toMatchObject({ problem: { status: 429 } });
      expect(codes(await ask(cancel("o1")))).toEqual(["accepted"]);
    });
  });

  test("a firm at its limit of orders, auctions or responses is rejected, and no other firm is", async () => {
    await withLimits({ ordersPerFirm: 2, auctionsPerFirm: 1, responsesPerFirm: 1 }, async () => {
      const { A, B, C, order, cancel, away, cross, response } = await venue(SLOW);
      const buy = (id) => order(id, "buy", 1, "0.50");
      expect(codes(await send(A, [buy("1"), buy("2"), buy("3"), cancel("1"), buy("4")]))).toEqual([
        "accepted",
        "accepted",
        "limit",
        "accepted",
        "accepted",
      ]);
      expect(codes(await send(B, buy("1")))).toEqual(["accepted"]);
      await send(OPERATOR, away("1.00", "1.20"));
      expect(codes(await send(C, [cross("x", 100, "1.10"), cross("y", 100, "1.10")]))).toEqual(["accepted", "limit"]);
      expect(codes(await send(B, [response("r", 5, "1.09"), response("s", 5, "1.09")]))).toEqual(["accepted", "limit"]);
    });
  });

  test("a firm cannot fill an instrument with the names of made-up firms", async () => {
    const { A, cross } = await venue();
    const naming = (id, firm) => cross(id, 1, "1.10", { contras: [{ id: `${id}c`, qty: 1, capacity: "firm", firm }] });
    await send(
      A,
      Array.from({ length: 200 }, (_, i) => naming(`x${i}`, `F${i}`)),
    );
    const { results } = await send(A, [naming("new", "F200"), naming("known", "F7")]);
    expect(results.map(({ code }) => code === "limit")).toEqual([true, false]);
  });

  test("a firm may hold only so many sockets on one object", async () => {
    const { A, B, path } = await venue();
    await withLimits({ socketsPerFirm: 1 }, async () => {
      await Promise.all([listen(A, `${path}/stream`), listen(B, `${path}/stream`)]);
      await expect(listen(A, `${path}/stream`)).rejects.toThrow("429: tooManySockets");
      expect((await call(A, "GET", `${path}/stream`)).status).toBe(429);
    });
  });

  test("a scenario is limited by the series that its commands reach, and by its events", async () => {
    const listing = [
      { type: "class", name: "S" },
      { type: "list", symbols: [".S270115C1", ".S270115C2", ".S270115C3"] },
    ];
    const simulate = async (scenario) => (await call(OPERATOR, "POST", "/v1/simulate", scenario)).status;
    const halted = [...listing, { type: "phase", class: "S", phase: "halted" }];
    await withLimits({ scenarioCommands: 6 }, async () =>
      expect([await simulate(listing), await simulate(halted)]).toEqual([200, 413]),
    );
    await withLimits({ scenarioEvents: 5 }, async () =>
      expect([await simulate(listing), await simulate(halted)]).toEqual([200, 413]),
    );
  });

  test("a misspelt limit stops the service, with the reason", async () => {
    await withLimits({ bodyByte: 1 }, async () => {
      expect((await call(undefined, "GET", "/health")).body).toMatchObject({
        status: 503,
        detail: expect.stringContaining("bodyBytes"),
      });
    });
  });
});
