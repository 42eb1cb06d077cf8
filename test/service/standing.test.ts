import { abortAllDurableObjects } from "cloudflare:test";
import { describe, expect, test } from "vitest";
import { call, get, history, later, newKey, OPERATOR, ofType, send, venue, verify } from "./venue.ts";

const codes = async (key, commands) => (await send(key, commands)).results.map(({ code, status }) => code ?? status);
const naming = (v, id, firm, more = {}) =>
  v.cross(id, 50, "1.05", { contras: [{ id: `${id}-contra`, qty: 50, capacity: "firm", firm }], ...more });

describe.each(["series", "expiry"])("under placement %s", (placement) => {
  test("a consent holds from its answer on, in hosts that are awake, asleep or new", async () => {
    const v = await venue({ placement, contraConsent: true });
    const inEach = (id) => v.symbols.map((symbol) => naming(v, id, "B", { symbol }));
    const refused = await send(v.A, naming(v, "x1", "B"));
    expect(refused.results).toMatchObject([{ code: "contraConsent", seq: 1, count: 2 }]);
    expect(await history(v.B, v.symbol)).toEqual([]);

    await send(v.B, { type: "consent", class: v.name, initiators: ["A"] });
    expect(await codes(v.A, inEach("x2"))).toEqual(["accepted", "accepted"]);
    expect((await send(v.A, naming(v, "x1", "B"))).results).toMatchObject([{ code: "contraConsent", repeat: true }]);
    await abortAllDurableObjects();
    expect(await codes(v.A, inEach("x3"))).toEqual(["accepted", "accepted"]);
    await send(v.B, { type: "consent", class: v.name, initiators: ["C"] });
    expect(await codes(v.A, inEach("x4"))).toEqual(["contraConsent", "contraConsent"]);
    await later(60_000, async () => {
      await send(v.B, { type: "consent", class: v.name, initiators: ["A"] });
      expect(await codes(v.A, inEach("x5"))).toEqual(["accepted", "accepted"]);
    });
    expect(await verify(await get(OPERATOR, `${v.path}/journal`))).toMatchObject([{ differences: 0 }]);
  });

  test("a suspension takes the firm's orders in idle hosts too, and holds through a restart", async () => {
    const v = await venue({ placement });
    const inEach = (id) => v.symbols.map((symbol) => v.order(id, "buy", 1, "1.00", { symbol }));
    for (const key of [v.A, v.B]) await send(key, inEach("o1"));
    await later(60_000, async () => {
      const { events } = await send(OPERATOR, { type: "suspend", target: "A", class: v.name });
      expect(ofType(events, "cancelled")).toMatchObject(v.symbols.map((symbol) => ({ symbol, firm: "A" })));
      expect(await codes(v.A, inEach("o2"))).toEqual(["suspended", "suspended"]);
      await abortAllDurableObjects();
      expect(await codes(v.A, inEach("o3"))).toEqual(["suspended", "suspended"]);
      expect(await codes(v.B, [naming(v, "x", "A"), ...inEach("o3")])).toEqual([
        "contraConsent",
        "accepted",
        "accepted",
      ]);
      await send(OPERATOR, { type: "resume", target: "A", class: v.name });
      expect(await codes(v.A, inEach("o4"))).toEqual(["accepted", "accepted"]);
    });
    expect(await verify(await get(OPERATOR, `${v.path}/journal`))).toMatchObject([{ differences: 0 }]);
  });

  test("the operator cancels one firm's interest, in an instrument or the class", async () => {
    const v = await venue({ placement });
    for (const key of [v.A, v.B])
      await send(
        key,
        v.symbols.map((symbol) => v.order("o", "buy", 1, "1.00", { symbol })),
      );
    const cancelled = async (where) =>
      ofType((await send(OPERATOR, { type: "massCancel", firm: "A", ...where })).events, "cancelled");
    expect(await cancelled({ symbol: v.symbol })).toMatchObject([{ firm: "A", symbol: v.symbol }]);
    expect(await cancelled({ class: v.name })).toMatchObject([{ firm: "A", symbol: v.symbols[1] }]);
    expect((await get(OPERATOR, `/v1/classes/${v.name}/orders`)).orders).toMatchObject([{ firm: "B" }, { firm: "B" }]);
  });

  test("a mass cancel leaves no entry where the firm has nothing, and never reaches a later order", async () => {
    const v = await venue({ placement });
    await send(v.B, v.order("b", "buy", 1, "1.00"));
    const journal = () => get(OPERATOR, `${v.path}/journal`);
    const before = await journal();
    for (let n = 0; n < 5; n++) await send(v.A, { type: "massCancel", class: v.name });
    expect(await journal()).toBe(before);
    await send(v.A, v.order("a", "buy", 1, "1.00"));
    await abortAllDurableObjects();
    expect((await get(v.A, `${v.path}/orders`)).orders).toMatchObject([{ id: "a" }]);
    // A restore goes on from the last position in the journal: that of the fifth cancel, after the class's own.
    expect([...(await journal()).matchAll(/"position":(\d+)/g)].at(-1)[1]).toBe("6");
  });
});

