import { expect } from "vitest";
import { endings, fills, rejects } from "./outcome.ts";
import { AIM, ALL, auction, NOT_LEGACY } from "./scenario.ts";

const under = (letter: string) => ({ cboe: `(d)(1)(${letter})`, edgx: `(d)(1)(${letter})`, bam: `(b)(2)(${letter})` });
const lastPriority = { lastPriority: true };

auction("an auction ends when its period does", { ...under("A"), legacy: "(b)(2)(A)" }, (v, cites) => {
  v.wait(7);
  v.cross(50, "1.08");
  v.wait(5000);
  expect(v.all("auctionEnded")).toMatchObject([{ at: 107, reason: "timer", rule: v.rule + cites }]);
});

auction("a customer's bid at the stop ends it, on the book as it stood", under("B"), (v, cites) => {
  v.cross(50, "1.08");
  v.respond("m1", 50, "1.02");
  const lines = v.buy("c1", 5, "1.08");
  expect(fills(lines)).toEqual(["m1 50@1.02"]);
  expect(endings(lines)).toEqual([`auction 1 ended by order ${cites}`]);
  expect(v.open()).toEqual(["c1 5"]);
});

auction("another's bid ends it only above the stop: order, quote or change", under("C"), (v, cites) => {
  const bids = [
    () => v.buy("b1", 5, "1.09", { postOnly: true }),
    () => v.quote("m1", 5, "1.09", undefined),
    () => v.modify("a1", { price: "1.09" }),
  ];
  for (const [i, bid] of bids.entries()) {
    v.cross(50, "1.08");
    if (i === 0) expect(v.buy("a1", 5, "1.08")).toEqual([]);
    expect(endings(bid())).toEqual([`auction ${i + 1} ended by order ${cites}`]);
    for (const firm of ["B", "M"]) v.send("massCancel", { firm });
  }
});

auction("an order that would not rest ends nothing", NOT_LEGACY, (v) => {
  v.cross(50, "1.05");
  v.sell("a1", 10, "1.09");
  v.buy("c1", 5, "1.09");
  rejects("postOnly", () => v.buy("c2", 50, "1.09", { postOnly: true }));
  v.buy("c3", 50, "1.09", { tif: "fok" });
  v.buy("c4", 50, "1.09", { tif: "ioc" });
  v.buy("c5", 50);
  expect(v.buy("c6", 50, "1.10")).toEqual(["c6 cancelled 50 awayMarket"]);
  expect(v.running()).toEqual([1]);
});

auction("the auction takes the book before the order that ends it does", AIM, (v) => {
  v.cross(50, "1.08");
  v.sell("a1", 60, "1.07");
  expect(fills(v.buy("c1", 61, "1.08"))).toEqual(["a1 50@1.07", "a1 10@1.07"]);
  expect(v.open()).toEqual(["c1 51"]);
});

auction("an AON bid ends it only if it is a customer's", ["cboe"], (v) => {
  v.cross(50, "1.08");
  expect(v.buy("a1", 5, "1.09", { aon: true })).toEqual([]);
  expect(endings(v.buy("c1", 5, "1.08", { aon: true }))).toEqual(["auction 1 ended by order (d)(1)(B)"]);
});

auction("an order ends only the auctions that it reaches, oldest first", AIM, (v) => {
  for (const stop of ["1.05", "1.08", "1.06", "1.04"]) v.cross(50, stop);
  v.cross(50, "1.08", { side: "sell" });
  v.buy("a1", 5, "1.07");
  expect(v.all("auctionEnded").map((event) => event.auction)).toEqual([1, 3, 4]);
  expect(v.running()).toEqual([2, 5]);
});

auction("overlapping auctions end in turn, each on the book as it then is", NOT_LEGACY, (v) => {
  v.cross(50, "1.06", lastPriority);
  v.cross(50, "1.08", lastPriority);
  v.sell("a1", 70, "1.05");
  expect(fills(v.end())).toEqual(["a1 50@1.05", "ag2: a1 20@1.05", "ag2: in2 30@1.08"]);
});

auction("a shortened period lets no auction overtake an earlier one", NOT_LEGACY, (v) => {
  v.set({ aim: { periodMs: 1000 } });
  v.cross(50, "1.08", lastPriority);
  v.set({ aim: { periodMs: 100 } });
  v.cross(50, "1.08", lastPriority);
  v.sell("a1", 50, "1.05");
  expect(v.all("auctionStarted")).toMatchObject([{ endsAt: 1000 }, { endsAt: 1000 }]);
  expect(v.wait(999)).toEqual([]);
  expect(fills(v.wait(1))).toEqual(["a1 50@1.05", "ag2: in2 50@1.08"]);
});

auction("the close ends it with trades, before day orders expire", under("D"), (v, cites) => {
  v.cross(50, "1.08");
  v.sell("a1", 60, "1.05");
  const [trade = "", ...rest] = v.phase("closed");
  expect(fills([trade])).toEqual(["a1 50@1.05"]);
  expect(rest).toEqual([`auction 1 ended by close ${cites}`, "a1 cancelled 10 expired"]);
});

auction("a halt ends it and cancels every part", under("E"), (v, cites) => {
  v.cross(50, "1.08");
  v.respond("m1", 20, "1.05");
  const cancelled = ["ag cancelled 50 halt", "in cancelled 50 halt", "m1 cancelled 20 halt"];
  expect(v.phase("halted")).toEqual([...cancelled, `auction 1 ended by halt ${cites}`]);
});

auction("a change of trading hours ends nothing", ALL, (v) => {
  v.cross(50, "1.08");
  expect(v.phase("curb")).toEqual([]);
  expect(v.running()).toEqual([1]);
});

auction("an opposite order trades outside, and what rests of it joins in", NOT_LEGACY, (v) => {
  v.buy("b1", 10, "1.02");
  v.cross(50, "1.08", lastPriority);
  expect(v.sell("a1", 30, "1.02")).toEqual(["b1 10@1.02 proRata"]);
  expect(v.sell("e1", 30, "1.03", { postOnly: true })).toEqual([]);
  expect(fills(v.end())).toEqual(["a1 20@1.02", "e1 30@1.03"]);
});
