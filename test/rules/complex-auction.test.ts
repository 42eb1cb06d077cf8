import { expect } from "vitest";
import { endings, fills } from "./outcome.ts";
import { AIM, complex } from "./scenario.ts";

const ended = (letter: string) => [`auction 1 ended by order (d)(1)(${letter})`];

complex("C-AIM at the stop: customers, the share, the rest, the initiator", AIM, (v) => {
  v.set({ aim: { priorityOrders: true } });
  v.sell("a1", 10, "2.05");
  v.cross(100, "2.05");
  v.respond("m1", 20, "2.05");
  v.sell("c1", 10, "2.05");
  expect(v.end()).toEqual([
    "c1 10@2.05 customer (e)(1)(A)",
    "in 36@2.05 initiatorShare (e)(1)(B)",
    "a1 10@2.05 proRata (e)(1)(C)",
    "m1 20@2.05 proRata (e)(1)(C)",
    "in 24@2.05 initiatorBalance (e)(1)(D)",
  ]);
});

complex("C-AIM at a better price: customers, then capped firms pro-rata", AIM, (v) => {
  v.set({ allocation: "priceTime" });
  v.cross(50, "2.05");
  v.respond("m1", 50, "2.00");
  v.sell("m2", 500, "2.00");
  v.respond("n1", 50, "2.00");
  v.sell("c1", 10, "2.00");
  expect(v.end()).toEqual([
    "c1 10@2.00 customer (e)(2)(A)",
    "m1 20@2.00 proRata (e)(2)(B)",
    "n1 20@2.00 proRata (e)(2)(B)",
  ]);
});

complex("a C-AIM auto-match never takes a responder's whole price", AIM, (v) => {
  v.cross(100, "2.05", { autoMatch: true, autoMatchLimit: "2.00" });
  v.respond("p1", 10, "1.99");
  v.respond("m1", 20, "2.00");
  v.respond("n1", 100, "2.01");
  expect(v.end()).toEqual([
    "p1 10@1.99 proRata (e)(2)(B)",
    "in 20@2.00 autoMatch (e)(3)",
    "m1 20@2.00 proRata (e)(2)(B)",
    "in 25@2.01 initiatorShare (e)(1)(B)",
    "n1 25@2.01 proRata (e)(1)(C)",
  ]);
});

complex("C-AIM last priority takes only the balance", AIM, (v) => {
  v.cross(50, "2.05", { lastPriority: true });
  v.respond("m1", 40, "2.05");
  const lines = v.end();
  expect(fills(lines)).toEqual(["m1 40@2.05", "in 10@2.05"]);
  expect(lines[1]).toBe("in 10@2.05 initiatorBalance (e)(4)");
});

complex("the complex floor keeps the Initial SBB, a cent up for a customer in any leg", AIM, (v, { long }) => {
  long.sell("c1", 1, "3.10");
  v.cross(50, "2.05");
  v.respond("m1", 50, "1.00");
  long.cancel("c1");
  long.quote("q1", 10, "2.80", "3.10");
  expect(fills(v.end())).toEqual(["m1 50@1.91"]);
});

complex("the SBB or a complex bid at the end lifts the floor, a cent more for a customer", AIM, (v, { short }) => {
  const bids = {
    "1.95": () => short.sell("a1", 1, "1.05"),
    "1.96": () => short.sell("c1", 1, "1.05"),
    "1.98": () => v.buy("a2", 1, "1.98"),
    "1.99": () => v.buy("c2", 1, "1.98"),
  };
  for (const [i, [floor, bid]] of Object.entries(bids).entries()) {
    v.cross(50, "2.05");
    v.respond(`m${i}`, 50, "1.90", { auction: i + 1 });
    bid();
    expect(fills(v.end())).toEqual([expect.stringContaining(`m${i} 50@${floor}`)]);
  }
});

complex("C-AIM auctions end on time, in turn, on the book as it then is", AIM, (v) => {
  v.cross(50, "2.05");
  v.wait(10);
  v.cross(50, "2.05", { lastPriority: true });
  v.sell("a1", 60, "2.00");
  expect(fills(v.wait(90))).toEqual(["a1 50@2.00"]);
  expect(fills(v.wait(10))).toEqual(["ag2: a1 10@2.00", "ag2: in2 40@2.05"]);
  expect(v.all("auctionEnded")[0]).toMatchObject({ at: 100, reason: "timer", rule: "21.22(d)(1)(a)" });
});

complex("a complex bid above the stop ends a C-AIM, if it would rest", AIM, (v) => {
  v.cross(50, "2.00");
  v.buy("a1", 5, "2.00");
  v.buy("a2", 5, "2.01", { tif: "ioc" });
  expect(endings(v.buy("a3", 5, "2.01"))).toEqual(ended("b"));
});

