import { expect } from "vitest";
import { fills } from "./outcome.ts";
import { AIM, ALL, auction, NOT_LEGACY } from "./scenario.ts";

auction("responses through the Initial NBB share at it, wherever the away bid has gone", ALL, (v) => {
  v.cross(50, "1.08");
  v.respond("m1", 50, "0.90");
  v.respond("n1", 50, "1.00");
  v.away("0.80", "1.10");
  expect(fills(v.end())).toEqual(["m1 25@1.00", "n1 25@1.00"]);
});

auction("an away bid that rises does not lift the floor", ALL, (v) => {
  v.cross(50, "1.08");
  v.respond("m1", 50, "1.02");
  v.away("1.09", "1.10");
  expect(fills(v.end())).toEqual(["m1 50@1.02"]);
});

auction("our own bid at the end lifts the floor", ALL, (v) => {
  v.cross(50, "1.08");
  v.buy("a1", 5, "1.04");
  v.buy("c1", 5, "1.06");
  v.cancel("c1");
  v.buy("c2", 5, "1.03");
  v.respond("m1", 50, "1.01");
  expect(fills(v.end())).toEqual(["m1 50@1.04"]);
});

auction("a customer's bid lifts the floor by one more increment", NOT_LEGACY, (v) => {
  v.cross(50, "1.08");
  v.buy("c1", 5, "1.04");
  v.respond("m1", 50, "1.04");
  v.respond("n1", 50, "1.05");
  expect(fills(v.end())).toEqual(["m1 25@1.05", "n1 25@1.05"]);
});

auction("the floor is never above the stop", ["cboe"], (v) => {
  v.set({ aim: { increment: "0.05" } });
  v.cross(50, "1.10");
  v.buy("c1", 5, "1.07");
  v.respond("m1", 50, "1.05");
  expect(v.end()).toEqual(["in 25@1.10 initiatorShare (e)(1)(B)", "m1 25@1.10 proRata (e)(1)(D)"]);
});

auction("a firm's responses that meet at the floor are capped together", NOT_LEGACY, (v) => {
  v.cross(50, "1.08");
  v.respond("m1", 50, "0.98");
  v.respond("m2", 50, "0.99");
  v.respond("n1", 50, "1.00");
  expect(fills(v.end())).toEqual(["m1 25@1.00", "n1 25@1.00"]);
});

auction("book orders below the floor are filled first, best first, at the floor", AIM, (v) => {
  v.cross(50, "1.08", { autoMatch: true });
  v.respond("m1", 50, "0.95");
  v.away("0.90", "1.10");
  v.sell("c1", 10, "0.99");
  v.sell("a1", 10, "0.98");
  expect(fills(v.end())).toEqual(["a1 10@1.00", "c1 10@1.00", "in 15@1.00", "m1 15@1.00"]);
});

auction("with an ISO only our own bid is the floor", NOT_LEGACY, (v) => {
  v.buy("c1", 5, "0.96");
  v.cross(50, "1.12", { sweep: "iso" });
  v.respond("m1", 20, "0.95");
  v.respond("n1", 30, "1.11");
  expect(fills(v.end())).toEqual(["m1 20@0.96", "n1 30@1.11"]);
});
