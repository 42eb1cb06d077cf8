import { describe, expect, test } from "vitest";
import { createEngine } from "../../src/index.ts";
import { redact } from "../../src/protocol/visibility.ts";

const symbol = "XYZ270115C00050000";
const other = "ABC270115C00050000";

function venue(settings = {}) {
  const engine = createEngine();
  engine.send({ type: "class", name: "XYZ", appointments: [{ firm: "K", role: "mm" }], ...settings });
  engine.send({ type: "list", symbols: [symbol] });
  return engine;
}

const order = (firm, id, more = {}) => ({
  ...{ type: "order", symbol, firm, id, side: "buy", qty: 5, price: "0.50", capacity: "firm" },
  ...more,
});
const cross = (id, firms, more = {}) => ({
  ...{ type: "cross", symbol, firm: "I", id, side: "buy", qty: 50 * firms.length, capacity: "customer", stop: "1.05" },
  contras: firms.map((firm) => ({ id: `${id}-${firm}`, qty: 50, capacity: "brokerDealer", firm })),
  ...more,
});
const consent = (firm, ...initiators) => ({ type: "consent", class: "XYZ", firm, initiators });
const outcome = ([first]) => first.code ?? first.type;
const seenBy = (firm, events) => events.flatMap((event) => redact(event, { role: "firm", firm }) ?? []);

describe("consent", () => {
  test.each([
    [false, undefined, "accepted"],
    [false, ["I"], "accepted"],
    [false, ["J"], "contraConsent"],
    [false, [], "contraConsent"],
    [true, undefined, "contraConsent"],
    [true, ["J", "I"], "accepted"],
    [true, ["J"], "contraConsent"],
  ])("with contraConsent %s and K's initiators %j, I's cross with K is %s", (contraConsent, initiators, expected) => {
    const engine = venue({ contraConsent });
    if (initiators) expect(engine.send(consent("K", ...initiators))).toEqual([]);
    expect(outcome(engine.send(cross("x", ["K"])))).toBe(expected);
  });

  test("is not needed for a firm's own contra, is replaced whole, and holds in its class alone", () => {
    const engine = venue({ contraConsent: true });
    engine.send({ type: "class", name: "ABC", contraConsent: true });
    engine.send({ type: "list", symbols: [other] });
    engine.send(consent("K", "I"));
    expect(outcome(engine.send(cross("own", ["I"])))).toBe("accepted");
    expect(outcome(engine.send(cross("abc", ["K"], { symbol: other })))).toBe("contraConsent");
    expect(outcome(engine.send(cross("before", ["K"])))).toBe("accepted");
    engine.send(consent("K", "J"));
    expect(outcome(engine.send(cross("after", ["K"])))).toBe("contraConsent");
    // A contra that has been accepted is firm.
    expect(engine.finish().filter(({ sell }) => sell?.firm === "K")).toMatchObject([{ qty: 25 }, { qty: 25 }]);
  });

  test("is checked before any event reaches a named firm, whatever else is wrong with the cross", () => {
    const engine = venue({ contraConsent: true });
    engine.send(consent("L", "I"));
    engine.send(order("I", "used"));
    for (const sent of [cross("x", ["L", "K"]), cross("used", ["K"]), cross("y", ["K"], { postOnly: true })]) {
      const events = engine.send(sent);
      expect(seenBy("I", events).map(({ type }) => type)).toEqual(Array(1 + sent.contras.length).fill("rejected"));
      expect([seenBy("K", events), seenBy("L", events)]).toEqual([[], []]);
    }
    expect(outcome(engine.send(order("I", "x-K")))).toBe("duplicateId");
  });

  test("that is lacking lets a retained Agency Order go on alone, under 6.74A.09", () => {
    const engine = venue({ contraConsent: true, rulebook: "cboe-legacy" });
    const events = engine.send(cross("x", ["K"], { retain: true, limit: "1.05" }));
    expect(events.slice(0, 3)).toMatchObject([{ id: "x-K", code: "contraConsent" }, { id: "x" }, { type: "booked" }]);
  });
});

test("a named firm sees the terms that bind it, and can tell the contra from its own order of the same id", () => {
  const engine = venue();
  const events = [
    ...engine.send(cross("x", ["K"], { autoMatch: true, autoMatchLimit: "1.02" })),
    ...engine.send(order("K", "x-K", { side: "sell", price: "1.03" })),
    ...engine.finish(),
  ];
  const seen = seenBy("K", events);
  expect(seen[0]).toMatchObject({ kind: "contra", sender: "I", autoMatch: true, autoMatchLimit: "1.02" });
  const own = { firm: "K", id: "x-K" };
  // The contra matches the 5 at 1.03, and takes the other 40 at the stop.
  expect(seen.flatMap(({ qty, sell }) => (sell ? [[qty, sell]] : []))).toEqual([
    [5, { ...own, sender: "I" }],
    [5, own],
    [20, { ...own, sender: "I" }],
    [20, { ...own, sender: "I" }],
  ]);
});

