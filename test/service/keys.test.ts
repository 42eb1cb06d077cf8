import { evictAllDurableObjects } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { describe, expect, test, vi } from "vitest";
import { call, get, later, listen, newKey, OPERATOR, QUOTING, sql, until, venue } from "./venue.ts";

const registry = () => env.REGISTRY.getByName("registry");

describe("keys", () => {
  test("a key is shown once, and is stored, listed and exported only as a hash or not at all", async () => {
    const { key, ...info } = await newKey({ firm: "A", label: "desk 1" });
    expect(await get(key, "/v1/me")).toEqual({ id: info.id, role: "firm", firm: "A" });
    expect((await get(OPERATOR, "/v1/keys")).keys).toContainEqual(info);
    const kept = JSON.stringify(await sql(registry(), "SELECT * FROM keys")) + (await get(OPERATOR, "/v1/registry"));
    expect(kept).toContain(info.id);
    expect(kept).not.toContain(key.slice(3));
  });

  test.each([
    [{}, "firm"],
    [{ role: "feed", firm: "A" }, "firm"],
    [{ role: "admin" }, "role"],
    [{ firm: "a\nb" }, "firm"],
  ])("a key for %j is refused", async (wanted, field) =>
    expect((await call(OPERATOR, "POST", "/v1/keys", wanted)).body).toMatchObject({ status: 400, field }),
  );

  test("only an operator's key makes keys, and a made one can", async () => {
    const [firm, feed, operator] = await Promise.all(
      [{ firm: "A" }, { role: "feed" }, { role: "operator" }].map(newKey),
    );
    const make = async ({ key }) => (await call(key, "POST", "/v1/keys", { firm: "B" })).status;
    expect([await make(firm), await make(feed), await make(operator)]).toEqual([403, 403, 201]);
    expect(await make({ key: `bf_${"0".repeat(48)}` })).toBe(401);
  });

  test("a revocation stops the key and its tickets, and closes its streams though they hibernate", async () => {
    const { A: other, name, path, quote } = await venue(QUOTING);
    const { key, id } = await newKey({ firm: "A" });
    const streams = [
      await listen(key, `${path}/stream?cancelOnDisconnect=true`),
      await listen(key, `/v1/classes/${name}/stream`),
    ];
    const spared = await listen(other, `${path}/stream`);
    await streams[0].ask({ type: "commands", commands: [quote("q", "1.00", "1.10")] });
    const { ticket } = (await call(key, "POST", "/v1/tickets")).body;
    await evictAllDurableObjects();
    expect((await call(OPERATOR, "DELETE", `/v1/keys/${id}`)).status).toBe(204);
    await until(() => expect(streams.map(({ closed }) => closed?.code)).toEqual([4001, 4001]));
    expect((await call(key, "GET", "/v1/me")).status).toBe(401);
    await expect(listen(undefined, `${path}/stream?ticket=${ticket}`)).rejects.toThrow("401");
    expect(await get(other, `${path}/book`)).toEqual({ bids: [], asks: [] });
    expect(spared.closed).toBeUndefined();
    expect((await call(OPERATOR, "DELETE", "/v1/keys/k_none")).status).toBe(404);
  });

  test("a key revoked through another isolate stops within five seconds", async () => {
    const { key, id } = await newKey({ firm: "A" });
    await get(key, "/v1/me");
    await registry().revoke(id);
    await later(5000, async () => expect((await call(key, "GET", "/v1/me")).status).toBe(401));
  });

  test("a ticket opens one stream within thirty seconds, and nothing else", async () => {
    const { A, path } = await venue();
    const issue = async () => (await call(A, "POST", "/v1/tickets")).body.ticket;
    const ticket = await issue();
    expect((await call(undefined, "GET", `${path}/book?ticket=${ticket}`)).status).toBe(401);
    expect((await call(ticket, "GET", `${path}/book`)).status).toBe(401);
    (await listen(undefined, `${path}/stream?ticket=${ticket}`)).close();
    await expect(listen(undefined, `${path}/stream?ticket=${ticket}`)).rejects.toThrow("401");
    await expect(listen(undefined, `${path}/stream?ticket=${A}`)).rejects.toThrow("401");
    const stale = await issue();
    await later(30_001, () => expect(listen(undefined, `${path}/stream?ticket=${stale}`)).rejects.toThrow("401"));
  });
});

describe("the log", () => {
  test("has a line of JSON for each request, with its id and never a key or a ticket", async () => {
    const { A, path } = await venue();
    const { ticket } = (await call(A, "POST", "/v1/tickets")).body;
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    env.BETTERFILL_LOG = "requests";
    const { headers } = await call(A, "GET", `${path}/book`);
    await call(OPERATOR, "DELETE", `/v1/keys/${A}`);
    await call(undefined, "GET", `${path}/stream?ticket=${ticket}`);
    await call(A, "GET", `/${A}`);
    env.BETTERFILL_LOG = "errors";
    const lines = log.mock.calls.map(([line]) => line);
    log.mockRestore();
    expect(lines.map((line) => JSON.parse(line).status)).toEqual([200, 404, 426, 404]);
    expect(JSON.parse(lines[0])).toMatchObject({ requestId: headers.get("X-Request-Id"), firm: "A", method: "GET" });
    for (const secret of [A, OPERATOR, ticket]) expect(lines.join()).not.toContain(secret);
  });
});
