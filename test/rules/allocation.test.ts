import { expect, test } from "vitest";
import { fills } from "./outcome.ts";
import { book, CALL_50, listing } from "./scenario.ts";

book("price-time fills the best price first, then the earliest order", (v) => {
  v.set({ allocation: "priceTime" });
  v.sell("a1", 5, "1.06");
  v.sell("b1", 5, "1.05");
  v.sell("e1", 50, "1.05");
  expect(v.buy("t1", 57, "1.07")).toEqual(["b1 5@1.05 priceTime", "e1 50@1.05 priceTime", "a1 2@1.06 priceTime"]);
});

book("nobody is given more than their size", (v) => {
  v.sell("a1", 1, "1.05");
  v.offer("m1", 2, "1.05");
  expect(fills(v.buy("t1", 100, "1.05"))).toEqual(["a1 1@1.05", "m1 2@1.05"]);
  expect(v.open()).toEqual(["t1 97"]);
});

book("pro-rata rounds each share to the nearest contract", (v) => {
  v.sell("a1", 10, "1.05");
  v.sell("b1", 20, "1.05");
  v.sell("e1", 70, "1.05");
  // 0.9, 1.8 and 6.3
  expect(v.buy("t1", 9, "1.05")).toEqual(["a1 1@1.05 proRata", "b1 2@1.05 proRata", "e1 6@1.05 proRata"]);
});

book("of two halves, the larger order's rounds up", (v) => {
  v.sell("a1", 10, "1.05");
  v.sell("b1", 30, "1.05");
  expect(fills(v.buy("t1", 2, "1.05"))).toEqual(["b1 2@1.05"]);
});

book("a leftover contract skips an order whose share is exact", (v) => {
  v.sell("a1", 40, "1.05");
  for (const id of ["b1", "e1", "f1", "g1"]) v.sell(id, 10, "1.05");
  expect(fills(v.buy("t1", 2, "1.05"))).toEqual(["a1 1@1.05", "b1 1@1.05"]);
});

book("the book shares among orders, not firms", (v) => {
  for (const id of ["a1", "a2", "b1"]) v.sell(id, 10, "1.05");
  expect(fills(v.buy("t1", 2, "1.05"))).toEqual(["a1 1@1.05", "a2 1@1.05"]);
});

book("customers go first by time, whatever their size", (v) => {
  v.sell("a1", 50, "1.05");
  v.sell("c1", 4, "1.05");
  v.sell("c2", 6, "1.05");
  expect(v.buy("t1", 12, "1.05")).toEqual(["c1 4@1.05 customer", "c2 6@1.05 customer", "a1 2@1.05 proRata"]);
});

book("a customer has no priority over a better price", (v) => {
  v.sell("c1", 10, "1.06");
  v.sell("a1", 10, "1.05");
  expect(fills(v.buy("t1", 10, "1.06"))).toEqual(["a1 10@1.05"]);
});

book("without the overlay a customer shares like anyone else", (v) => {
  v.set({ overlays: [] });
  v.sell("a1", 10, "1.05");
  v.sell("c1", 10, "1.05");
  expect(v.buy("t1", 10, "1.05")).toEqual(["a1 5@1.05 proRata", "c1 5@1.05 proRata"]);
});

test("no entitlement may come before customers, or without them", () => {
  for (const overlay of ["pmm", "dpm", "lmm", "smallOrder"]) {
    expect(() => listing().set({ overlays: [overlay, "customer"] })).toThrow("5.32(a)(2)");
    expect(() => listing().set({ overlays: [overlay] })).toThrow("5.32(a)(2)");
  }
});

test("each class allocates by its own settings", () => {
  const v = listing();
  const other = "ABC270115C00050000";
  v.raw({ type: "class", name: "ABC", allocation: "priceTime" });
  v.raw({ type: "list", symbols: [other] });
  for (const symbol of [CALL_50, other]) for (const id of ["a1", "b1"]) v.sell(id, 10, "1.05", { symbol });
  expect(fills(v.buy("t1", 10, "1.05"))).toEqual(["a1 5@1.05", "b1 5@1.05"]);
  expect(fills(v.buy("t1", 10, "1.05", { symbol: other }))).toEqual(["a1 10@1.05"]);
});

test("a book trade cites the allocation rule of its own exchange", () => {
  const cboe = ["5.32(a)(2)(A)", "5.32(a)(2)(B)", "5.32(a)(1)(B)", "5.32(a)(2)(C)", "5.32(a)(1)(A)"];
  const edgx = ["21.8(d)(1)", "21.8", "21.8(c)", "21.8", "21.8(c)"];
  for (const [name, cites] of [
    ["cboe", cboe],
    ["legacy", cboe],
    ["edgx", edgx],
    ["bam", edgx],
  ] as const) {
    const v = listing(CALL_50, [CALL_50], name);
    v.set({ overlays: ["customer", "smallOrder", "dpm"] });
    v.sell("a1", 900, "1.05");
    v.offer("d1", 100, "1.05");
    v.sell("c1", 1, "1.05");
    v.buy("t1", 11, "1.05");
    v.buy("t2", 1, "1.05");
    v.set({ overlays: [], allocation: "priceTime" });
    v.buy("t3", 1, "1.05");
    expect(v.all("trade").map((trade) => trade.rule)).toEqual(cites);
  }
});
