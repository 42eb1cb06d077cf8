import { expect } from "vitest";
import { fills, rejects } from "./outcome.ts";
import { AIM, complex } from "./scenario.ts";

complex("C-AIM checks class, size, increment, Post Only and time", AIM, (v, { long }) => {
  expect(rejects("(a)(3)", () => v.cross(50, "2.00", { contra: { qty: 49 } })).ids).toEqual(["ag", "in"]);
  rejects("(a)(4)", () => v.cross(50, "2.005"));
  rejects("(a)(5)", () => v.cross(50, "2.00", { postOnly: true }));
  long.phase("preOpen");
  rejects("(a)(6)", () => v.cross(50, "2.00"));
  long.phase("regular");
  v.set({ aim: { complex: false } });
  rejects("(a)(1)", () => v.cross(50, "2.00"));
  v.set({ aim: { complex: true, increment: "0.05" } });
  v.cross(1, "2.01");
});

complex("a C-AIM contra may be an appointed market maker", AIM, (v) => {
  v.cross(50, "2.00", { contra: { firm: "M", capacity: "marketMaker" } });
  expect(v.running()).toEqual([1]);
});

complex("BAM has no complex auctions", ["bam"], (v) => {
  expect(rejects("(a)", () => v.cross(50, "2.00")).ids).toEqual(["ag", "in"]);
});

complex("with no customers the stop may equal either side of the SBBO, even small", AIM, (v) => {
  rejects("(b)(1)(B)", () => v.cross(10, "1.89"));
  rejects("(b)(3)(B)", () => v.cross(10, "2.11"));
  v.cross(10, "2.10");
  v.cross(50, "1.90", { capacity: "firm" });
});

complex("the stop must beat an SBB that a customer is on", AIM, (v, { long, short }) => {
  long.sell("c1", 1, "3.10");
  v.cross(50, "1.90");
  v.end();
  short.sell("c2", 1, "1.10");
  rejects("(b)(1)(A)", () => v.cross(50, "1.90"));
  v.cross(50, "1.91");
});

complex("the stop must beat the SBO if a customer is at any leg's bid or offer", AIM, (v, { long }) => {
  long.buy("c1", 1, "2.99");
  v.cross(50, "2.10");
  long.buy("c2", 1, "3.00");
  rejects("(b)(3)(A)", () => v.cross(50, "2.10"));
  v.cross(50, "2.09");
});

complex("only a customer's stop may equal a complex bid, and never a customer's", AIM, (v) => {
  v.set({ overlays: [] });
  v.buy("a1", 5, "2.00");
  rejects("(b)(2)(B)", () => v.cross(50, "1.99"));
  rejects("(b)(2)(B)", () => v.cross(50, "2.00", { capacity: "firm" }));
  v.cross(50, "2.00");
  v.buy("c1", 5, "2.00");
  rejects("(b)(2)(A)", () => v.cross(50, "2.00"));
  v.cross(50, "2.01");
});

complex("a complex stop keeps to its limit and to one mode", AIM, (v) => {
  rejects("(b)", () => v.cross(50, "2.01", { limit: "2.00" }));
  rejects("(e)(4)", () => v.cross(50, "2.00", { autoMatch: true, lastPriority: true }));
  rejects("(b)(4)", () => v.cross(50, undefined, { autoMatch: true }));
});

complex("a small C-AIM overlaps no other in its strategy, but may a leg's AIM", AIM, (v, { long }) => {
  long.cross(10, "3.05");
  v.cross(49, "2.00");
  rejects("(c)(1)(A)", () => v.cross(49, "2.00"));
  v.cross(50, "2.00");
  expect([long.running(), v.running()]).toEqual([[1], [1, 2]]);
});

complex("a C-AIM cross can be neither changed nor cancelled", AIM, (v) => {
  v.cross(50, "2.00");
  rejects("(c)(4)", () => v.cancel("ag"));
  rejects("(c)(4)", () => v.modify("in", { price: "1.99" }));
});

