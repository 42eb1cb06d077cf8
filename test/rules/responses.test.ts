import { expect } from "vitest";
import { fills, rejects } from "./outcome.ts";
import { AIM, ALL, auction, NOT_LEGACY } from "./scenario.ts";

const under = (aim: string, bam: string) => ({ cboe: aim, edgx: aim, bam });
const lastPriority = { lastPriority: true };

auction("on Cboe anyone may respond, the initiator too", ["cboe"], (v) => {
  v.cross(50, "1.08");
  v.respond("i1", 20, "1.06");
  v.respond("a1", 30, "1.07");
  expect(fills(v.end())).toEqual(["i1 20@1.06", "a1 30@1.07"]);
});

auction("on EDGX anyone but the initiator may respond", { edgx: "(c)(5)", bam: "(b)(1)(E)" }, (v, cites) => {
  v.cross(50, "1.08");
  rejects(cites, () => v.respond("i1", 20, "1.06"));
  v.respond("a1", 50, "1.07");
});

auction("a response counts only in the auction that it names", NOT_LEGACY, (v) => {
  v.cross(50, "1.08");
  v.cross(50, "1.08", lastPriority);
  v.respond("m1", 500, "1.05");
  expect(fills(v.end())).toEqual(["m1 50@1.05", "ag2: in2 50@1.08"]);
});

auction("a response at the deadline is late", under("(c)(5)", "(b)(1)(E)"), (v, cites) => {
  v.cross(50, "1.08");
  v.respond("m1", 20, "1.07", { at: 99 });
  rejects(cites, () => v.respond("m2", 20, "1.06", { auction: 2 }));
  const late = rejects(cites, () => v.respond("m3", 20, "1.06", { at: 100 }));
  expect(fills(late.lines)[0]).toBe("m1 20@1.07");
});

auction(
  "a response must be on the auction's increment",
  { ...under("(c)(5)(A)", "(b)(1)(G)"), legacy: "(b)(1)(G)" },
  (v, cites) => {
    v.set({ increment: "standard" });
    v.cross(50, "1.08");
    v.respond("m1", 20, "1.07");
    rejects(cites, () => v.respond("m2", 20, "1.065"));
  },
);

auction(
  "a response follows a Cboe class's auction increment",
  { cboe: "(c)(5)(A)", legacy: "(b)(1)(G)" },
  (v, cites) => {
    v.set({ aim: { increment: "0.05" } });
    v.cross(50, "1.10");
    rejects(cites, () => v.respond("m1", 20, "1.07"));
    v.respond("m2", 20, "1.05");
  },
);

auction("a response on the Agency Order's side is rejected", under("(c)(5)(E)", "(b)(1)(K)"), (v, cites) => {
  v.cross(50, "1.08");
  rejects(cites, () => v.respond("m1", 20, "1.05", { side: "buy" }));
});

auction("a response takes no MTP modifier but Cancel Newest", under("(c)(5)(F)", "(b)(1)(M)"), (v, cites) => {
  v.cross(50, "1.08");
  for (const mtp of ["cancelOldest", "cancelBoth", "cancelSmallest", "decrement"]) {
    rejects(cites, () => v.respond(`m-${mtp}`, 20, "1.05", { mtp }));
  }
  v.respond("m1", 20, "1.05", { mtp: "cancelNewest" });
});

auction("MTP cancels the initiator's response, never the Agency Order", ["cboe"], (v) => {
  v.cross(50, "1.08", { mtp: "cancelBoth" });
  v.respond("i1", 50, "1.05", { mtp: "cancelNewest" });
  v.respond("m1", 50, "1.06", { mtp: "cancelNewest" });
  expect(v.end()).toEqual(["i1 cancelled 50 mtp", "m1 50@1.06 proRata (e)(2)(C)"]);
});

auction("a response may not be IOC or FOK", under("(c)(5)(G)", "(b)(1)(K)"), (v, cites) => {
  v.cross(50, "1.08");
  for (const tif of ["ioc", "fok"]) rejects(cites, () => v.respond(`m-${tif}`, 20, "1.05", { tif }));
});

