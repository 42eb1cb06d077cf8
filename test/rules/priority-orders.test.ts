import { expect } from "vitest";
import { fills } from "./outcome.ts";
import { AIM, auction, NOT_LEGACY } from "./scenario.ts";

const on = { aim: { priorityOrders: true } };

auction("priority size covers a firm's responses, afresh at each price", NOT_LEGACY, (v) => {
  v.set(on);
  v.offer("m1", 10, "1.10");
  v.cross(100, "1.08");
  v.respond("m2", 15, "1.05");
  v.respond("n1", 5, "1.05");
  v.respond("m3", 50, "1.07");
  v.respond("n2", 100, "1.07");
  // At 1.07 the last 70 are shared 40 to 100.
  expect(fills(v.end())).toEqual(["m2 10@1.05", "m2 5@1.05", "n1 5@1.05", "m3 10@1.07", "m3 20@1.07", "n2 50@1.07"]);
});

auction("Priority Orders share by the base algorithm, each up to its interest", AIM, (v) => {
  v.set(on);
  v.offer("m1", 10, "1.10");
  v.offer("n1", 90, "1.10");
  v.cross(20, "1.08");
  for (const id of ["p2", "m2", "n2"]) v.respond(id, 20, "1.05");
  expect(v.end()).toEqual(["m2 7@1.05 priorityOrder (e)(2)(B)", "n2 13@1.05 priorityOrder (e)(2)(B)"]);
});

auction("priority size is what was displayed at the Initial NBO, and no more", AIM, (v) => {
  v.set(on);
  v.sell("a1", 100, "1.10", { display: 10 });
  v.sell("a2", 30, "1.10", { capacity: "customer" });
  v.sell("b1", 30, "1.11");
  v.cross(50, "1.08");
  v.sell("b2", 30, "1.10");
  v.cancel("a1");
  v.respond("a3", 50, "1.05");
  v.respond("b3", 40, "1.05");
  expect(fills(v.end())).toEqual(["a3 10@1.05", "a3 20@1.05", "b3 20@1.05"]);
});

auction("there are no Priority Orders behind the away market, or unless the class has them", AIM, (v) => {
  v.offer("m1", 50, "1.10");
  for (const auction of [1, 2]) {
    v.cross(50, "1.08", { id: `ag-${auction}` });
    for (const firm of ["m", "n"]) v.respond(`${firm}-${auction}`, 50, "1.05", { auction });
    v.end();
    v.set(on);
    v.away("1.00", "1.09");
  }
  expect(v.all("trade").map((trade) => trade.qty)).toEqual([25, 25, 25, 25]);
});

auction("priority ends with its auction", AIM, (v) => {
  v.set(on);
  v.offer("m1", 50, "1.10");
  v.cross(50, "1.08");
  v.cancel("m1");
  v.cross(50, "1.08");
  for (const firm of ["m", "n"]) for (const auction of [1, 2]) v.respond(`${firm}_${auction}`, 50, "1.05", { auction });
  expect(fills(v.end())).toEqual(["m_1 50@1.05", "ag2: m_2 25@1.05", "ag2: n_2 25@1.05"]);
});

auction("there is no priority at a price worse than the Initial NBO", NOT_LEGACY, (v) => {
  v.set(on);
  v.offer("m1", 50, "1.10");
  v.cross(50, "1.12", { sweep: "iso" });
  v.cancel("m1");
  for (const id of ["m2", "n2"]) v.respond(id, 50, "1.11");
  expect(fills(v.end())).toEqual(["m2 25@1.11", "n2 25@1.11"]);
});