complex("C-AIM refuses a response for its sender, increment, side, MTP or IOC", AIM, (v) => {
  v.cross(50, "2.05");
  rejects("(c)(5)", () => v.respond("i1", 5, "2.00"));
  rejects("(c)(5)", () => v.respond("m0", 5, "2.00", { auction: 2 }));
  rejects("(c)(5)(A)", () => v.respond("m1", 5, "2.005"));
  rejects("(c)(5)(E)", () => v.respond("m2", 5, "2.00", { side: "buy" }));
  rejects("(c)(5)(F)", () => v.respond("m3", 5, "2.00", { mtp: "cancelOldest" }));
  rejects("(c)(5)(G)", () => v.respond("m4", 5, "2.00", { tif: "ioc" }));
  v.respond("m5", 5, "2.00", { mtp: "cancelNewest" });
});

complex("a C-AIM response can be changed or cancelled, and dies with its auction", AIM, (v) => {
  v.cross(50, "2.05");
  v.respond("m1", 50, "2.00");
  v.respond("n1", 20, "2.04");
  v.cancel("m1");
  v.modify("n1", { price: "2.03", qty: 60 });
  expect(fills(v.end())).toEqual(["n1 50@2.03"]);
  expect(v.open()).toEqual([]);
});

complex("two customers cross a strategy at once, within the SBBO", AIM, (v) => {
  expect(v.pair(10, "2.10")).toEqual(["in 10@2.10 customerCross (f)"]);
  rejects("(f)(1)", () => v.pair(10, "2.11"));
  rejects("(f)(1)", () => v.pair(10, "1.89"));
});

complex("a customer in any leg closes both sides of the SBBO to a customer cross", AIM, (v, { long }) => {
  long.buy("c1", 1, "3.00");
  for (const price of ["1.90", "2.10"]) rejects("(f)(1)", () => v.pair(10, price));
  expect(fills(v.pair(10, "2.09"))).toEqual(["ag3: in3 10@2.09"]);
});

complex("a customer cross stays within the complex book, and off its customers", AIM, (v) => {
  v.buy("a1", 5, "1.98");
  v.sell("c1", 5, "2.02");
  rejects("(f)(2)", () => v.pair(10, "1.97"));
  rejects("(f)(2)", () => v.pair(10, "2.03"));
  rejects("(f)(2)", () => v.pair(10, "2.02"));
  expect(fills(v.pair(10, "1.98"))).toEqual(["ag4: in4 10@1.98"]);
});

complex("legacy complex AIM reads the SBBO as the NBBO, and wants three quoters a leg", ["legacy"], (v, { short }) => {
  rejects("(a)(3)", () => v.cross(49, "2.10"));
  rejects("(a)(2)", () => v.cross(50, "2.11"));
  short.cancel("p0");
  v.cross(50, "2.10");
  v.end();
  short.cancel("n0");
  rejects("(a)(4)", () => v.cross(50, "2.10"));
});

complex("legacy complex AIM allocates as in a series", ["legacy"], (v) => {
  v.set({ allocation: "priceTime" });
  v.cross(100, "2.05");
  v.respond("p1", 50, "2.00");
  for (const id of ["m1", "n1"]) v.respond(id, 50, "2.05");
  expect(v.end()).toEqual([
    "p1 50@2.00 priceTime (b)(3)",
    "in 40@2.05 initiatorShare (b)(3)(F)",
    "m1 10@2.05 priceTime (b)(3)(F)",
  ]);
});

complex("a legacy complex customer cross heeds our legs, not the away market", ["legacy"], (v, { long }) => {
  long.away("3.00", "3.02");
  expect(fills(v.pair(10, "2.10"))).toEqual(["in 10@2.10"]);
  rejects(".08", () => v.pair(10, "2.11"));
});

complex("a legacy complex customer cross avoids only the side that a customer is on", ["legacy"], (v, { long }) => {
  long.sell("c1", 1, "3.10");
  rejects(".08", () => v.pair(10, "2.10"));
  expect(fills(v.pair(10, "1.90"))).toEqual(["ag2: in2 10@1.90"]);
});
