import { expect, test } from "vitest";
import { fills, rejects } from "./outcome.ts";
import { auction, CALL_50, listing, NOT_LEGACY } from "./scenario.ts";

const LEGACY = ["legacy" as const];
const limits = { aim: { minQty: 10, maxQty: 100 } };

auction("a legacy class may limit the size", LEGACY, (v) => {
  v.set(limits);
  for (const qty of [9, 101]) rejects("(a)(1)", () => v.cross(qty, "1.05"));
  for (const qty of [10, 100]) {
    v.cross(qty, "1.05");
    v.end();
  }
});

auction("the other rulebooks ignore size limits", NOT_LEGACY, (v) => {
  v.set(limits);
  v.cross(9, "1.05");
  v.cross(101, "1.05");
  expect(v.running()).toEqual([1, 2]);
});

auction("three market makers must quote, in regular hours only", LEGACY, (v) => {
  v.cancel("p0");
  v.sell("p1", 10, "1.60");
  expect(rejects("(a)(4)", () => v.cross(50, "1.05")).ids).toEqual(["ag", "in"]);
  v.phase("global");
  v.cross(50, "1.05");
});

auction("a quote that has traded away no longer counts", LEGACY, (v) => {
  v.offer("p1", 5, "1.09");
  v.buy("a1", 5, "1.09");
  rejects("(a)(4)", () => v.cross(50, "1.05"));
});

auction("legacy auctions never overlap", LEGACY, (v) => {
  v.cross(500, "1.05");
  rejects("(b)", () => v.cross(500, "1.05"));
});

auction("an auto-match with no stop starts at the NBO, or one increment inside", LEGACY, (v) => {
  for (const [qty, limit] of [[50], [49], [50, "1.06"]] as const) {
    v.cross(qty, undefined, { autoMatch: true, limit });
    v.end();
  }
  expect(v.all("auctionTerms").map((terms) => v.price(terms.stop))).toEqual(["1.10", "1.09", "1.06"]);
});

auction("only an auto-match as principal may leave out the stop", LEGACY, (v) => {
  rejects("(b)(1)(A)", () => v.cross(50, undefined));
  rejects("(b)(1)(A)", () => v.cross(50, undefined, { autoMatch: true, contra: { firm: "X" } }));
});

auction("a legacy stop may join any bid but a customer's", LEGACY, (v) => {
  rejects("stopThrough", () => v.cross(50, "0.99"));
  v.buy("c1", 5, "1.04");
  rejects("(b)(3)(B)", () => v.cross(50, "1.04"));
  v.buy("a1", 5, "1.05");
  v.cross(50, "1.05", { capacity: "firm" });
});

auction("a legacy response needs an appointed market maker", LEGACY, (v) => {
  v.cross(50, "1.08");
  rejects("(b)(1)(D)", () => v.respond("a1", 10, "1.05", { capacity: "marketMaker" }));
  rejects("(b)(1)(D)", () => v.respond("q1", 10, "1.05", { capacity: "firm" }));
  v.respond("q2", 10, "1.05");
});

auction("an agent responds only for its order at the top, up to its size", LEGACY, (v) => {
  v.sell("a1", 20, "1.09");
  v.sell("a2", 20, "1.10");
  v.buy("a3", 20, "1.01");
  v.sell("b1", 20, "1.09");
  v.cross(50, "1.08");
  for (const represents of ["a2", "a3", "b1"]) {
    rejects("(b)(1)(E)", () => v.respond(`a-${represents}`, 20, "1.07", { represents }));
  }
  rejects("(b)(1)(E)", () => v.respond("a4", 21, "1.07", { represents: "a1" }));
  v.respond("a5", 15, "1.07", { represents: "a1" });
  expect(fills(v.end())).toContain("a5 15@1.07");
  expect(v.open()).toContain("a1 5");
});

auction("a represented order's size is never counted twice", LEGACY, (v) => {
  v.sell("a1", 20, "1.08");
  v.cross(50, "1.08", { lastPriority: true });
  v.respond("a2", 15, "1.07", { represents: "a1" });
  expect(fills(v.end())).toEqual(["a2 15@1.07", "a1 5@1.08", "in 30@1.08"]);
});

