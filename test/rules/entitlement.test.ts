import { expect } from "vitest";
import { fills } from "./outcome.ts";
import { book } from "./scenario.ts";

const overlays = (...rest: string[]) => ({ overlays: ["customer", ...rest] });

book("a DPM gets 50%, 40% or 30%, rounded down", (v) => {
  v.set(overlays("dpm"));
  v.offer("d1", 100, "1.05");
  v.sell("a1", 310, "1.05");
  expect(v.buy("t1", 19, "1.05")).toEqual(["d1 9@1.05 dpm", "a1 10@1.05 proRata"]);
  v.sell("b1", 300, "1.05");
  expect(fills(v.buy("t2", 19, "1.05"))).toEqual(["d1 7@1.05", "a1 6@1.05", "b1 6@1.05"]);
  v.sell("e1", 294, "1.05");
  expect(fills(v.buy("t3", 19, "1.05"))).toEqual(["d1 5@1.05", "a1 5@1.05", "b1 5@1.05", "e1 4@1.05"]);
});

book("an LMM is entitled as a DPM is", (v) => {
  v.set(overlays("lmm"));
  v.offer("l1", 20, "1.05");
  v.offer("d1", 90, "1.05");
  v.sell("a1", 90, "1.05");
  expect(v.buy("t1", 20, "1.05")).toEqual(["l1 8@1.05 lmm", "d1 6@1.05 proRata", "a1 6@1.05 proRata"]);
});

book("the entitlement is a share of what customers leave", (v) => {
  v.set(overlays("dpm"));
  v.offer("d1", 20, "1.05");
  v.sell("a1", 80, "1.05");
  v.sell("c1", 10, "1.05");
  expect(v.buy("t1", 30, "1.05")).toEqual(["c1 10@1.05 customer", "d1 10@1.05 dpm", "a1 10@1.05 proRata"]);
});

book("only other firms with displayed non-customer size lower the percentage", (v) => {
  v.set(overlays("dpm"));
  v.offer("d1", 100, "1.05");
  for (const id of ["d2", "a1", "a2"]) v.sell(id, 100, "1.05");
  v.sell("b1", 500, "1.05", { aon: true });
  v.sell("e1", 100, "1.06");
  expect(fills(v.buy("t1", 20, "1.05"))).toEqual(["d1 10@1.05", "d2 4@1.05", "a1 3@1.05", "a2 3@1.05"]);
});

book("a DPM's order has no entitlement", (v) => {
  v.set(overlays("dpm"));
  v.sell("d1", 10, "1.05");
  v.sell("a1", 90, "1.05");
  expect(v.buy("t1", 10, "1.05")).toEqual(["d1 1@1.05 proRata", "a1 9@1.05 proRata"]);
});

book("the entitlement stops at the quote's size, and holds at every price reached", (v) => {
  v.set(overlays("dpm"));
  v.sell("b1", 10, "1.04");
  v.offer("d1", 3, "1.05");
  v.sell("a1", 97, "1.05");
  expect(v.buy("t1", 60, "1.05")).toEqual(["b1 10@1.04 proRata", "d1 3@1.05 dpm", "a1 47@1.05 proRata"]);
});

book("an order that MTP cancels does not count as ahead of the quote", (v) => {
  v.set({ allocation: "priceTime", ...overlays("dpm") });
  v.sell("a1", 8, "1.05", { mtp: "cancelNewest" });
  v.offer("d1", 70, "1.05");
  v.sell("b1", 100, "1.05");
  // The quote is first once a1 has gone, so time gives it all 10, which is more than 40%.
  expect(v.buy("a2", 10, "1.05", { mtp: "cancelOldest" })).toEqual(["a1 cancelled 8 mtp", "d1 10@1.05 priceTime"]);
  v.send("cancel", { firm: "D", id: "d1" });
  v.send("modify", { firm: "B", id: "b1", qty: 3 });
  v.sell("a3", 4, "1.05", { mtp: "cancelNewest" });
  v.offer("d2", 70, "1.05");
  // a3 is smaller than the 7 that b1 leaves, and time gives those to the quote.
  const filled = v.buy("a4", 10, "1.05", { mtp: "cancelSmallest" });
  expect(filled).toEqual(["b1 3@1.05 priceTime", "a3 cancelled 4 mtp", "d2 7@1.05 priceTime"]);
});

book("the base algorithm runs alone when it gives the quote as much", (v) => {
  v.set(overlays("dpm"));
  v.sell("a1", 50, "1.05");
  v.offer("d1", 50, "1.05");
  expect(v.buy("t1", 10, "1.05")).toEqual(["a1 5@1.05 proRata", "d1 5@1.05 proRata"]);
  expect(v.buy("t2", 500, "1.05")).toEqual(["a1 45@1.05 proRata", "d1 45@1.05 proRata"]);
});

book("under price-time the quote gets the greater of its place and its percentage", (v) => {
  v.set({ ...overlays("dpm"), allocation: "priceTime" });
  v.sell("a1", 7, "1.05");
  v.offer("d1", 50, "1.05");
  v.sell("a2", 50, "1.05");
  expect(v.buy("t1", 10, "1.05")).toEqual(["d1 5@1.05 dpm", "a1 5@1.05 priceTime"]);
  expect(v.buy("t2", 10, "1.05")).toEqual(["a1 2@1.05 priceTime", "d1 8@1.05 priceTime"]);
});

