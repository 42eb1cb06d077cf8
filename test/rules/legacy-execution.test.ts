import { expect } from "vitest";
import { endings, fills } from "./outcome.ts";
import { auction } from "./scenario.ts";

const LEGACY = ["legacy" as const];
const lastPriority = { lastPriority: true };

auction("legacy: book and responses share a price, customers first", LEGACY, (v) => {
  v.cross(100, "1.08");
  v.sell("c1", 10, "1.08");
  v.offer("q1", 10, "1.06");
  v.respond("m1", 10, "1.06");
  v.respond("n1", 10, "1.08");
  expect(v.end()).toEqual([
    "q1 10@1.06 proRata (b)(3)",
    "m1 10@1.06 proRata (b)(3)",
    "c1 10@1.08 customer (b)(3)(B)",
    "in 50@1.08 initiatorShare (b)(3)(F)",
    "n1 10@1.08 proRata (b)(3)(F)",
    "in 10@1.08 initiatorBalance (b)(3)(F)",
  ]);
});

auction("legacy shares piece by piece, not by firm", LEGACY, (v) => {
  v.cross(60, "1.08");
  v.offer("m1", 60, "1.07");
  for (const id of ["m2", "n1"]) v.respond(id, 60, "1.07");
  expect(fills(v.end())).toEqual(["m1 20@1.07", "m2 20@1.07", "n1 20@1.07"]);
});

auction("a legacy single price gets the class's percentage of the initial order", LEGACY, (v) => {
  v.set({ aim: { initiatorPercent: 30 } });
  v.cross(100, "1.08");
  v.respond("p1", 50, "1.07");
  for (const id of ["m1", "n1"]) v.respond(id, 50, "1.08");
  expect(fills(v.end())).toEqual(["p1 50@1.07", "in 30@1.08", "m1 10@1.08", "n1 10@1.08"]);
});

auction("with no rival a legacy share is the class's percentage", LEGACY, (v) => {
  v.cross(100, "1.08");
  expect(v.end()).toEqual(["in 40@1.08 initiatorShare (b)(3)(F)", "in 60@1.08 initiatorBalance (b)(3)(F)"]);
});

auction("a legacy share is one contract even at 0%", LEGACY, (v) => {
  v.set({ aim: { initiatorPercent: 0 } });
  v.cross(51, "1.08");
  for (const id of ["m1", "n1"]) v.respond(id, 50, "1.08");
  expect(fills(v.end())).toEqual(["in 1@1.08", "m1 25@1.08", "n1 25@1.08"]);
});

auction("a legacy auto-match gets its percentage of the balance", LEGACY, (v) => {
  v.cross(100, "1.08", { autoMatch: true });
  v.respond("m1", 20, "1.05");
  for (const id of ["n1", "n2"]) v.respond(id, 50, "1.06");
  expect(v.end()).toEqual([
    "in 20@1.05 autoMatch (b)(3)(G)",
    "m1 20@1.05 proRata (b)(3)",
    "in 30@1.06 initiatorShare (b)(3)(G)",
    "n1 15@1.06 proRata (b)(3)(G)",
    "n2 15@1.06 proRata (b)(3)(G)",
  ]);
});

auction("with no improvement, unchanged quotes go before capped responses", LEGACY, (v) => {
  v.offer("q1", 30, "1.10");
  v.cross(100, "1.10");
  v.respond("m1", 100, "1.10");
  v.respond("n1", 30, "1.10");
  const lines = v.end();
  expect(fills(lines)).toEqual(["in 40@1.10", "q1 30@1.10", "m1 15@1.10", "n1 15@1.10"]);
  expect(lines[1]).toBe("q1 30@1.10 unchanged (b)(3)(H)");
});

auction("a quote that has grown is no longer unchanged", LEGACY, (v) => {
  v.offer("q1", 30, "1.10");
  v.cross(100, "1.10");
  v.offer("q2", 60, "1.10");
  v.respond("m1", 60, "1.10");
  expect(fills(v.end())).toEqual(["in 40@1.10", "m1 60@1.10"]);
});

