import { expect } from "vitest";
import { fills, rejects } from "./outcome.ts";
import { auction, book } from "./scenario.ts";

const aon = { aon: true };
const maker = (firm: string) => ({ contra: { firm, capacity: "marketMaker" } });
const answer = (ground: string, send: () => unknown) => {
  const [{ code, message, rule }] = rejects(ground, send).events;
  return { code, message, rule };
};

book("Post Only goes by price, whatever its size and whatever is hidden", (v) => {
  v.sell("a1", 137, "1.05", { display: 10 });
  for (const qty of [1, 137, 138]) rejects("postOnly", () => v.buy(`t${qty}`, qty, "1.05", { ...aon, postOnly: true }));
  v.buy("t0", 138, "1.04", { ...aon, postOnly: true });
  rejects("postOnly", () => v.modify("t0", { price: "1.05" }));
});

book("an AON order is passed over while its price is through the away quote", (v) => {
  v.sell("c1", 10, "1.05", aon);
  v.sell("a1", 10, "1.10", aon);
  v.sell("b1", 5, "1.06");
  v.away("1.10", "1.20");
  const ioc = { tif: "ioc", iso: true };
  expect(fills(v.buy("t1", 30, "1.15", ioc))).toEqual(["b1 5@1.06", "a1 10@1.10"]);
  v.away("1.05", "1.20");
  expect(fills(v.buy("t2", 30, "1.15", ioc))).toEqual(["c1 10@1.05"]);
});

book("a resting AON order takes nothing through the away quote, until that moves", (v) => {
  v.sell("c1", 10, "1.05", aon);
  v.away("1.10", "1.20");
  expect(v.buy("a1", 10, "1.08")).toEqual([]);
  expect(fills(v.away("1.08", "1.20"))).toEqual(["c1: a1 10@1.08"]);
});

book("of two AON orders, the one through the away quote trades only at the other's price", (v) => {
  v.sell("c1", 10, "1.05", aon);
  v.away("1.10", "1.20");
  expect(fills(v.buy("a2", 10, "1.15", aon))).toEqual(["c1: a2 10@1.15"]);
});

auction("an auction passes over an AON order that is through the away quote", ["cboe"], (v) => {
  v.sell("a1", 10, "1.03", aon);
  v.sell("b1", 10, "1.05", aon);
  v.cross(50, "1.08", { lastPriority: true });
  v.away("1.05", "1.10");
  expect(fills(v.end())).toEqual(["b1 10@1.05", "in 40@1.08"]);
});

const ABOVE_NBO = { cboe: "(b)(1)(B)", edgx: "(b)(1)(B)", bam: "(a)(1)(B)", legacy: "(a)(2)" };

auction("a cross that fails for a public reason does not show who is appointed", ABOVE_NBO, (v, cites) => {
  const [appointed, not] = ["Q", "X"].map((firm) => answer(cites, () => v.cross(50, "1.15", maker(firm))));
  expect(appointed).toEqual(not);
});

auction("an appointed contra and an AON bid give one answer", { cboe: "5.37" }, (v, cites) => {
  const appointed = answer(cites, () => v.cross(50, "1.05", maker("Q")));
  v.buy("a1", 10, "1.05", aon);
  for (const firm of ["Q", "X"]) expect(answer(cites, () => v.cross(50, "1.05", maker(firm)))).toEqual(appointed);
});

auction(
  "only a cross that could otherwise start learns that too few are quoting, and not how many",
  ["legacy"],
  (v) => {
    v.cancel("p0");
    rejects("(a)(2)", () => v.cross(50, "1.15"));
    const two = answer("(a)(4)", () => v.cross(50, "1.05"));
    v.cancel("n0");
    expect(answer("(a)(4)", () => v.cross(50, "1.05"))).toEqual(two);
  },
);

auction("under BAM a hidden customer does not change why a customer cross is rejected", ["bam"], (v) => {
  const without = answer("(c)(1)", () => v.pair(50, "1.15"));
  v.sell("c1", 10, "1.15", aon);
  expect(answer("(c)(1)", () => v.pair(50, "1.15"))).toEqual(without);
});
