import { expect } from "vitest";
import { fills, rejects } from "./outcome.ts";
import { AIM, auction, NOT_LEGACY } from "./scenario.ts";

const SWEEP = { cboe: "(b)(4)(B)", edgx: "(b)(3)(B)" };
const sweep = { sweep: "sweep", lastPriority: true };

auction("an AIM ISO stops past the NBO and routes nothing", NOT_LEGACY, (v) => {
  expect(v.cross(50, "1.12", { sweep: "iso", lastPriority: true })).toEqual([]);
  expect(fills(v.end())).toEqual(["in 50@1.12"]);
});

auction("a sweep takes all that is better than the stop, here and away", SWEEP, (v, cites) => {
  v.sell("a1", 10, "1.10");
  v.sell("b1", 10, "1.11");
  v.sell("e1", 10, "1.12");
  const swept = [`a1 10@1.10 sweep ${cites}`, "routed 10@1.10", `b1 10@1.11 sweep ${cites}`];
  expect(v.cross(100, "1.12", sweep)).toEqual(swept);
  expect(v.all("auctionStarted")).toMatchObject([{ qty: 70 }]);
  expect(fills(v.end())).toEqual(["e1 10@1.12", "in 60@1.12"]);
});

auction("an away quote at the stop is not swept", AIM, (v) => {
  expect(v.cross(50, "1.10", sweep)).toEqual([]);
});

auction("a sweep that fills the order starts no auction", AIM, (v) => {
  v.sell("a1", 45, "1.09");
  expect(v.cross(50, "1.12", sweep).slice(1)).toEqual(["routed 5@1.10", "in cancelled 50 unfilled"]);
  expect(v.running()).toEqual([]);
});

auction("a swept order stays large, and what is auctioned sets the caps", AIM, (v) => {
  v.cross(50, "1.05");
  v.cross(50, "1.12", sweep);
  v.respond("m1", 50, "1.11", { auction: 2 });
  v.respond("n1", 40, "1.11", { auction: 2 });
  expect(fills(v.end()).slice(-2)).toEqual(["ag2: m1 20@1.11", "ag2: n1 20@1.11"]);
});

auction("routed contracts that come back rejoin the auction", AIM, (v) => {
  v.cross(50, "1.12", sweep);
  v.send("routeReport", { route: 1, qty: 4, price: "1.10" });
  expect(fills(v.end())).toEqual(["in 46@1.12"]);
});

auction("a route stays open until reported, and a late return is cancelled", AIM, (v) => {
  v.cross(50, "1.12", sweep);
  expect(fills(v.end())).toEqual(["in 40@1.12"]);
  expect(v.exchange.engine.routes(v.symbol)).toMatchObject([{ route: 1, qty: 10 }]);
  expect(v.send("routeReport", { route: 1, qty: 4, price: "1.10" })).toEqual(["ag cancelled 6 routeReturned"]);
  expect(v.exchange.engine.routes(v.symbol)).toEqual([]);
});

auction("a practice class fills its routes and marks them simulated", AIM, (v) => {
  v.set({ aim: { simulateRoutes: true } });
  v.cross(50, "1.12", sweep);
  expect(v.all("routeReported")).toMatchObject([{ qty: 10, price: v.price("1.10"), returned: 0, simulated: true }]);
});

auction("a sweep may not pair two customers", SWEEP, (v, cites) => {
  rejects(cites, () => v.pair(50, "1.05", { sweep: "sweep" }));
});

auction("the older rules have no Sweep and AIM", { bam: "(b)(6)", legacy: "(a)" }, (v, cites) => {
  rejects(cites, () => v.cross(50, "1.05", { sweep: "sweep" }));
});