describe("a suspension", () => {
  const quote = (id) => ({ type: "quote", symbol, firm: "K", id, bid: "0.40", bidQty: 5 });
  const response = (id) => ({ ...order("K", id, { side: "sell", price: "1.04" }), type: "response", auction: 1 });

  test("cancels the firm's interest, and rejects all that is new until it is lifted", () => {
    const engine = venue();
    for (const command of [order("K", "o"), order("L", "o"), quote("q"), cross("x", ["I"]), response("r")])
      engine.send(command);
    const cancelled = engine.send({ type: "suspend", target: "K", class: "XYZ" }).filter((event) => event.reason);
    expect(cancelled.map(({ firm, id }) => firm + id).sort()).toEqual(["Ko", "Kq", "Kr"]);
    const sent = (n) => [order("K", `o${n}`), quote(`q${n}`), response(`r${n}`), cross(`x${n}`, ["K"], { firm: "K" })];
    expect(sent(2).map((command) => outcome(engine.send(command)))).toEqual(Array(4).fill("suspended"));
    expect(engine.orders(symbol, "K")).toEqual([]);
    engine.send({ type: "resume", target: "K", class: "XYZ" });
    expect(sent(3).map((command) => outcome(engine.send(command)))).toEqual(Array(4).fill("accepted"));
  });

  test("keeps the firm from being a contra, with the answer that a missing consent gets", () => {
    const [suspended, unwilling] = [venue(), venue()];
    suspended.send({ type: "suspend", target: "K" });
    unwilling.send(consent("K"));
    const events = suspended.send(cross("x", ["K"]));
    expect([outcome(events), events]).toEqual(["contraConsent", unwilling.send(cross("x", ["K"]))]);
  });

  test("with no class holds in every class, later ones too, and can be lifted in one or in all", () => {
    const engine = venue();
    engine.send({ type: "suspend", target: "K" });
    engine.send({ type: "class", name: "ABC" });
    engine.send({ type: "list", symbols: [other] });
    const tried = (id) => [symbol, other].map((each) => outcome(engine.send(order("K", id, { symbol: each }))));
    expect(tried("1")).toEqual(["suspended", "suspended"]);
    engine.send({ type: "resume", target: "K", class: "ABC" });
    expect(tried("2")).toEqual(["suspended", "accepted"]);
    engine.send({ type: "suspend", target: "K", class: "ABC" });
    engine.send({ type: "resume", target: "K" });
    expect(tried("3")).toEqual(["accepted", "accepted"]);
  });

  test("takes the firm's complex order before the loss of its leg quotes could make it trade", () => {
    const engine = venue();
    const short = "XYZ270115C00055000";
    const spread = { symbol: `B1.${symbol}_S1.${short}`, price: "2.30" };
    engine.send({ type: "list", symbols: [short] });
    engine.send({ ...quote("q"), bid: "3.00", ask: "3.20", askQty: 5 });
    engine.send({ ...quote("q"), symbol: short, bid: "1.00", ask: "1.10", askQty: 5 });
    // They cross above the SBO of 2.20, and so wait.
    engine.send(order("A", "a", spread));
    engine.send(order("K", "k", { ...spread, side: "sell" }));
    expect(engine.send({ type: "suspend", target: "K" }).filter(({ type }) => type === "trade")).toEqual([]);
    expect(engine.orders(spread.symbol)).toMatchObject([{ id: "a", open: 5 }]);
  });

  test("in a class that does not exist is an error", () => {
    expect(() => venue().send({ type: "suspend", target: "K", class: "NONE" })).toThrow("there is no class NONE");
  });
});

test("`preferred` is echoed alike whether or not that firm is appointed", () => {
  const echoes = ["K", "L"].map((preferred) => seenBy("A", venue().send(order("A", "a", { preferred })))[0]);
  expect(echoes[0].preferred).toBe("K");
  expect(echoes[1]).toEqual({ ...echoes[0], preferred: "L" });
});

test("a trade's id counts its instrument's trades, and every reader gets the same", () => {
  const engine = venue();
  for (const id of ["a", "b"]) engine.send(order("A", id));
  const events = engine.send(order("B", "c", { side: "sell", qty: 10 }));
  for (const seen of [events, seenBy("A", events), seenBy("Z", events)])
    expect(seen.flatMap(({ tradeId }) => tradeId ?? [])).toEqual([`${symbol}-1`, `${symbol}-2`]);
});