auction("responses that can fill a locked customer too fill both at its price", LEGACY, (v) => {
  v.buy("c1", 10, "1.02");
  v.cross(50, "1.08");
  v.respond("m1", 50, "1.02");
  v.respond("n1", 10, "1.01");
  const lines = v.end();
  expect(fills(lines)).toEqual(["m1 42@1.02", "n1 8@1.02", "c1: m1 8@1.02", "c1: n1 2@1.02"]);
  expect(lines.at(-1)).toBe("c1: n1 2@1.02 lockedCustomer (b)(3)(I)");
});

auction("one contract short, they trade an increment higher, then with the customer", LEGACY, (v) => {
  v.buy("c1", 10, "1.02");
  v.cross(50, "1.08");
  v.respond("m1", 50, "1.02");
  v.respond("n1", 9, "1.02");
  expect(fills(v.end())).toEqual(["m1 42@1.03", "n1 8@1.03", "c1: m1 8@1.02", "c1: n1 1@1.02"]);
  expect(v.open()).toContain("c1 1");
});

auction("a buy that reaches a response or the stop ends a legacy auction", LEGACY, (v) => {
  v.cross(50, "1.08");
  expect(v.buy("a1", 5, "1.07", { tif: "ioc" })).toEqual(["a1 cancelled 5 unfilled"]);
  expect(endings(v.buy("a2", 5, "1.08", { tif: "ioc" }))).toEqual(["auction 1 ended by order (b)(2)(B)"]);
  v.cross(50, "1.08");
  v.respond("m1", 50, "1.05", { auction: 2 });
  expect(v.buy("a3", 5, "1.04")).toEqual([]);
  expect(endings(v.buy("a4", 5, "1.05"))).toEqual(["auction 2 ended by order (b)(2)(B)"]);
});

auction("a marketable sell trades midway between best response and NBB", LEGACY, (v) => {
  v.buy("b1", 10, "1.00");
  v.cross(50, "1.08");
  v.respond("m1", 50, "1.07");
  expect(v.sell("a1", 20, "1.00")).toEqual([
    "a1 20@1.03 midpoint (b)(3)(D)",
    "m1 30@1.07 proRata (b)(3)",
    "auction 1 ended by order (b)(2)(B)",
  ]);
});

auction("what the Agency Order cannot take of that sell goes on to the book", LEGACY, (v) => {
  v.buy("b1", 10, "1.00");
  v.cross(50, "1.08");
  expect(fills(v.sell("a1", 55))).toEqual(["a1 50@1.04", "b1 5@1.00"]);
});

auction("a sell that beats the best response trades midway to its own limit", LEGACY, (v) => {
  v.cross(50, "1.08");
  v.respond("m1", 10, "1.06");
  v.respond("n1", 10, "1.08");
  expect(v.sell("a1", 10, "1.07")).toEqual([]);
  expect(v.sell("a2", 10, "1.06")).toEqual([]);
  expect(v.sell("b1", 50, "1.03")).toEqual(["b1 50@1.04 midpoint (b)(3)(E)", "auction 1 ended by order (b)(2)(C)"]);
});

auction("with no response the stop stands in for one", LEGACY, (v) => {
  v.cross(50, "1.08", lastPriority);
  expect(v.sell("a1", 10, "1.08")).toEqual([]);
  expect(fills(v.sell("b1", 20, "1.04"))).toEqual(["b1 20@1.06", "a1 10@1.08", "in 20@1.08"]);
});

auction("a market sell ends nothing while the away bid beats ours", LEGACY, (v) => {
  v.away("1.02", "1.10");
  v.cross(50, "1.08");
  expect(endings(v.sell("a1", 10))).toEqual([]);
});

auction("a midpoint keeps off a customer's bid", LEGACY, (v) => {
  v.buy("c1", 10, "1.04");
  v.cross(50, "1.05");
  expect(fills(v.sell("a1", 50, "1.04"))).toEqual(["a1 50@1.05"]);
});