auction("a response worse than the stop is accepted and never trades", ALL, (v) => {
  v.cross(50, "1.08", lastPriority);
  v.respond("m1", 50, "1.09");
  expect(fills(v.end())).toEqual(["in 50@1.08"]);
});

auction("a customer's response has no customer priority", AIM, (v) => {
  v.cross(50, "1.08");
  v.respond("m1", 50, "1.07");
  v.respond("c1", 50, "1.07");
  expect(v.end()).toEqual(["m1 25@1.07 proRata (e)(2)(C)", "c1 25@1.07 proRata (e)(2)(C)"]);
});

auction("a firm's orders, quotes and responses at one price are capped together", NOT_LEGACY, (v) => {
  v.cross(100, "1.08");
  v.respond("m1", 20, "1.07");
  v.offer("m2", 20, "1.07");
  v.sell("m3", 900, "1.07");
  v.respond("n1", 100, "1.07");
  expect(fills(v.end())).toEqual(["m1 20@1.07", "m2 20@1.07", "m3 10@1.07", "n1 50@1.07"]);
});

auction("the cap is the Agency Order's whole size, afresh at each price", NOT_LEGACY, (v) => {
  v.cross(100, "1.08");
  v.respond("m1", 60, "1.06");
  v.respond("m2", 999, "1.07");
  v.respond("n1", 25, "1.07");
  expect(fills(v.end())).toEqual(["m1 60@1.06", "m2 32@1.07", "n1 8@1.07"]);
});

auction("under pro-rata a firm has the time of its earliest piece", NOT_LEGACY, (v) => {
  v.cross(51, "1.08");
  v.respond("m1", 1, "1.07");
  v.respond("n1", 50, "1.07");
  v.respond("m2", 49, "1.07");
  expect(fills(v.end())).toEqual(["m1 1@1.07", "m2 25@1.07", "n1 25@1.07"]);
});

auction("under price-time each piece keeps its own time", ALL, (v) => {
  v.set({ allocation: "priceTime" });
  v.cross(100, "1.08");
  v.respond("m1", 10, "1.07");
  v.respond("n1", 85, "1.07");
  v.respond("m2", 80, "1.07");
  expect(fills(v.end())).toEqual(["m1 10@1.07", "n1 85@1.07", "m2 5@1.07"]);
});

auction("a changed response keeps its time only when it shrinks", under("(c)(5)(A)", "(b)(1)(G)"), (v, cites) => {
  v.set({ allocation: "priceTime" });
  v.cross(50, "1.08");
  v.respond("a1", 20, "1.06");
  for (const id of ["m1", "n1", "p1", "q1"]) v.respond(id, 20, "1.07");
  v.modify("m1", { qty: 21 });
  rejects(cites, () => v.modify("n1", { price: "1.065" }));
  v.modify("n1", { qty: 5 });
  v.modify("a1", { price: "1.07" });
  v.cancel("p1");
  expect(fills(v.end())).toEqual(["n1 5@1.07", "q1 20@1.07", "m1 21@1.07", "a1 4@1.07"]);
});

auction("a response never trades with the book", NOT_LEGACY, (v) => {
  v.cross(50, "1.08");
  v.respond("m1", 90, "1.05");
  expect(v.buy("a1", 10, "1.06")).toEqual([]);
  expect(fills(v.end())).toEqual(["m1 50@1.06"]);
  expect(v.open()).toEqual(["a1 10"]);
});

auction("what is left of each response is cancelled at the end", ALL, (v) => {
  v.cross(50, "1.08");
  v.respond("m1", 30, "1.06");
  v.respond("n1", 30, "1.07");
  v.respond("p1", 30, "1.08");
  v.end();
  const left = v.all("cancelled").map(({ id, qty, reason }) => `${id} ${qty} ${reason}`);
  expect(left).toEqual(["in 50 auctionEnded", "n1 10 auctionEnded", "p1 30 auctionEnded"]);
});
