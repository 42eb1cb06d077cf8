import { expect } from "vitest";
import { fills, rejects } from "./outcome.ts";
import { ALL, auction } from "./scenario.ts";

const under = (aim: string, bam: string, legacy: string) => ({ cboe: aim, edgx: aim, bam, legacy });

auction(
  "two customers cross at once, even small, at the NBO, in an auction",
  under("(f)", "(c)", ".08"),
  (v, cites) => {
    v.cross(10, "1.05");
    expect(v.pair(10, "1.10")).toEqual([`ag2: in2 10@1.10 customerCross ${cites}`]);
    expect(v.running()).toEqual([1]);
  },
);

auction(
  "a customer cross stays within our market and the away market",
  under("(f)(1)", "(c)(1)", ".08"),
  (v, cites) => {
    v.buy("a1", 5, "1.03");
    rejects(cites, () => v.pair(10, "1.02"));
    rejects(cites, () => v.pair(10, "1.11"));
    expect(fills(v.pair(10, "1.03"))).toEqual(["ag3: in3 10@1.03"]);
  },
);

auction("a customer cross may not match a customer on its own side", under("(f)(2)", "(c)(2)", ".08"), (v, cites) => {
  v.buy("a1", 5, "1.03");
  v.buy("c1", 5, "1.03");
  expect(rejects(cites, () => v.pair(10, "1.03")).ids).toEqual(["ag", "in"]);
});

auction(
  "a customer cross may not match a customer on the other side",
  { cboe: "(f)(2)", edgx: "(f)(2)", legacy: ".08" },
  (v, cites) => {
    v.sell("c1", 5, "1.07");
    rejects(cites, () => v.pair(10, "1.07"));
  },
);

auction("a customer's AON order at the price bars a customer cross too", ["cboe"], (v) => {
  v.sell("c1", 500, "1.07", { aon: true });
  rejects("(f)(2)", () => v.pair(10, "1.07"));
});

auction("under BAM it becomes an auction instead, without last priority", ["bam"], (v) => {
  v.sell("c1", 10, "1.07");
  expect(v.pair(100, "1.07", { lastPriority: true })).toEqual([]);
  v.respond("m1", 100, "1.07");
  expect(fills(v.end())).toEqual(["c1 10@1.07", "in 50@1.07", "m1 40@1.07"]);
});

auction("one non-customer among the contras makes it an auction", ALL, (v) => {
  const contras = ["customer", "professional"].map((capacity, i) => ({ id: `in${i}`, qty: 25, capacity }));
  expect(v.cross(50, "1.05", { contras })).toEqual([]);
  expect(v.running()).toEqual([1]);
});

auction("with customer crosses off, two customers go to auction", ALL, (v) => {
  v.set({ aim: { customerCross: false } });
  expect(v.pair(50, "1.05")).toEqual([]);
  expect(v.running()).toEqual([1]);
});

auction("a legacy customer cross keeps to the book's increment and the size limits", ["legacy"], (v) => {
  v.set({ increment: "standard", aim: { maxQty: 100 } });
  v.cancel("m0");
  rejects(".08", () => v.pair(10, "1.07"));
  rejects(".08(a)", () => v.pair(101, "1.05"));
  expect(fills(v.pair(100, "1.05"))).toEqual(["ag3: in3 100@1.05"]);
});
