import { expect, test } from "vitest";
import { fills, rejects } from "./outcome.ts";
import { complex } from "./scenario.ts";
import { strategy } from "./strategies.ts";

const UNDER = { legacy: ".07", cboe: "notEligible" };

const TYPES = {
  vertical: ["B1.C50 S1.C55", "B1.P50 S1.WP55"],
  calendar: ["B1.C50 S1.C50+"],
  diagonal: ["B1.C50 S1.C55+"],
  ratio: ["B1.C50 S2.C55", "B2.P50 S3.P50+"],
  straddle: ["B1.C50 B1.P50"],
  strangle: ["B1.C55 B1.P50"],
  combination: ["B1.C50 S1.P50", "B1.C55 S1.P50"],
  butterfly: ["B1.C50 S2.C55 B1.C60", "B1.P50 S2.P55 B1.P70"],
  box: ["B1.C50 S1.C55 S1.P50 B1.P55"],
  stockOption: ["B1.C50 S1.XYZ"],
  other: ["B1.C50 B1.C55", "B1.1C50 S1.C55", "B1.C50 S1.C55 S1.C60 B1.C65", "B1.C50 B2.P50"],
};

test("a class may auction only some types of complex order", () => {
  for (const [type, examples] of Object.entries(TYPES)) {
    for (const legs of examples) {
      const v = strategy(legs);
      v.set({ aim: { complexTypes: Object.keys(TYPES).filter((each) => each !== type) } });
      expect(rejects("notEligible", () => v.cross(10, "1.00")).message).toContain(`of the type ${type};`);
      v.set({ aim: { complexTypes: [type] } });
      v.cross(10, "1.00");
      expect(v.running()).toEqual([1]);
    }
  }
});

complex("a class may auction only some origins of complex Agency Order", UNDER, (v, _, cites) => {
  v.set({ aim: { complexOrigins: ["customer", "professional"] } });
  rejects(cites, () => v.cross(50, "2.00", { capacity: "brokerDealer" }));
  v.cross(50, "2.00", { capacity: "professional" });
  v.end();
  v.set({ aim: { complexOrigins: null } });
  v.cross(50, "2.00", { capacity: "brokerDealer" });
  expect(v.running()).toEqual([2]);
});

complex("a class may auction only marketable complex orders, or only the others", UNDER, (v, _, cites) => {
  const limits = { marketable: [undefined, "2.10"], nonMarketable: ["2.09"] };
  for (const [complexMarketability, taken] of Object.entries(limits)) {
    v.set({ aim: { complexMarketability } });
    for (const limit of Object.values(limits).flat()) {
      if (taken.includes(limit)) v.cross(50, "2.00", { limit });
      else rejects(cites, () => v.cross(50, "2.00", { limit }));
      v.end();
    }
  }
  expect(v.all("auctionStarted")).toHaveLength(3);
});

complex("an ineligible complex Agency Order can be retained, and two customers still cross", ["legacy"], (v) => {
  v.set({ aim: { complexTypes: [] } });
  expect(rejects(".07", () => v.cross(50, "2.00", { limit: "2.00", retain: true })).ids).toEqual(["in"]);
  expect(v.open()).toEqual(["ag 50"]);
  expect(fills(v.pair(5, "2.05"))).toEqual(["ag2: in2 5@2.05"]);
});

complex("complex customer crosses have a designation of their own", ["legacy", "cboe"], (v, { long }) => {
  v.set({ aim: { complexCustomerCross: false } });
  expect([v.pair(50, "2.00"), v.running()]).toEqual([[], [1]]);
  v.end();
  expect(fills(long.pair(5, "3.05"))).toEqual(["ag2: in2 5@3.05"]);
  v.set({ aim: { complex: false, complexCustomerCross: true } });
  expect(fills(v.pair(5, "2.00"))).toEqual(["ag3: in3 5@2.00"]);
  rejects("(a)(1)", () => v.cross(50, "2.00"));
  for (const aim of [{ complexCustomerCross: null }, { complexCustomerCross: true, customerCross: false }]) {
    v.set({ aim });
    rejects("(a)(1)", () => v.pair(5, "2.00"));
  }
});