auction("an agent's response goes with the order that it represents", LEGACY, (v) => {
  v.sell("a1", 20, "1.09");
  v.cross(50, "1.08", { lastPriority: true });
  v.respond("a2", 20, "1.07", { represents: "a1" });
  v.cancel("a1");
  expect(fills(v.end())).toEqual(["in 50@1.08"]);
});

auction("a legacy response above the order's size is rejected", LEGACY, (v) => {
  v.cross(50, "1.08");
  rejects("(b)(1)(H)", () => v.respond("m1", 51, "1.05"));
  v.respond("m2", 50, "1.05");
});

auction("a firm's legacy responses at one price may not add up past the order", LEGACY, (v) => {
  v.cross(50, "1.08");
  v.respond("m1", 30, "1.05");
  expect(rejects("(b)(1)(H)", () => v.respond("m2", 21, "1.05")).message).toContain("with the 30 of your other");
  v.respond("m3", 20, "1.05");
  v.respond("m4", 50, "1.06");
  v.respond("n1", 50, "1.05");
  v.cancel("m1");
  v.respond("m5", 30, "1.05");
});

auction("a rejection that 6.74A does not state cites no paragraph", LEGACY, (v) => {
  v.buy("a1", 5, "1.04");
  rejects("stopSameSide", () => v.cross(50, "1.03"));
  v.away("1.12", "1.10");
  rejects("crossedNbbo", () => v.cross(50, "1.08"));
});

auction("a rejection of a derived stop says that it was derived", LEGACY, (v) => {
  v.buy("c1", 5, "1.09");
  expect(rejects("(b)(3)(B)", () => v.cross(10, undefined, { autoMatch: true })).message).toContain("was derived");
  expect(rejects("(b)(3)(B)", () => v.cross(10, "1.09", { autoMatch: true })).message).not.toContain("derived");
});

auction("a legacy response can be cancelled but not changed", LEGACY, (v) => {
  v.cross(50, "1.08");
  v.respond("m1", 50, "1.05");
  rejects("(b)(1)(I)", () => v.modify("m1", { qty: 10 }));
  expect(v.cancel("m1")).toEqual(["m1 cancelled 50 requested"]);
});

auction("a retained Agency Order becomes a day order at its limit", LEGACY, (v) => {
  v.cancel("p0");
  v.sell("a1", 20, "1.06");
  const refused = rejects("(a)(4)", () => v.cross(50, "1.05", { retain: true, limit: "1.07" }));
  expect(refused.ids).toEqual(["in"]);
  expect(refused.lines).toEqual(["a1 20@1.06 proRata"]);
  expect(v.cancel("ag")).toEqual(["ag cancelled 30 requested"]);
});

auction("with no limit a retained order is a market order", LEGACY, (v) => {
  v.sell("a1", 20, "1.09");
  const refused = rejects("(a)(2)", () => v.cross(50, "1.10", { retain: true }));
  expect(fills(refused.lines)).toEqual(["a1 20@1.09"]);
  expect(v.open()).not.toContain("ag 30");
});

auction("a retained order off the book's increment is rejected, auction or not", LEGACY, (v) => {
  v.set({ increment: "standard" });
  expect(rejects(".09", () => v.cross(50, "1.07", { retain: true, limit: "1.07" })).ids).toEqual(["ag", "in"]);
  v.cross(50, "1.07", { retain: true, limit: "1.10" });
  expect(v.running()).toEqual([1]);
});

auction("a retained Post Only order never takes", LEGACY, (v) => {
  v.sell("a1", 20, "1.06");
  const refused = rejects("postOnlyCross", () => v.cross(50, "1.05", { retain: true, postOnly: true, limit: "1.07" }));
  expect(refused.lines).toEqual([]);
});

test("a stop that comes from the market is never zero or less", () => {
  for (const offer of ["0.01", "0.05"]) {
    const v = listing(CALL_50, [CALL_50], "legacy");
    v.set({ aim: { increment: "0.05" } });
    for (const id of ["m1", "n1", "p1"]) v.offer(id, 10, offer);
    expect(rejects("(b)(1)(A)", () => v.cross(10, undefined, { autoMatch: true })).message).toContain("to derive one");
  }
});