test("a suspension with no class holds in every class, also in one made later", async () => {
  const firm = `F${crypto.randomUUID()}`;
  const { key } = await newKey({ firm });
  const first = await venue();
  await send(key, first.order("o1", "buy", 1, "1.00"));
  expect(ofType((await send(OPERATOR, { type: "suspend", target: firm })).events, "cancelled")).toHaveLength(1);
  const second = await venue();
  const inBoth = (id) => [first, second].map((v) => v.order(id, "buy", 1, "1.00"));
  expect(await codes(key, inBoth("o2"))).toEqual(["suspended", "suspended"]);
  await send(OPERATOR, { type: "resume", target: firm, class: second.name });
  expect(await codes(key, inBoth("o3"))).toEqual(["suspended", "accepted"]);
  expect(await get(OPERATOR, "/v1/registry")).toContain(JSON.stringify({ type: "suspend", target: firm }));
  await send(OPERATOR, { type: "resume", target: firm });
  expect(await codes(key, inBoth("o4"))).toEqual(["accepted", "accepted"]);
});

test("only the operator suspends, a firm consents only for itself, and each firm reads only its own standing", async () => {
  const v = await venue();
  const status = async (key, command) =>
    (await call(key, "POST", "/v1/commands", { class: v.name, ...command })).status;
  expect(await status(v.A, { type: "suspend", target: "B" })).toBe(403);
  expect(await status(v.A, { type: "resume", target: "A" })).toBe(403);
  expect(await status(v.A, { type: "consent", firm: "B", initiators: ["A"] })).toBe(403);
  expect(await status(v.A, { type: "massCancel", firm: "B" })).toBe(403);
  expect(await status(OPERATOR, { type: "consent", firm: "B", initiators: ["A"] })).toBe(403);
  expect(await status(OPERATOR, { type: "massCancel" })).toBe(400);
  await send(v.B, { type: "consent", class: v.name, initiators: ["A"] });
  await send(OPERATOR, { type: "suspend", class: v.name, target: "C" });
  const read = (key) => get(key, `/v1/classes/${v.name}`);
  const consents = [{ firm: "B", initiators: ["A"] }];
  expect(await read(OPERATOR)).toMatchObject({ consents, suspended: ["C"] });
  expect(await read(v.A)).toMatchObject({ consents: [], suspended: [] });
  expect(await read(v.B)).toMatchObject({ consents, suspended: [] });
  expect(await read(v.C)).toMatchObject({ consents: [], suspended: ["C"] });
});

test("the answer to a class command warns while contras need not consent", async () => {
  const { name } = await venue();
  const warning = async (settings) => (await send(OPERATOR, { type: "class", name, ...settings })).results[0].warning;
  expect(await warning({})).toContain("any firm can bind another");
  expect(await warning({ contraConsent: true })).toBeUndefined();
});
