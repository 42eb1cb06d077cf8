import { expect } from "vitest";
import { fills } from "./outcome.ts";
import { AIM, ALL, auction, NOT_LEGACY } from "./scenario.ts";

const priorityOrders = { aim: { priorityOrders: true } };
const aon = { aon: true };

auction("at the stop: customers, the share, Priority Orders, the rest, the initiator", AIM, (v) => {
  v.set(priorityOrders);
  v.offer("m1", 10, "1.08");
  v.cross(100, "1.08");
  v.respond("n1", 20, "1.08");
  v.sell("c1", 4, "1.08");
  v.sell("c2", 6, "1.08");
  expect(v.end()).toEqual([
    "c1 4@1.08 customer (e)(1)(A)",
    "c2 6@1.08 customer (e)(1)(A)",
    "in 36@1.08 initiatorShare (e)(1)(B)",
    "m1 10@1.08 priorityOrder (e)(1)(C)",
    "n1 20@1.08 proRata (e)(1)(D)",
    "in 24@1.08 initiatorBalance (e)(1)(E)",
  ]);
});

auction("customers come first in an auction even without the overlay", ALL, (v) => {
  v.set({ overlays: [] });
  v.sell("a1", 50, "1.08");
  v.sell("c1", 50, "1.08");
  v.cross(50, "1.08");
  expect(fills(v.end())).toEqual(["c1 50@1.08"]);
});

auction("the share is rounded down", ALL, (v) => {
  v.cross(7, "1.08");
  v.respond("m1", 7, "1.08");
  v.respond("n1", 7, "1.08");
  expect(fills(v.end())).toEqual(["in 2@1.08", "m1 3@1.08", "n1 2@1.08"]);
});

auction("the initiator gets the one contract that customers leave", AIM, (v) => {
  v.cross(10, "1.08");
  v.respond("m1", 10, "1.08");
  v.sell("c1", 9, "1.08");
  expect(v.end()).toEqual(["c1 9@1.08 customer (e)(1)(A)", "in 1@1.08 initiatorShare (e)(1)(B)"]);
});

auction("only other firms' displayed non-customer interest at the price makes rivals", AIM, (v) => {
  v.cross(112, "1.08");
  v.respond("n1", 10, "1.07");
  v.respond("p1", 10, "1.09");
  v.sell("c1", 2, "1.08");
  v.sell("a1", 200, "1.08", aon);
  v.sell("i1", 10, "1.08");
  v.respond("m1", 10, "1.08");
  v.offer("m2", 10, "1.08");
  expect(v.end()).toContain("in 50@1.08 initiatorShare (e)(1)(B)");
});

auction("no entitlement applies in an auction", ALL, (v) => {
  v.set({ overlays: ["customer", "smallOrder", "dpm"] });
  v.cross(5, "1.08");
  v.respond("m1", 5, "1.07");
  v.respond("n1", 5, "1.07");
  v.offer("d1", 2, "1.07");
  expect(fills(v.end())).toEqual(["m1 2@1.07", "n1 2@1.07", "d1 1@1.07"]);
});

auction("at the stop reserve size comes before the initiator's balance, and AON never", AIM, (v) => {
  v.cross(100, "1.08");
  v.sell("c1", 5, "1.08", aon);
  v.sell("a1", 30, "1.08", { display: 10 });
  expect(v.end()).toEqual([
    "in 50@1.08 initiatorShare (e)(1)(B)",
    "a1 10@1.08 proRata (e)(1)(D)",
    "a1 20@1.08 reserve (e)(1)(D)",
    "in 20@1.08 initiatorBalance (e)(1)(E)",
  ]);
});

auction("at a better price: customers, Priority Orders, the rest, reserve size", AIM, (v) => {
  v.set(priorityOrders);
  v.offer("m1", 5, "1.10");
  v.cross(50, "1.08");
  v.sell("a1", 50, "1.05", { display: 10 });
  v.sell("c1", 15, "1.05", { display: 5 });
  v.respond("m2", 5, "1.05");
  expect(v.end()).toEqual([
    "c1 5@1.05 customer (e)(2)(A)",
    "m2 5@1.05 priorityOrder (e)(2)(B)",
    "a1 10@1.05 proRata (e)(2)(C)",
    "c1 10@1.05 reserve (e)(2)(D)",
    "a1 20@1.05 reserve (e)(2)(D)",
  ]);
  expect(v.offers()).toEqual(["10@1.05", "5@1.10"]);
});

