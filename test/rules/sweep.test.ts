import { expect } from "vitest";
import { Engine } from "../../src/engine/engine.ts";
import { coreModule } from "../../src/wasm/file.ts";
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
  v.sell("a1", 50, "1.09");
  expect(v.cross(50, "1.12", sweep).slice(1)).toEqual(["in cancelled 50 unfilled"]);
  expect(v.running()).toEqual([]);
});

/** Takes 40 from the book and routes the other 10. */
function routeAll(v, more = {}) {
  v.sell("a1", 40, "1.09");
  expect(v.cross(50, "1.12", { ...sweep, ...more }).slice(1)).toEqual(["routed 10@1.10"]);
  expect(v.running()).toEqual([]);
}

auction("with nothing left to auction, what comes back within a period is auctioned then", AIM, (v) => {
  routeAll(v);
  v.wait(99);
  v.send("routeReport", { route: 1, qty: 4 });
  expect(v.all("auctionStarted")).toMatchObject([{ qty: 6, at: 99, endsAt: 199 }]);
  v.respond("m1", 2, "1.11");
  expect(fills(v.end())).toEqual(["m1 2@1.11", "in 4@1.12"]);
  expect(v.open()).toEqual([]);
});

auction("the contras are bound for one period, or until the route is filled", AIM, (v) => {
  routeAll(v);
  rejects("(c)(4)", () => v.cancel("ag"));
  expect(v.wait(99)).toEqual([]);
  expect(v.wait(1)).toEqual(["in cancelled 50 unfilled"]);
  expect(v.send("routeReport", { route: 1, qty: 0 })).toEqual(["ag cancelled 10 routeReturned"]);
  v.send("away", { bid: "1.00", bidQty: 10, ask: "1.05", askQty: 50 });
  v.cross(50, "1.12", sweep);
  expect(v.send("routeReport", { route: 2, qty: 50 })).toEqual(["in2 cancelled 50 unfilled"]);
});

auction("returned contracts are auctioned even beside another auction", AIM, (v) => {
  routeAll(v);
  v.cross(10, "1.05");
  v.send("routeReport", { route: 1, qty: 0 });
  expect(v.running()).toEqual([1, 2]);
});

auction("a halt frees bound contras", AIM, (v) => {
  routeAll(v);
  expect(v.phase("halted")).toEqual(["in cancelled 50 halt"]);
  expect(v.send("routeReport", { route: 1, qty: 0 })).toEqual(["ag cancelled 10 routeReturned"]);
});

auction("what comes back is cancelled if its stop would now trade through our own bid", AIM, (v) => {
  routeAll(v);
  v.away("1.00", "1.20");
  v.buy("b1", 5, "1.13");
  expect(v.send("routeReport", { route: 1, qty: 0 })).toEqual([
    "ag cancelled 10 routeReturned",
    "in cancelled 50 unfilled",
  ]);
});

auction("bound contras survive a snapshot, with their terms, their settings and their deadline", AIM, (v) => {
  routeAll(v, { lastPriority: undefined, autoMatch: true, contra: { firm: "K" } });
  v.set({ aim: { periodMs: 500 } });
  const copy = () => Engine.restore(coreModule(), v.exchange.engine.snapshot());
  expect(copy().orders(v.symbol, "K")).toMatchObject([{ id: "in", open: 50 }]);
  expect(copy().advance(100)).toMatchObject([{ type: "cancelled", id: "in", at: 100 }]);
  const events = copy().send({ type: "routeReport", symbol: v.symbol, route: 1, qty: 0, at: 10 });
  expect(events[1]).toMatchObject({
    type: "auctionTerms",
    qty: 10,
    stop: v.price("1.12"),
    autoMatch: true,
    endsAt: 110,
  });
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

auction("the older rules have no Sweep and AIM", { bam: "(b)(6)", legacy: "noSweep" }, (v, cites) => {
  rejects(cites, () => v.cross(50, "1.05", { sweep: "sweep" }));
});
