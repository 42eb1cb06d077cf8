import { expect, test } from "vitest";
import { fills, rejects } from "./outcome.ts";
import { AIM, ALL, auction, CALL_50, listing } from "./scenario.ts";

const everywhere = (cites: string) => ({ cboe: cites, edgx: cites });

auction(
  "an ineligible class rejects both orders",
  { ...everywhere("(a)(1)"), bam: "(a)", legacy: "(a)(1)" },
  (v, cites) => {
    v.set({ aim: { eligible: false } });
    expect(rejects(cites, () => v.cross(50, "1.05")).ids).toEqual(["ag", "in"]);
    expect(v.running()).toEqual([]);
  },
);

auction("only a cross starts an auction", ALL, (v) => {
  const { bid, ask } = v.reflect({ bid: "1.01", ask: "1.09" });
  v.raw({ type: "bulkQuote", firm: "Q", quotes: [{ symbol: CALL_50, id: "q1", bid, ask, bidQty: 5, askQty: 5 }] });
  v.buy("c1", 50, "1.02");
  expect(v.running()).toEqual([]);
  v.cross(50, "1.05");
  expect(v.running()).toEqual([1]);
});

auction("one contract is enough for an auction", ALL, (v) => {
  v.cross(1, "1.05");
  expect(fills(v.end())).toEqual(["in 1@1.05"]);
});

auction(
  "the contras must add up to the Agency Order",
  { ...everywhere("(a)(3)"), bam: "(a)(1)", legacy: "(a)" },
  (v, cites) => {
    rejects(cites, () => v.cross(50, "1.05", { contra: { qty: 49 } }));
    rejects(cites, () => v.cross(50, "1.05", { contra: { qty: 51 } }));
  },
);

auction("up to ten contras are filled in the order listed", ["cboe"], (v) => {
  const contras = (name: string, sizes: number[]) => ({
    contras: sizes.map((qty, i) => ({ id: `${name}${i}`, qty, capacity: "firm" })),
  });
  v.cross(100, "1.05", contras("in", [30, 60, 10]));
  expect(rejects("(a)(3)", () => v.cross(55, "1.05", contras("ix", Array(11).fill(5)))).ids).toHaveLength(12);
  v.respond("m1", 20, "1.05");
  expect(fills(v.end())).toEqual(["in0 30@1.05", "in1 20@1.05", "m1 20@1.05", "in1 30@1.05"]);
});

auction(
  "the stop is in whole cents, whatever the book's increment",
  { ...everywhere("(a)(4)"), bam: "(a)(1)", legacy: "(b)(1)(G)" },
  (v, cites) => {
    v.set({ increment: "standard" });
    rejects(cites, () => v.cross(50, "1.055"));
    v.cross(50, "1.07");
  },
);

auction("a Cboe class sets its own auction increment", { cboe: "(a)(4)", legacy: "(b)(1)(G)" }, (v, cites) => {
  v.set({ aim: { increment: "0.05" } });
  rejects(cites, () => v.cross(50, "1.07"));
  v.cross(50, "1.05");
});

auction("the Agency Order's limit must be on the increment too", AIM, (v) => {
  rejects("(a)(4)", () => v.cross(50, "1.05", { limit: "1.055" }));
});

auction("EDGX auctions are in cents whatever the class sets", ["edgx", "bam"], (v) => {
  v.set({ aim: { increment: "0.05" } });
  v.cross(50, "1.07");
  v.respond("m1", 50, "1.06");
  expect(fills(v.end())).toEqual(["m1 50@1.06"]);
});

auction("a cross may not be Post Only", AIM, (v) => {
  rejects("(a)(5)", () => v.cross(50, "1.05", { postOnly: true }));
});

auction("a cross needs an open market", { ...everywhere("(a)(6)"), bam: "(a)(5)" }, (v, cites) => {
  for (const phase of ["preOpen", "halted", "closed"]) {
    v.phase(phase);
    rejects(cites, () => v.cross(50, "1.05"));
  }
  for (const phase of ["global", "curb"]) {
    v.phase(phase);
    v.cross(50, "1.05");
  }
});