auction("at a better price AON orders that fit come last, customers first", ["cboe"], (v) => {
  v.cross(50, "1.08");
  v.sell("a1", 25, "1.05", aon);
  v.sell("b1", 20, "1.05", aon);
  v.sell("c1", 20, "1.05", aon);
  v.respond("m1", 10, "1.05");
  expect(v.end()).toEqual(["m1 10@1.05 proRata (e)(2)(C)", "c1 20@1.05 aon (e)(2)(E)", "b1 20@1.05 aon (e)(2)(E)"]);
});

auction("the other rulebooks give AON orders nothing", ["edgx", "bam", "legacy"], (v) => {
  v.sell("a1", 50, "1.05", aon);
  v.cross(50, "1.08", { lastPriority: true });
  expect(fills(v.end())).toEqual(["in 50@1.08"]);
});

auction("a single-price initiator takes no part in a better final price", ALL, (v) => {
  v.cross(50, "1.08");
  v.respond("m1", 50, "1.07");
  expect(fills(v.end())).toEqual(["m1 50@1.07"]);
});

auction("auto-match equals all other size, customers and reserve included", AIM, (v) => {
  v.cross(100, "1.08", { autoMatch: true });
  v.respond("m1", 10, "1.05");
  v.sell("c1", 5, "1.05");
  v.sell("a1", 10, "1.05", { display: 5 });
  expect(v.end()).toEqual([
    "in 25@1.05 autoMatch (e)(3)",
    "c1 5@1.05 customer (e)(2)(A)",
    "m1 10@1.05 proRata (e)(2)(C)",
    "a1 5@1.05 proRata (e)(2)(C)",
    "a1 5@1.05 reserve (e)(2)(D)",
    "in 25@1.08 initiatorShare (e)(1)(B)",
    "in 25@1.08 initiatorBalance (e)(1)(E)",
  ]);
});

auction("auto-match does not match an AON order", ["cboe"], (v) => {
  v.cross(50, "1.08", { autoMatch: true });
  v.respond("m1", 10, "1.05");
  v.sell("a1", 30, "1.05", aon);
  expect(fills(v.end())).toEqual(["in 10@1.05", "m1 10@1.05", "a1 30@1.05"]);
});

auction("a price is final once twice its size covers the balance", AIM, (v) => {
  v.cross(100, "1.08", { autoMatch: true });
  v.respond("m1", 25, "1.05");
  v.respond("n1", 25, "1.05");
  expect(v.end()).toEqual([
    "in 40@1.05 initiatorShare (e)(1)(B)",
    "m1 25@1.05 proRata (e)(1)(D)",
    "n1 25@1.05 proRata (e)(1)(D)",
    "in 10@1.05 initiatorBalance (e)(1)(E)",
  ]);
});

auction("one contract short of final, a price is matched in full", NOT_LEGACY, (v) => {
  v.cross(101, "1.08", { autoMatch: true });
  v.respond("m1", 25, "1.05");
  v.respond("n1", 25, "1.05");
  expect(fills(v.end())).toEqual(["in 50@1.05", "m1 25@1.05", "n1 25@1.05", "in 1@1.08"]);
});

auction("auto-match reaches its limit and no further", ALL, (v) => {
  v.cross(51, "1.08", { autoMatch: true, autoMatchLimit: "1.06" });
  v.respond("m1", 30, "1.05");
  v.respond("n1", 10, "1.06");
  expect(fills(v.end())).toEqual(["m1 30@1.05", "in 10@1.06", "n1 10@1.06", "in 1@1.08"]);
});

auction(
  "last priority leaves the initiator only what nobody else takes",
  { cboe: "(e)(5)", edgx: "(e)(5)", bam: "(b)(1)(B)(i)", legacy: "(b)(3)(J)" },
  (v, cites) => {
    v.sell("a1", 20, "1.08", { display: 5 });
    v.sell("b1", 5, "1.08", aon);
    v.cross(50, "1.08", { lastPriority: true });
    v.respond("m1", 20, "1.07");
    const lines = v.end();
    expect(fills(lines)).toEqual(["m1 20@1.07", "a1 5@1.08", "a1 15@1.08", "in 10@1.08"]);
    expect(lines.at(-1)).toBe(`in 10@1.08 initiatorBalance ${cites}`);
  },
);

auction("last priority gives up the one contract too", ALL, (v) => {
  v.cross(1, "1.08", { lastPriority: true });
  v.respond("m1", 1, "1.08");
  expect(fills(v.end())).toEqual(["m1 1@1.08"]);
});
