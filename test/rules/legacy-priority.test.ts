import { expect } from "vitest";
import { fills } from "./outcome.ts";
import { APPOINTMENTS, auction, complex } from "./scenario.ts";

const LEGACY = ["legacy" as const];
const appointInitiator = { appointments: [...APPOINTMENTS, { firm: "I", role: "mm" }] };
const asMaker = { capacity: "marketMaker" };

auction("the midpoint trade comes after a better offer", LEGACY, (v) => {
  v.cross(50, "1.08");
  v.offer("q1", 20, "1.03");
  v.respond("m1", 50, "1.08");
  expect(fills(v.sell("a1", 40, "1.06"))).toEqual(["q1 20@1.03", "a1 30@1.07"]);
});

auction("at the midpoint a customer goes first, and other offers after the order that ended it", LEGACY, (v) => {
  v.cross(50, "1.08");
  v.offer("q1", 50, "1.07");
  v.respond("m1", 5, "1.07");
  v.sell("c1", 10, "1.07");
  v.cancel("m1");
  expect(v.sell("a1", 30, "1.06").slice(0, 3)).toEqual([
    "c1 10@1.07 customer (b)(3)(B)",
    "a1 30@1.07 midpoint (b)(3)(E)",
    "q1 10@1.07 proRata (b)(3)",
  ]);
});

auction("a sell that must fill whole has its midpoint only if it fits in what better offers leave", LEGACY, (v) => {
  v.cross(50, "1.08");
  v.offer("q1", 21, "1.03");
  expect(fills(v.sell("a1", 30, "1.06", { tif: "fok" }))).toEqual(["q1 21@1.03", "in 20@1.08", "in 9@1.08"]);
});

auction("a response that beats the midpoint goes before it", LEGACY, (v) => {
  v.cross(50, "1.08");
  v.respond("m1", 30, "1.03");
  v.away("1.07", "1.10");
  expect(fills(v.sell("a1", 50, "1.02"))).toEqual(["m1 30@1.03", "a1 20@1.07"]);
});

complex("in a strategy too the midpoint comes after a better offer", LEGACY, (v) => {
  v.sell("c1", 70, "2.00");
  v.cross(100, "2.09");
  expect(fills(v.sell("a1", 100, "2.07"))).toEqual(["c1 70@2.00", "a1 30@2.08"]);
});

auction("at the final price the initiating firm's own interest comes after everyone else's", LEGACY, (v) => {
  v.set(appointInitiator);
  v.cross(100, "1.08");
  v.respond("i1", 100, "1.08", asMaker);
  v.sell("i2", 100, "1.08");
  v.sell("a1", 30, "1.08", { display: 10 });
  expect(fills(v.end())).toEqual(["in 50@1.08", "a1 10@1.08", "a1 20@1.08", "i1 10@1.08", "i2 10@1.08"]);
  expect(v.all("allocation").at(-1)).toMatchObject({ among: "initiatingFirm", qty: 20 });
});

auction("its customers keep their priority, and at a better price it competes like anyone", LEGACY, (v) => {
  v.set(appointInitiator);
  v.cross(100, "1.08");
  v.sell("i1", 10, "1.08", { capacity: "customer" });
  v.respond("m1", 100, "1.08");
  expect(fills(v.end())).toEqual(["i1 10@1.08", "in 50@1.08", "m1 40@1.08"]);
  v.cross(100, "1.08");
  for (const id of ["i2", "m2"]) v.respond(id, 100, "1.07", { ...asMaker, auction: 2 });
  expect(fills(v.end())).toEqual(["ag2: i2 50@1.07", "ag2: m2 50@1.07"]);
});

auction("an auto-match's own response comes last at its final price", LEGACY, (v) => {
  v.set(appointInitiator);
  v.cross(100, "1.08", { autoMatch: true });
  for (const id of ["i1", "m1"]) v.respond(id, 100, "1.05", asMaker);
  expect(fills(v.end())).toEqual(["in 50@1.05", "m1 50@1.05"]);
});

