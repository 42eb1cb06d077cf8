import { readFileSync } from "node:fs";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { createEngine, InputError, restoreEngine } from "../../src/index.ts";
import { THEMES } from "../property/runs.ts";
import { scenarios } from "../property/scenarios.ts";

const copyOf = (engine) => restoreEngine(JSON.parse(JSON.stringify(engine.snapshot())));
const [first, second] = ["XYZ270115C00050000", "XYZ270115C00055000"];
const order = (firm, id, side, qty, more = {}) => ({
  ...{ type: "order", symbol: first, firm, id, side, qty, price: "1.00", capacity: "firm" },
  ...more,
});
const cross = (symbol, id) => ({
  ...{ type: "cross", symbol, firm: "I", id, side: "buy", qty: 50, capacity: "customer", stop: "1.05" },
  contras: [{ id: `${id}-contra`, qty: 50, capacity: "firm" }],
});

function venue(...commands) {
  const engine = createEngine();
  engine.send({ type: "class", name: "XYZ", allocation: "priceTime" });
  engine.send({ type: "list", symbols: [first, second] });
  for (const command of commands) engine.send(command);
  return engine;
}

test.each(THEMES)("restored at any point of a $kind scenario under $rulebook, a venue goes on alike", (theme) => {
  const property = fc.property(scenarios(theme), fc.integer({ min: 1, max: 20 }), (lines, every) => {
    const engine = createEngine();
    let copy = createEngine();
    for (const [i, command] of lines.filter(({ type }) => type !== "outage").entries()) {
      if (i % every === 0) copy = copyOf(copy);
      expect(copy.send(command)).toEqual(engine.send(command));
    }
    expect(copyOf(copy).finish()).toEqual(engine.finish());
  });
  fc.assert(property, { numRuns: 5, seed: THEMES.indexOf(theme) });
});

test("time priority, the clock, and the order of auctions that end together are kept", () => {
  const copy = copyOf(
    venue(order("B", "b", "buy", 5), order("A", "a", "buy", 5), { ...cross(second, "x"), at: 7 }, cross(first, "y")),
  );
  expect(copy.now).toBe(7);
  expect(copy.finish().filter(({ type }) => type === "auctionEnded")).toMatchObject([
    { symbol: second, at: 107 },
    { symbol: first, at: 107 },
  ]);
  expect(copy.send(order("C", "c", "sell", 6)).filter(({ type }) => type === "trade")).toMatchObject([
    { qty: 5, buy: { id: "b" } },
    { qty: 1, buy: { id: "a" } },
  ]);
});

test("consents, suspensions and the class's phase are kept", () => {
  const copy = copyOf(
    venue(
      { type: "consent", class: "XYZ", firm: "K", initiators: [] },
      { type: "suspend", target: "S" },
      { type: "phase", class: "XYZ", phase: "curb" },
    ),
  );
  const contras = [{ id: "c", qty: 50, capacity: "firm", firm: "K" }];
  expect(copy.send({ ...cross(first, "x"), contras })[0].code).toBe("contraConsent");
  copy.send({ type: "class", name: "ABC" });
  copy.send({ type: "list", symbols: ["ABC270115C00050000", "XYZ270115C00060000"] });
  expect(copy.send(order("S", "s", "buy", 1, { symbol: "ABC270115C00050000" }))[0].code).toBe("suspended");
  expect(copy.status("XYZ270115C00060000").phase).toBe("curb");
});

test("finished ids are forgotten in the order in which they finished, whatever their series", () => {
  const finished = (n) => order("A", `o${n}`, "buy", 1, { tif: "ioc", symbol: n % 2 ? first : second });
  const copy = copyOf(venue(...Array.from({ length: 10_000 }, (_, n) => finished(n))));
  copy.send(finished(10_000));
  expect([1, 2, 0].map((n) => copy.send(finished(n))[0].type)).toEqual(["rejected", "rejected", "accepted"]);
});

test("a snapshot shares nothing with its engine, and one that is not whole is refused with its cause", () => {
  const engine = venue(order("A", "a", "buy", 5));
  const changed = (change) => {
    const snapshot = engine.snapshot();
    change(snapshot);
    return snapshot;
  };
  for (const [input, cause] of [
    [JSON.stringify(engine.snapshot()), "is not the object that snapshot() gives"],
    [changed((each) => Object.assign(each, { format: 99 })), "99 is newer than 1"],
    [changed((each) => Object.assign(each.settings[0], { rulebook: "none" })), "settings[0].rulebook"],
    [changed((each) => each.instruments[0].facts.splice(-3, 1)), "no longer holds together"],
  ]) {
    expect(() => restoreEngine(input)).toThrow(InputError);
    expect(() => restoreEngine(input)).toThrow(cause);
  }
  expect(copyOf(engine).orders(first)).toMatchObject([{ id: "a", open: 5 }]);
});

test("a snapshot of format 1 restores whole", () => {
  const copy = restoreEngine(JSON.parse(readFileSync("test/fixtures/snapshot-1/venue.json", "utf8")));
  const trades = (events) => events.filter(({ type }) => type === "trade");
  expect(trades(copy.finish())).toMatchObject([{ at: 107, qty: 50, price: "1.04", sell: { id: "r" } }]);
  // B's bid came first, and has traded 1 of its 5.
  expect(trades(copy.send(order("C", "c", "sell", 6)))).toMatchObject([
    { qty: 4, buy: { id: "b" }, tradeId: `${first}-2` },
    { qty: 2, buy: { id: "a" } },
  ]);
  expect(copy.orders(`B1.${first}_S1.${second}`)).toMatchObject([{ id: "spread", open: 2 }]);
  expect(copy.send(order("C", "done", "sell", 1))[0].code).toBe("duplicateId");
  expect(copy.send(order("S", "s", "sell", 1))[0].code).toBe("suspended");
});