auction("leftover responses fill the buy that ended it, up to its limit", LEGACY, (v) => {
  v.cross(50, "1.08");
  v.respond("m1", 40, "1.04");
  v.respond("n1", 20, "1.05");
  v.respond("p1", 20, "1.07");
  const lines = v.buy("a1", 30, "1.06");
  expect(fills(lines)).toEqual(["m1 40@1.04", "n1 10@1.05", "a1: n1 10@1.05"]);
  expect(lines).toContain("a1: n1 10@1.05 leftover (b)(3)(K)");
  expect(v.open()).toContain("a1 20");
});

for (const [kind, whole] of Object.entries({ "a fill-or-kill": { tif: "fok" }, "an AON": { aon: true } })) {
  auction(`${kind} buy counts leftover responses and the book together`, LEGACY, (v) => {
    v.sell("b1", 10, "1.09");
    v.cross(50, "1.08");
    v.respond("m1", 50, "1.04");
    v.respond("n1", 20, "1.06");
    expect(fills(v.buy("a1", 30, "1.09", whole))).toEqual(["m1 50@1.04", "a1: n1 20@1.06", "b1 10@1.09"]);
  });

  auction(`${kind} buy takes no leftovers if MTP would then cut it`, LEGACY, (v) => {
    v.sell("a1", 30, "1.08", { mtp: "cancelNewest" });
    v.cross(50, "1.08");
    v.respond("m1", 50, "1.04");
    v.respond("n1", 10, "1.05");
    v.respond("p1", 20, "1.08");
    expect(fills(v.buy("a2", 30, "1.08", { ...whole, mtp: "cancelNewest" }))).toEqual(["m1 50@1.04"]);
  });
}

auction("an order that must fill whole counts an agent's response and its booked order once", LEGACY, (v) => {
  v.sell("b1", 20, "1.09");
  v.cross(50, "1.08");
  v.respond("m1", 50, "1.04");
  v.respond("b2", 20, "1.05", { capacity: "firm", represents: "b1" });
  expect(fills(v.buy("a1", 30, "1.09", { tif: "fok" }))).toEqual(["m1 50@1.04"]);
});

auction("a quote ends a legacy auction only by locking another's quote", LEGACY, (v) => {
  v.cross(50, "1.05");
  v.offer("m1", 10, "1.08");
  expect(v.quote("n1", 10, "1.04", "1.09")).toEqual([]);
  expect(v.quote("n2", 10, "1.02", "1.04")).toEqual([]);
  expect(endings(v.quote("p1", 10, "1.04", "1.09"))).toEqual(["auction 1 ended by order (b)(2)(E)"]);
});

auction("a halt ends a legacy auction with trades", LEGACY, (v) => {
  v.cross(50, "1.08");
  v.respond("m1", 50, "1.05");
  expect(v.phase("halted")).toEqual(["m1 50@1.05 proRata (b)(3)", "auction 1 ended by halt (b)(2)(F)"]);
});

auction("the sell that ends a legacy auction never trades through the away bid", LEGACY, (v) => {
  v.cross(50, "1.05", lastPriority);
  v.away("1.07", "1.10");
  expect(fills(v.sell("a1", 20, "1.04"))).toEqual(["in 50@1.05"]);
});

auction("a legacy auto-match takes its balance at the final price", LEGACY, (v) => {
  v.cross(100, "1.08", { autoMatch: true });
  for (const id of ["m1", "n1"]) v.respond(id, 25, "1.05");
  expect(fills(v.end())).toEqual(["in 40@1.05", "m1 25@1.05", "n1 25@1.05", "in 10@1.05"]);
});

auction("the close ends a legacy auction as a halt does", LEGACY, (v) => {
  v.cross(50, "1.08");
  v.respond("m1", 50, "1.05");
  expect(v.phase("closed").slice(0, 2)).toEqual(["m1 50@1.05 proRata (b)(3)", "auction 1 ended by close "]);
});
