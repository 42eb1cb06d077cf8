import { expect } from "vitest";
import { rejects } from "./outcome.ts";
import { AIM, ALL, auction, NOT_LEGACY } from "./scenario.ts";

auction(
  "a small order must beat the NBO by one auction increment",
  { cboe: "(b)(1)(A)", legacy: "(a)(3)" },
  (v, cites) => {
    rejects(cites, () => v.cross(49, "1.10"));
    v.set({ aim: { increment: "0.05" } });
    v.away("1.00", "1.09");
    rejects(cites, () => v.cross(49, "1.05"));
    v.away("1.00", "1.10");
    v.cross(49, "1.05");
  },
);

const large = { cboe: "(b)(1)(B)", edgx: "(b)(1)(B)", bam: "(a)(1)(B)", legacy: "(a)(2)" };

auction("a large order may stop at the NBO, ours or away", large, (v, cites) => {
  rejects(cites, () => v.cross(50, "1.11"));
  v.sell("a1", 1, "1.08");
  v.sell("b1", 60, "1.07", { aon: true });
  rejects(cites, () => v.cross(50, "1.09"));
  v.cross(50, "1.08");
});

auction("the limit always binds the stop", large, (v, cites) => {
  rejects(cites, () => v.cross(50, "1.06", { limit: "1.05" }));
  v.cross(50, "1.05", { limit: "1.05" });
});

auction("a small order need not beat its own limit", ALL, (v) => {
  v.cross(10, "1.05", { limit: "1.05" });
  expect(v.running()).toEqual([1]);
});

auction(
  "on EDGX a small order must improve only in a penny-wide market",
  { edgx: "(b)(1)(A)", bam: "(a)(1)(A)" },
  (v, cites) => {
    v.away("1.05", "1.06");
    rejects(cites, () => v.cross(49, "1.06"));
    v.cross(49, "1.05");
    v.cross(50, "1.06");
    v.end();
    for (const bid of ["1.04", "1.06", undefined]) {
      v.away(bid, "1.06");
      v.cross(49, "1.06");
      v.end();
    }
  },
);

auction("a side with no price puts no bound on the stop", NOT_LEGACY, (v) => {
  v.away(undefined, undefined);
  v.cross(10, "2.00");
  v.cross(50, "0.10");
  expect(v.running()).toEqual([1, 2]);
});

auction("a stop below the NBB is rejected", { cboe: "(e)", edgx: "(e)(1)", bam: "(b)(1)(L)" }, (v, cites) => {
  rejects(cites, () => v.cross(50, "0.99"));
  v.cross(50, "1.00");
});

auction("no stop may equal a customer's bid", { cboe: "(b)(2)", edgx: "(b)(2)(A)", bam: "(a)(2)(A)" }, (v, cites) => {
  v.buy("a1", 10, "1.05");
  v.buy("c1", 1, "1.05");
  rejects(cites, () => v.cross(50, "1.05"));
  v.cross(50, "1.06");
});

auction(
  "only a customer's stop may equal another's bid",
  { cboe: "(b)(2)", edgx: "(b)(2)(B)", bam: "(a)(2)(B)" },
  (v, cites) => {
    v.buy("c1", 10, "1.04");
    v.buy("a1", 10, "1.05", { capacity: "professional" });
    rejects(cites, () => v.cross(50, "1.05", { capacity: "professional" }));
    v.cross(50, "1.05");
    v.cross(50, "1.06", { capacity: "professional" });
  },
);

auction(
  "on EDGX a customer joins a bid only under the customer overlay",
  { edgx: "(b)(2)(B)", bam: "(a)(2)(B)" },
  (v, cites) => {
    v.set({ overlays: [] });
    v.buy("a1", 10, "1.05");
    rejects(cites, () => v.cross(50, "1.05"));
    v.set({ rulebook: "cboe" });
    v.cross(50, "1.05");
  },
);

auction("the same-side test is a whole auction increment", ["cboe"], (v) => {
  v.set({ aim: { increment: "0.05" } });
  v.buy("c1", 10, "1.01");
  rejects("(b)(2)", () => v.cross(50, "1.05"));
  v.cross(50, "1.10");
});

auction("the stop must beat an AON bid at or above our best bid", ["cboe"], (v) => {
  v.buy("a1", 500, "1.05", { aon: true });
  const { message } = rejects("(b)(3)", () => v.cross(50, "1.03"));
  expect(message).not.toContain(v.price("1.05"));
  expect(message).not.toContain("500");
  v.buy("b1", 10, "1.05");
  rejects("(b)(3)", () => v.cross(50, "1.05"));
  v.cross(50, "1.06");
});

auction("EDGX has no AON test", ["edgx", "bam"], (v) => {
  v.buy("a1", 500, "1.05", { aon: true });
  v.cross(50, "1.05");
  expect(v.running()).toEqual([1]);
});

auction(
  "a cross is single-price or auto-match, never both",
  { cboe: "(e)(5)", edgx: "(e)(5)", bam: "(b)(1)(B)(iii)", legacy: "(b)(1)(A)" },
  (v, cites) => {
    rejects(cites, () => v.cross(50, "1.05", { autoMatch: true, lastPriority: true }));
  },
);

auction(
  "a cross needs a stop, and an auto-match limit needs auto-match",
  { cboe: "(b)(5)", edgx: "(b)(4)", bam: "(b)(1)(A)" },
  (v, cites) => {
    rejects(cites, () => v.cross(50, undefined, { autoMatch: true }));
    rejects(cites, () => v.cross(50, "1.05", { autoMatchLimit: "1.03" }));
  },
);

auction("a sweep lifts neither the limit nor the same-side test", AIM, (v) => {
  v.buy("c1", 10, "1.05");
  for (const sweep of ["iso", "sweep"]) {
    rejects("(b)(1)(B)", () => v.cross(50, "1.12", { sweep, limit: "1.11" }));
    rejects(v.rule === "5.37" ? "(b)(2)" : "(b)(2)(A)", () => v.cross(50, "1.05", { sweep }));
  }
});

auction("a sweep does not lift the small order's improvement", AIM, (v) => {
  v.away("1.05", "1.06");
  for (const sweep of ["iso", "sweep"]) rejects("(b)(1)(A)", () => v.cross(49, "1.07", { sweep }));
});

auction("only the legacy rulebook retains an Agency Order", { cboe: "(a)", edgx: "(a)", bam: "(a)(4)" }, (v, cites) => {
  expect(rejects(cites, () => v.cross(50, "1.05", { retain: true })).ids).toEqual(["ag", "in"]);
});