book("a PMM gets 60% or 40%, to the nearest contract", (v) => {
  v.set(overlays("pmm"));
  v.offer("m1", 50, "1.05");
  v.sell("a1", 104, "1.05");
  expect(v.buy("t1", 11, "1.05", { preferred: "M" })).toEqual(["m1 7@1.05 pmm", "a1 4@1.05 proRata"]);
  v.sell("b1", 100, "1.05");
  v.sell("e1", 100, "1.05");
  const bought = v.buy("t2", 11, "1.05", { preferred: "M" });
  expect(fills(bought)).toEqual(["m1 4@1.05", "a1 3@1.05", "b1 2@1.05", "e1 2@1.05"]);
});

book("a PMM gets one contract at least, but none of a customer's", (v) => {
  v.set(overlays("pmm"));
  for (const id of ["a1", "b1"]) v.sell(id, 100, "1.05");
  v.offer("m1", 10, "1.05");
  v.sell("c1", 3, "1.05");
  expect(v.buy("t1", 2, "1.05", { preferred: "M" })).toEqual(["c1 2@1.05 customer"]);
  expect(v.buy("t2", 2, "1.05", { preferred: "M" })).toEqual(["c1 1@1.05 customer", "m1 1@1.05 pmm"]);
});

book("only the first entitlement in the sequence that applies is used", (v) => {
  v.set(overlays("pmm", "dpm"));
  v.offer("m1", 50, "1.05");
  v.offer("d1", 50, "1.05");
  v.sell("a1", 900, "1.05");
  const first = (id: string, preferred?: string) => v.buy(id, 10, "1.05", { preferred });
  expect(first("t1", "M")).toEqual(["m1 4@1.05 pmm", "a1 6@1.05 proRata"]);
  expect(first("t2", "N")).toEqual(["d1 4@1.05 dpm", "a1 6@1.05 proRata"]);
  v.set(overlays("dpm", "pmm"));
  expect(first("t3", "M")).toEqual(["d1 4@1.05 dpm", "a1 6@1.05 proRata"]);
});

book("a PMM that does better pro-rata still shuts out the DPM", (v) => {
  v.set(overlays("pmm", "dpm"));
  v.offer("m1", 90, "1.05");
  v.offer("d1", 10, "1.05");
  expect(v.buy("t1", 10, "1.05", { preferred: "M" })).toEqual(["m1 9@1.05 proRata", "d1 1@1.05 proRata"]);
});

book("an on-floor holder is entitled only where there is no off-floor one", (v) => {
  const onFloor = { firm: "L", role: "lmm", floor: "on" };
  v.set({ ...overlays("lmm", "dpm"), appointments: [onFloor, { firm: "D", role: "dpm", floor: "off" }] });
  v.offer("l1", 50, "1.05");
  v.sell("a1", 950, "1.05");
  expect(v.buy("t1", 20, "1.05")).toEqual(["l1 1@1.05 proRata", "a1 19@1.05 proRata"]);
  v.set({ appointments: [onFloor] });
  expect(v.buy("t2", 20, "1.05")).toEqual(["l1 10@1.05 lmm", "a1 10@1.05 proRata"]);
});

book("there is no entitlement in global or curb hours", (v) => {
  v.set(overlays("pmm", "dpm", "lmm"));
  for (const id of ["m1", "d1", "l1"]) v.offer(id, 100, "1.05");
  v.sell("a1", 700, "1.05");
  for (const phase of ["global", "curb"]) {
    v.phase(phase);
    const bought = v.buy(`t-${phase}`, 10, "1.05", { preferred: "M" });
    expect(fills(bought)).toEqual(["m1 1@1.05", "d1 1@1.05", "l1 1@1.05", "a1 7@1.05"]);
  }
});

book("a small order goes to the DPM after customers", (v) => {
  v.set(overlays("smallOrder"));
  v.sell("a1", 900, "1.05");
  v.offer("d1", 10, "1.05");
  v.sell("c1", 2, "1.05");
  expect(v.buy("t1", 5, "1.05")).toEqual(["c1 2@1.05 customer", "d1 3@1.05 smallOrder"]);
  expect(v.buy("t2", 6, "1.05")).toEqual(["a1 6@1.05 proRata"]);
});

book("an order is small by its whole size, not by what is left of it", (v) => {
  v.set(overlays("smallOrder"));
  v.sell("b1", 4, "1.04");
  v.sell("a1", 900, "1.05");
  v.offer("d1", 10, "1.05");
  expect(fills(v.buy("t1", 6, "1.05"))).toEqual(["b1 4@1.04", "a1 2@1.05"]);
});

book("an LMM takes small orders up to its size, in curb hours too", (v) => {
  v.set({ ...overlays("smallOrder"), smallOrderQty: 10, appointments: [{ firm: "L", role: "lmm" }] });
  v.phase("curb");
  v.sell("a1", 900, "1.05");
  v.offer("l1", 7, "1.05");
  expect(v.buy("t1", 10, "1.05")).toEqual(["l1 7@1.05 smallOrder", "a1 3@1.05 proRata"]);
});

book("an order that MTP has cut down is no small order", (v) => {
  v.set(overlays("smallOrder"));
  v.offer("d1", 10, "1.05");
  v.sell("b1", 30, "1.05");
  v.sell("a1", 16, "1.05", { mtp: "cancelNewest" });
  expect(fills(v.buy("a2", 20, "1.05", { mtp: "decrement" }))).toEqual(["d1 1@1.05", "b1 3@1.05"]);
});
