import { expect } from "vitest";
import { fills } from "./outcome.ts";
import { auction } from "./scenario.ts";

auction("BAM allocates in the same order under its own paragraphs", ["bam"], (v) => {
  v.set({ aim: { priorityOrders: true } });
  v.offer("m1", 10, "1.08");
  v.cross(100, "1.08");
  v.respond("n1", 20, "1.08");
  v.sell("c1", 10, "1.08");
  expect(v.end()).toEqual([
    "c1 10@1.08 customer (b)(4)(A)",
    "in 40@1.08 initiatorShare (b)(4)(B)(i)",
    "m1 10@1.08 priorityOrder (b)(4)(B)(iii)",
    "n1 20@1.08 proRata (b)(4)(B)(iv)",
    "in 20@1.08 initiatorBalance (b)(4)(B)(i)",
  ]);
});

auction("BAM's share is of the initial order, up to the balance", ["bam"], (v) => {
  v.cross(100, "1.08", { autoMatch: true });
  v.respond("m1", 30, "1.05");
  v.respond("n1", 100, "1.06");
  expect(v.end()).toEqual([
    "in 30@1.05 autoMatch (b)(4)(B)(ii)",
    "m1 30@1.05 proRata (b)(4)(B)(iv)",
    "in 40@1.06 initiatorShare (b)(4)(B)(ii)",
  ]);
});

auction("BAM counts one firm's quote and response as two rivals", ["bam"], (v) => {
  v.cross(100, "1.08");
  v.offer("m1", 10, "1.08");
  v.respond("m2", 100, "1.08");
  expect(fills(v.end())).toEqual(["in 40@1.08", "m1 10@1.08", "m2 50@1.08"]);
});

auction("BAM has no one-contract minimum", ["bam"], (v) => {
  v.cross(1, "1.08");
  v.respond("m1", 1, "1.08");
  expect(fills(v.end())).toEqual(["m1 1@1.08"]);
});