auction("a firm's legacy responses that meet at the floor are capped together", LEGACY, (v) => {
  v.cross(50, "1.08");
  for (const [id, price] of Object.entries({ m1: "1.00", m2: "0.99", m3: "0.98", n1: "1.00" }))
    v.respond(id, 50, price);
  expect(fills(v.end())).toEqual(["m1 25@1.00", "n1 25@1.00"]);
});

auction("with no improvement the share is 40%, against one firm too", LEGACY, (v) => {
  v.offer("q1", 50, "1.10");
  v.cross(100, "1.10");
  expect(v.end()).toEqual([
    "in 40@1.10 initiatorShare (b)(3)(H)",
    "q1 50@1.10 unchanged (b)(3)(H)",
    "in 10@1.10 initiatorBalance (b)(3)(H)",
  ]);
});

auction("with no improvement, responses go before orders that came during the auction", LEGACY, (v) => {
  v.offer("q1", 10, "1.10");
  v.cross(100, "1.10");
  v.sell("a1", 100, "1.10");
  v.respond("m1", 30, "1.10");
  expect(v.end().slice(2)).toEqual(["m1 30@1.10 proRata (b)(3)(H)", "a1 20@1.10 proRata (b)(3)(H)"]);
});

auction("splitting a response does not get it past the cap at the balance", LEGACY, (v) => {
  v.offer("q1", 40, "1.10");
  v.cross(100, "1.10");
  for (const id of ["m1", "m2", "m3"]) v.respond(id, 20, "1.10");
  v.respond("n1", 60, "1.10");
  expect(fills(v.end()).slice(2)).toEqual(["m1 10@1.10", "n1 10@1.10"]);
});

auction("responses that lock a customer go ahead of those an increment higher, but after customers", LEGACY, (v) => {
  v.buy("c1", 20, "1.02");
  v.cross(50, "1.08");
  v.respond("n1", 50, "1.03");
  v.respond("m1", 30, "1.02");
  v.sell("c2", 5, "1.03");
  expect(v.end()).toEqual([
    "c2 5@1.03 customer (b)(3)(B)",
    "m1 30@1.03 proRata (b)(3)(I)",
    "n1 15@1.03 proRata (b)(3)",
  ]);
});

auction("they go ahead of the initiator's share at the stop, and its own response does not", LEGACY, (v) => {
  v.set(appointInitiator);
  v.buy("c1", 100, "1.07");
  v.cross(50, "1.08");
  v.respond("i1", 50, "1.07", asMaker);
  v.respond("m1", 10, "1.07");
  v.respond("n1", 50, "1.08");
  expect(fills(v.end())).toEqual(["m1 10@1.08", "in 25@1.08", "n1 15@1.08", "c1: i1 50@1.07"]);
});

auction("the Agency Order's fills at a locked customer's price cite (b)(3)(I)", LEGACY, (v) => {
  v.buy("c1", 10, "1.02");
  v.cross(50, "1.08");
  for (const id of ["m1", "n1"]) v.respond(id, 50, "1.02");
  expect(v.end().slice(0, 2)).toEqual(["m1 25@1.02 proRata (b)(3)(I)", "n1 25@1.02 proRata (b)(3)(I)"]);
});

auction("a leftover response above the stop trades with the buy that ended it", LEGACY, (v) => {
  v.cross(50, "1.05");
  v.respond("m1", 10, "1.09");
  v.respond("n1", 10, "1.11");
  expect(fills(v.buy("a1", 30)).slice(2)).toEqual(["a1: m1 10@1.09"]);
});

auction("a leftover response trades no lower than the away bid, or ours", LEGACY, (v) => {
  v.cross(50, "1.05");
  for (const id of ["m1", "n1"]) v.respond(id, 50, "1.02");
  v.away("1.08", "1.10");
  expect(fills(v.buy("a1", 30, "1.09")).slice(2)).toEqual(["a1: m1 15@1.08", "a1: n1 15@1.08"]);
  v.away("1.00", "1.10");
  v.cross(50, "1.05");
  for (const id of ["m2", "n2"]) v.respond(id, 50, "1.02", { auction: 2 });
  v.quote("q1", 10, "1.07", undefined);
  expect(fills(v.buy("a2", 30, "1.06")).filter((line) => line.startsWith("a2"))).toEqual([]);
});