auction(
  "a crossed NBBO refuses a cross, and a locked one does not",
  { ...everywhere("(a)(7)"), bam: "(a)(5)" },
  (v, cites) => {
    v.sell("a1", 10, "1.05");
    v.away("1.06", "1.10");
    rejects(cites, () => v.cross(50, "1.05"));
    v.away("1.05", "1.10");
    v.cross(50, "1.05");
  },
);

auction("an ISO or a sweep may start in a crossed market", AIM, (v) => {
  v.away("1.08", "1.06");
  v.cross(50, "1.05", { sweep: "iso" });
  v.cross(50, "1.05", { sweep: "sweep" });
  expect(v.running()).toEqual([1, 2]);
});

auction("BAM refuses even an ISO in a crossed market", ["bam"], (v) => {
  v.away("1.08", "1.06");
  rejects("(a)(5)", () => v.cross(50, "1.05", { sweep: "iso" }));
});

auction(
  "an appointed market maker may not be solicited",
  { cboe: "5.37", edgx: "21.19", bam: "(a)(6)", legacy: ".04" },
  (v, cites) => {
    rejects(cites, () => v.cross(50, "1.05", { contra: { firm: "M", capacity: "marketMaker" } }));
    for (const contra of [
      { firm: "M", capacity: "firm" },
      { firm: "X", capacity: "marketMaker" },
    ]) {
      v.cross(50, "1.05", { contra });
      v.end();
    }
  },
);

const ownMarketMaker = { firm: "M", contra: { capacity: "marketMaker" } };

auction(
  "an appointed initiator may not be its own market-maker contra",
  { cboe: "5.37", edgx: "21.19" },
  (v, cites) => {
    rejects(cites, () => v.cross(50, "1.05", ownMarketMaker));
  },
);

auction("the older rules let an appointed initiator be its own contra", ["bam", "legacy"], (v) => {
  v.cross(50, "1.05", ownMarketMaker);
  expect(v.running()).toEqual([1]);
});

auction(
  "a small auction waits for every other, and a large one for none",
  { ...everywhere("(c)(1)"), bam: "(a)(3)" },
  (v, cites) => {
    v.cross(49, "1.05");
    rejects(cites, () => v.cross(49, "1.05", { side: "sell" }));
    v.wait(50);
    v.cross(50, "1.05");
    v.wait(50);
    expect(v.running()).toEqual([2]);
    rejects(cites, () => v.cross(49, "1.05"));
    v.wait(50);
    v.cross(49, "1.05");
  },
);

auction("a mini class counts 500 contracts as 50", { cboe: "(b)(1)(A)", legacy: "(a)(3)" }, (v, cites) => {
  v.set({ mini: true });
  rejects(cites, () => v.cross(499, "1.10"));
  v.cross(500, "1.10");
});

auction("a mini auction under 500 contracts may not overlap", AIM, (v) => {
  v.set({ mini: true });
  v.cross(500, "1.05");
  rejects("(c)(1)", () => v.cross(499, "1.05"));
});

test("the period is from 100 milliseconds to one second", () => {
  const v = listing();
  for (const periodMs of [99, 1001]) expect(() => v.set({ aim: { periodMs } })).toThrow("aim.periodMs");
  v.set({ aim: { periodMs: 1000 } });
  v.cross(50, "1.05");
  expect(v.wait(999)).toEqual([]);
  expect(v.running()).toEqual([1]);
  v.wait(1);
  expect(v.all("auctionEnded")).toMatchObject([{ at: 1000, reason: "timer" }]);
});

auction(
  "neither order of a cross can be changed or cancelled",
  { ...everywhere("(c)(4)"), bam: "(b)(1)(A)", legacy: "(b)(1)(A)" },
  (v, cites) => {
    v.cross(50, "1.05");
    for (const id of ["ag", "in"]) {
      rejects(cites, () => v.cancel(id));
      rejects(cites, () => v.modify(id, { qty: 10 }));
    }
    expect(v.send("massCancel", { firm: "I" })).toEqual([]);
    expect(v.running()).toEqual([1]);
  },
);
