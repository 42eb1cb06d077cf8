import { expect } from "vitest";
import { fills } from "./outcome.ts";
import { book } from "./scenario.ts";

const marked = { mtp: "cancelNewest" };

book("the incoming order's MTP modifier decides which order goes", (v) => {
  const cases: [mtp: string, incoming: number, left: string[]][] = [
    ["cancelNewest", 4, ["a1 10"]],
    ["cancelOldest", 4, ["a2 4"]],
    ["cancelBoth", 4, []],
    ["cancelSmallest", 4, ["a1 10"]],
    ["cancelSmallest", 14, ["a2 14"]],
    ["cancelSmallest", 10, []],
    ["decrement", 4, ["a1 6"]],
    ["decrement", 14, ["a2 4"]],
    ["decrement", 10, []],
  ];
  for (const [n, [mtp, incoming, left]] of cases.entries()) {
    v.sell(`a1-${n}`, 10, "1.05", { mtp: "cancelBoth" });
    expect(fills(v.buy(`a2-${n}`, incoming, "1.05", { mtp }))).toEqual([]);
    expect(v.open().map((line) => line.replace(`-${n}`, ""))).toEqual(left);
    v.send("massCancel", { firm: "A" });
  }
});

book("MTP needs one firm and a modifier on both orders", (v) => {
  v.sell("a1", 5, "1.05");
  expect(fills(v.buy("a2", 5, "1.05", marked))).toEqual(["a1 5@1.05"]);
  v.sell("a3", 10, "1.05", marked);
  expect(fills(v.buy("a4", 5, "1.05"))).toEqual(["a3 5@1.05"]);
  expect(fills(v.buy("b1", 5, "1.05", marked))).toEqual(["a3 5@1.05"]);
});

book("under price-time MTP acts when the order is reached", (v) => {
  v.set({ allocation: "priceTime" });
  v.sell("b1", 10, "1.05");
  v.sell("a1", 10, "1.05", marked);
  expect(v.buy("a2", 4, "1.05", marked)).toEqual(["b1 4@1.05 priceTime"]);
  expect(v.buy("a3", 10, "1.05", marked)).toEqual(["b1 6@1.05 priceTime", "a3 cancelled 4 mtp"]);
});

book("under pro-rata MTP acts before anything trades at the price", (v) => {
  v.sell("b1", 2, "1.04");
  v.sell("c1", 10, "1.05");
  v.sell("a1", 10, "1.05", marked);
  expect(v.buy("a2", 5, "1.05", marked)).toEqual(["b1 2@1.04 proRata", "a2 cancelled 3 mtp"]);
});

book("a killed fill-or-kill order cancels nothing else", (v) => {
  v.sell("a1", 10, "1.05", marked);
  v.sell("b1", 5, "1.05");
  expect(v.buy("a2", 6, "1.05", { tif: "fok", mtp: "cancelOldest" })).toEqual(["a2 cancelled 6 unfilled"]);
  const filled = v.buy("a3", 5, "1.05", { tif: "fok", mtp: "cancelOldest" });
  expect(filled).toEqual(["a1 cancelled 10 mtp", "b1 5@1.05 proRata"]);
});

book("an AON order that a change of algorithm frees from MTP trades at once", (v) => {
  v.sell("b1", 10, "1.05");
  v.sell("a1", 10, "1.05", { mtp: "cancelNewest" });
  expect(v.buy("a2", 10, "1.05", { aon: true, mtp: "cancelNewest" })).toEqual([]);
  expect(v.set({ allocation: "priceTime" })).toEqual(["a2: b1 10@1.05 priceTime"]);
});