complex("a customer's complex bid at the stop ends a C-AIM", AIM, (v) => {
  v.cross(50, "2.00");
  v.buy("c1", 5, "1.99");
  expect(endings(v.buy("c2", 5, "2.00"))).toEqual(ended("c"));
});

complex("a leg quote that lifts the SBB past the stop ends it, on the markets before", AIM, (v, { long, short }) => {
  v.cross(50, "2.00");
  v.respond("m1", 50, "1.90");
  long.buy("a1", 1, "3.05");
  short.offer("n1", 1, "1.04");
  expect(v.all("trade")).toMatchObject([{ price: v.price("1.95"), qty: 50 }]);
  expect(v.all("auctionEnded")).toMatchObject([{ reason: "order", rule: "21.22(d)(1)(d)" }]);
});

complex("a customer who joins a leg with the SBB at the stop ends it", AIM, (v, { long, short }) => {
  v.cross(50, "1.95");
  long.buy("a1", 1, "3.05");
  expect(v.running()).toEqual([1]);
  short.sell("c1", 1, "1.10");
  expect(v.all("auctionEnded")).toMatchObject([{ reason: "order", rule: "21.22(d)(1)(e)" }]);
});

complex("a leg order ends it by taking the SBO below the stop, a customer's by reaching it", AIM, (v, { long }) => {
  v.cross(50, "2.05");
  v.cross(50, "2.04");
  long.sell("a1", 1, "3.05");
  expect(v.running()).toEqual([1, 2]);
  long.sell("a2", 1, "3.04");
  expect(v.running()).toEqual([2]);
  long.sell("c1", 1, "3.04");
  expect(v.all("auctionEnded").map((event) => event.rule)).toEqual(["21.22(d)(1)(f)", "21.22(d)(1)(f)"]);
});

complex("a customer already on the far side does not end it at a later leg change", AIM, (v, { long, short }) => {
  short.buy("c1", 1, "1.00");
  v.cross(50, "2.05");
  long.sell("a1", 1, "3.06");
  long.buy("c2", 1, "3.01");
  expect(v.running()).toEqual([1]);
});

complex("one leg order ends the leg's AIM first, then C-AIMs by stop and time", AIM, (v, { long }) => {
  for (const stop of ["1.93", "1.95", "1.93", "2.05"]) v.cross(50, stop);
  long.cross(50, "3.04");
  long.buy("a1", 1, "3.08");
  const order = v.exchange.events.flatMap((event) =>
    event.type === "auctionEnded" ? `${event.symbol === v.symbol ? "C-AIM" : "AIM"} ${event.auction}` : [],
  );
  expect(order).toEqual(["AIM 1", "C-AIM 2", "C-AIM 1", "C-AIM 3"]);
});

complex("the close ends a C-AIM with trades, on the legs as they stood", AIM, (v) => {
  v.cross(50, "2.05");
  v.respond("m1", 50, "1.00");
  const lines = v.raw({ type: "phase", class: "XYZ", phase: "closed" });
  expect(fills(lines)).toEqual(["m1 50@1.90"]);
  expect(endings(lines)).toEqual(["auction 1 ended by close (d)(1)(g)"]);
});

complex("a halt in the strategy or in a leg ends a C-AIM with no trade", AIM, (v, { short }) => {
  for (const halted of [v, short]) {
    v.cross(50, "2.05");
    halted.phase("halted");
    halted.phase("regular");
  }
  expect(v.all("trade")).toEqual([]);
  expect(v.all("auctionEnded")).toMatchObject(Array(2).fill({ reason: "halt", rule: "21.22(d)(1)(h)" }));
});

complex("an opposite complex order trades outside, and what rests of it joins in", AIM, (v) => {
  v.buy("b1", 10, "1.95");
  v.cross(50, "2.05", { lastPriority: true });
  expect(v.sell("a1", 30, "1.95")).toEqual(["b1 10@1.95 proRata"]);
  expect(fills(v.end())).toEqual(["a1 20@1.95", "in 30@2.05"]);
});

complex("a leg move ends a legacy complex auction too", ["legacy"], (v, { long }) => {
  v.cross(50, "2.00");
  v.respond("m1", 50, "1.90");
  const lines = long.quote("q1", 10, "2.95", "2.99");
  expect(endings(lines)).toEqual(["auction 1 ended by order .07"]);
  expect(v.all("trade")).toMatchObject([{ price: v.price("1.90"), qty: 50 }]);
});

complex("legacy responses keep a cent off a customer's complex bid", ["legacy"], (v) => {
  v.buy("c1", 10, "1.95");
  v.cross(50, "2.05");
  for (const id of ["m1", "n1"]) v.respond(id, 50, "1.95");
  expect(fills(v.end())).toEqual(["m1 25@1.96", "n1 25@1.96"]);
});
