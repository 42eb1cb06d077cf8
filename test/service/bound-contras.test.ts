import { abortAllDurableObjects } from "cloudflare:test";
import { expect, test } from "vitest";
import { stoppedClock } from "./clock.ts";
import { ended, get, history, listen, newKey, OPERATOR, ofType, send, until, venue, verify } from "./venue.ts";

/** Gives the feed's key. */
async function routeAll(v) {
  const feed = (await newKey({ role: "feed" })).key;
  await send(feed, v.away("1.00", "1.10", { askQty: 500 }));
  await send(v.A, v.cross("x", 100, "1.12", { sweep: "sweep" }));
  return feed;
}

test("a sweep's contras are freed at the end of their period, with no command to prompt it", async () => {
  const v = await venue();
  const stream = await listen(v.A, `${v.path}/stream`);
  await routeAll(v);
  await until(() => expect(ofType(stream.events, "cancelled")).toHaveLength(1));
  const [{ endsAt }] = ofType(stream.events, "contrasBound");
  expect(ofType(stream.events, "cancelled")).toMatchObject([{ id: "x-contra", at: endsAt, reason: "unfilled" }]);
  expect(await history(v.B, v.symbol)).toEqual([]);
});

test("after a restart the contras are still bound, and what comes back is auctioned and filled", async () => {
  const clock = stoppedClock();
  const v = await venue();
  const feed = await routeAll(v);
  await abortAllDurableObjects();
  clock.now += 99;
  await send(feed, { type: "routeReport", symbol: v.symbol, route: 1, qty: 30 });
  clock.now += 100;
  await ended(v.symbol);
  expect(await get(v.A, `${v.path}/orders/x?finished=true`)).toMatchObject({
    orders: [{ status: "filled", filled: 100 }],
  });
  expect(await verify(await get(OPERATOR, `${v.path}/journal`))).toMatchObject([{ differences: 0 }]);
});
