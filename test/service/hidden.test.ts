import { runInDurableObject } from "cloudflare:test";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { call, history, listen, newKey, OPERATOR, objectOf, ofType, send, until, venue } from "./venue.ts";

const cents = (price) => (price / 100).toFixed(2);
const size = fc.integer({ min: 1, max: 40 });

/** What A and the initiator do, the same in both worlds. Nothing here is large enough to reach what B hides. */
const open = fc.oneof(
  fc.record({
    does: fc.constant("order"),
    side: fc.constantFrom("buy", "sell"),
    qty: size,
    price: fc.integer({ min: 111, max: 119 }),
  }),
  fc.record({ does: fc.constant("respond"), qty: size, price: fc.integer({ min: 101, max: 112 }) }),
  fc.record({ does: fc.constantFrom("cancel", "retry", "massCancel", "read", "recover"), pick: fc.nat(9) }),
);

/** What B does in one world only. A run of 70 moves the journal's marks. */
const hidden = fc.record({
  does: fc.constantFrom("aon", "respond", "reserve", "miss", "mistake", "massCancel"),
  times: fc.constantFrom(1, 1, 1, 2, 70),
  qty: size,
  price: fc.integer({ min: 101, max: 110 }),
});

const steps = fc.array(fc.record({ open, hidden: fc.array(hidden, { maxLength: 2 }) }), {
  minLength: 3,
  maxLength: 10,
});

function hiddenCommand({ name, symbol, order, response }, { does, qty, price }, id) {
  if (does === "aon") return order(id, "sell", 100_000 + qty, cents(price + 10), { aon: true });
  if (does === "respond") return response(id, qty, cents(price));
  if (does === "reserve") return { type: "modify", symbol, id: "iceberg", qty: 500 - qty };
  if (does === "miss") return order(id, "buy", qty, "0.01", { tif: "ioc" });
  return does === "mistake" ? order(id, "buy", qty, "1.005") : { type: "massCancel", class: name, only: "quotes" };
}

/** The kinds of hidden command that the venue has accepted. */
const taken = new Set();

/** Everything that A and the feed can read, up to just before the auction would end. */
async function world(plan, withHidden) {
  const made = await venue({ aim: { periodMs: 1000 } });
  const { A, B, C, name, symbol, path, order, cancel, away, cross, response } = made;
  const feed = (await newKey({ role: "feed" })).key;
  const streams = [await listen(A, `${path}/stream`), await listen(A, `/v1/classes/${name}/stream?notices=true`)];
  await send(feed, away("1.00", "1.30"));
  await send(B, order("iceberg", "sell", withHidden ? 500 : 5, "1.25", withHidden ? { display: 5 } : {}));
  await send(C, cross("x", 100, withHidden ? "1.10" : "1.09", withHidden ? { autoMatch: true } : {}));
  const seen = [];
  const read = async (key, method, route, body?) => {
    const reply = await call(key, method, route, body);
    seen.push([reply.status, reply.body.requestId ? { ...reply.body, requestId: "" } : reply.body]);
  };
  const sent = [];
  let ids = 0;
  for (const [i, step] of plan.entries()) {
    for (const each of withHidden ? step.hidden : []) {
      for (let n = 0; n < (each.does === "reserve" ? 1 : each.times); n++) {
        const { results } = await send(B, hiddenCommand(made, each, `b${ids++}`));
        if (results[0].status === "accepted") taken.add(each.does);
      }
    }
    const { does, side, qty, price, pick } = step.open;
    // A's bids stay below the stop, where they cannot end the auction.
    if (does === "order") sent.push(order(`a${i}`, side, qty, cents(side === "buy" ? price - 20 : price)));
    if (does === "respond") sent.push(response(`a${i}`, qty, cents(price)));
    if (does === "order" || does === "respond") await read(A, "POST", "/v1/commands", sent.at(-1));
    if (does === "retry") await read(A, "POST", "/v1/commands", sent.slice(pick % (sent.length || 1)));
    if (does === "cancel") await read(A, "POST", "/v1/commands", [cancel(`a${pick}`), cancel(`b${pick}`)]);
    if (does === "massCancel") await read(A, "POST", "/v1/commands", { type: "massCancel", class: name });
    if (does === "recover") await runInDurableObject(objectOf(symbol), (series) => series.forget());
    const routes = [
      "",
      "/book",
      "/orders",
      `/orders/b${pick}`,
      "/routes",
      "/auctions",
      "/auctions/1",
      `/events?after=${pick}&limit=2`,
    ];
    for (const route of does === "read" ? routes : [])
      for (const key of [A, feed]) await read(key, "GET", path + route);
  }
  const events = await history(A, symbol);
  await until(() => expect(streams.map((stream) => stream.events)).toEqual([events, events]));
  expect(ofType(events, "auctionEnded")).toEqual([]);
  seen.push(
    events,
    await history(feed, symbol),
    streams.map(({ seq }) => seq),
  );
  await send(OPERATOR, { type: "phase", class: name, phase: "halted" });
  for (const stream of streams) stream.close();
  return JSON.parse(JSON.stringify(seen).replaceAll(name, "CLASS"));
}

test("what a firm or the feed can read does not change with another's hidden interest, until it trades", async () => {
  // With the clock stopped the auction stays open, and the two worlds have the same times.
  const { now } = Date;
  const instant = now();
  Date.now = () => instant;
  try {
    await fc.assert(
      fc.asyncProperty(steps, async (plan) => {
        expect(await world(plan, true)).toEqual(await world(plan, false));
      }),
      { seed: 537, numRuns: 8, endOnFailure: true },
    );
    expect([...taken].sort()).toEqual(["aon", "massCancel", "miss", "reserve", "respond"]);
  } finally {
    Date.now = now;
  }
});
