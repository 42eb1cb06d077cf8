import { expect, test } from "vitest";
import { fills, rejects } from "./outcome.ts";
import { book, listing } from "./scenario.ts";

const aon = { aon: true };

book("displayed size trades first, then reserve, then AON, customers first in each", (v) => {
  v.sell("b1", 3, "1.05", aon);
  v.sell("c2", 4, "1.05", aon);
  v.sell("a1", 20, "1.05", { display: 5 });
  v.sell("c1", 10, "1.05", { display: 5 });
  v.sell("e1", 5, "1.06");
  expect(v.offers()).toEqual(["10@1.05", "5@1.06"]);
  expect(v.buy("t1", 38, "1.06")).toEqual([
    "c1 5@1.05 customer",
    "a1 5@1.05 proRata",
    "c1 5@1.05 reserve",
    "a1 15@1.05 reserve",
    "c2 4@1.05 aon",
    "b1 3@1.05 aon",
    "e1 1@1.06 proRata",
  ]);
});

book("pro-rata counts only displayed size", (v) => {
  v.sell("a1", 1000, "1.05", { display: 10 });
  v.sell("b1", 10, "1.05");
  expect(fills(v.buy("t1", 10, "1.05"))).toEqual(["a1 5@1.05", "b1 5@1.05"]);
  expect(v.offers()).toEqual(["10@1.05"]);
});

book("refreshed reserve orders go to the back, in their old order", (v) => {
  v.set({ allocation: "priceTime" });
  v.sell("a1", 10, "1.05", { display: 2 });
  v.sell("b1", 3, "1.05", { display: 2 });
  v.sell("e1", 5, "1.05");
  v.buy("t1", 4, "1.05");
  expect(fills(v.buy("t2", 8, "1.05"))).toEqual(["e1 5@1.05", "a1 2@1.05", "b1 1@1.05"]);
});

book("an AON order that does not fit is passed over for one that does", (v) => {
  v.sell("a1", 11, "1.04", aon);
  v.sell("b1", 6, "1.05", aon);
  v.sell("e1", 6, "1.05", aon);
  v.sell("f1", 4, "1.05", aon);
  expect(v.offers()).toEqual([]);
  expect(fills(v.buy("t1", 10, "1.05"))).toEqual(["b1 6@1.05", "f1 4@1.05"]);
});

book("a resting AON order takes the other side at its prices, once that is enough", (v) => {
  v.buy("a1", 10, "1.06", aon);
  expect(v.sell("b1", 6, "1.04")).toEqual([]);
  expect(v.sell("e1", 6, "1.05")).toEqual(["a1: b1 6@1.04 proRata", "a1: e1 4@1.05 proRata"]);
});

book("fill-or-kill counts reserve size and AON orders that fit", (v) => {
  v.sell("a1", 10, "1.05", { display: 1 });
  v.sell("b1", 5, "1.05", aon);
  expect(v.buy("t1", 14, "1.05", { tif: "fok" })).toEqual(["t1 cancelled 14 unfilled"]);
  expect(fills(v.buy("t2", 15, "1.05", { tif: "fok" }))).toEqual(["a1 1@1.05", "a1 9@1.05", "b1 5@1.05"]);
});

book("what is left of a market or IOC order is cancelled", (v) => {
  v.sell("a1", 4, "1.05");
  v.sell("a2", 4, "1.50");
  expect(v.buy("t1", 10, "1.05", { tif: "ioc" })).toEqual(["a1 4@1.05 proRata", "t1 cancelled 6 unfilled"]);
  expect(v.buy("t2", 10)).toEqual(["a2 4@1.50 proRata", "t2 cancelled 6 unfilled"]);
});

book("an order trades up to the away quote, and never rests at it", (v) => {
  v.away("1.00", "1.10");
  v.sell("a1", 4, "1.10");
  v.sell("a2", 4, "1.11");
  expect(v.buy("t1", 10, "1.11", { tif: "fok", qty: 8 })).toEqual(["t1 cancelled 8 unfilled"]);
  expect(v.buy("t2", 10, "1.11")).toEqual(["a1 4@1.10 proRata", "t2 cancelled 6 awayMarket"]);
  expect(v.buy("t3", 10, "1.10")).toEqual(["t3 cancelled 10 awayMarket"]);
  expect(v.quote("m1", 10, "1.10", undefined)).toEqual(["m1 cancelled 10 awayMarket"]);
});

book("an ISO trades through the away quote and rests", (v) => {
  v.away("1.00", "1.10");
  v.sell("a1", 4, "1.11");
  expect(v.buy("t1", 10, "1.12", { iso: true })).toEqual(["a1 4@1.11 proRata"]);
  expect(v.open()).toEqual(["t1 6"]);
});

book("Post Only is rejected by displayed size, but not by an AON order", (v) => {
  v.sell("a1", 5, "1.06");
  v.sell("b1", 5, "1.05", aon);
  rejects("postOnly", () => v.buy("t1", 5, "1.06", { postOnly: true }));
  expect(v.buy("t2", 5, "1.05", { postOnly: true })).toEqual(["b1: t2 5@1.05 proRata"]);
});

test("a price must be on the class's increment table", () => {
  const tables = {
    penny: { good: ["2.99", "3.01"], bad: ["1.005"] },
    pennyProgram: { good: ["2.99", "3.00", "3.05"], bad: ["3.01"] },
    standard: { good: ["0.05", "2.95", "3.00", "3.10"], bad: ["2.99", "3.05"] },
  };
  for (const [increment, { good, bad }] of Object.entries(tables)) {
    const v = listing();
    v.set({ increment });
    for (const price of good) v.sell(`a${price}`, 1, price);
    for (const price of bad) {
      rejects("increment", () => v.sell(`a${price}`, 1, price));
      rejects("increment", () => v.offer(`m${price}`, 1, price));
      rejects("increment", () => v.modify(`a${good[0]}`, { price }));
    }
    expect(v.offers()).toEqual(good.map((price) => `1@${price}`));
  }
});
