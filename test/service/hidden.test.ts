import { runInDurableObject } from "cloudflare:test";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { comparable, LAYOUTS, pathOf, spread, threeExpiries } from "./neighbours.ts";
import { withClock } from "./strategy-venue.ts";
import { call, history, listen, newKey, OPERATOR, objectOf, ofType, send, until } from "./venue.ts";

const AUCTIONED = 6;
const INSTRUMENTS = 8;
const HIDDEN = ["aon", "respond", "reserve", "miss", "mistake", "massCancel", "listen"];
const ROUTES = ["", "/book", "/orders", "/routes", "/auctions", "/auctions/1"];

/**
 * Each has its prices so many cents above those of a plan. The first six have an auction. The last two are strategies
 * that exist only once somebody sends them a command.
 */
function instrumentsOf({ near, next, far }) {
  return [
    [near[0], 100],
    [near[1], 0],
    [next[1], 0],
    [far[1], 0],
    [spread(near[0], near[1]), -5],
    [spread(near[0], next[1]), -5],
    [spread(near[0], near[2]), -5],
    [spread(near[0], far[1]), -5],
  ].map(([symbol, above]) => ({ symbol, cents: (price) => ((price + above) / 100).toFixed(2) }));
}

const size = fc.integer({ min: 1, max: 40 });
const where = fc.constantFrom(...Array(INSTRUMENTS).keys());

/** What A does, the same in both worlds. Nothing here is large enough to reach what B hides. */
const open = fc.record({
  does: fc.constantFrom("buy", "sell", "respond", "cancel", "retry", "massCancel", "read", "recover"),
  where,
  qty: size,
  price: fc.integer({ min: 111, max: 119 }),
  pick: fc.nat(9),
});

/** What B does in one world only. A run of 35 moves the journal's marks. */
const hidden = fc.record({
  does: fc.constantFrom(...HIDDEN),
  where,
  times: fc.constantFrom(1, 1, 1, 1, 2, 2, 35),
  qty: size,
  price: fc.integer({ min: 101, max: 110 }),
});

const steps = fc.array(fc.record({ open, hidden: fc.array(hidden, { minLength: 1, maxLength: 3 }) }), {
  minLength: 12,
  maxLength: 16,
});

/** B does each thing once in every instrument, and A leaves the new strategies to it. */
const EVERYWHERE = HIDDEN.map((does, i) => ({
  hidden: Array.from({ length: INSTRUMENTS }, (_, where) => ({ does, where, times: 1, qty: 7, price: 105 })),
  open: { does: i % 2 ? "read" : "sell", where: i % 2 ? INSTRUMENTS - 1 : i % AUCTIONED, qty: 3, price: 115, pick: 0 },
}));

function hiddenCommand({ name, order, response }, { symbol, cents }, { does, qty, price }, id) {
  if (does === "aon") return order(id, "sell", 100_000 + qty, cents(price + 10), { symbol, aon: true });
  if (does === "respond") return response(id, qty, cents(price), { symbol });
  if (does === "reserve") return { type: "modify", symbol, id: "iceberg", qty: 500 - qty };
  if (does === "miss") return order(id, "buy", qty, cents(90), { symbol, tif: "ioc" });
  if (does === "mistake") return order(id, "buy", qty, `${cents(100)}5`, { symbol });
  return { type: "massCancel", class: name, only: "quotes" };
}

/** Markets in every series, and B's offer and C's auction in each of `auctioned`. Only what is hidden differs. */
async function openMarkets({ B, C, near, order, away, cross }, feed, auctioned, withHidden) {
  await send(feed, away("1.00", "1.30", { symbol: near[2] }));
  const crosses = [];
  for (const { symbol, cents } of auctioned) {
    const isSeries = !symbol.includes("_");
    if (isSeries) await send(feed, away(cents(100), cents(130), { symbol }));
    // A strategy takes no reserve order, and its notice shows the stop.
    const hidesMore = withHidden && isSeries;
    await send(B, order("iceberg", "sell", 5, cents(125), { symbol, ...(hidesMore && { qty: 500, display: 5 }) }));
    crosses.push(cross("x", 100, cents(hidesMore ? 110 : 109), { symbol, ...(withHidden && { autoMatch: true }) }));
  }
  const { events } = await send(C, crosses);
  expect(ofType(events, "auctionStarted")).toHaveLength(AUCTIONED);
}

/**
 * Everything that A and the feed can read while the auctions run, and through a halt that ends them with no trade.
 * `taken` gathers the kinds of hidden command that each instrument has accepted.
 */
async function world(layout, clock, plan, withHidden, taken) {
  const start = clock.now;
  const made = await threeExpiries(layout, { aim: { periodMs: 1000 } });
  const { A, B, name, order, cancel, response } = made;
  const instruments = instrumentsOf(made);
  const symbols = instruments.map(({ symbol }) => symbol);
  const feed = (await newKey({ role: "feed" })).key;
  // A class stream shows which series have ever been read, as the protocol says.
  for (const symbol of made.symbols) await history(feed, symbol);
  const classStream = await listen(A, `/v1/classes/${name}/stream?notices=true`);
  const streams = [];
  for (const symbol of symbols.slice(0, AUCTIONED)) streams.push(await listen(A, `${pathOf(symbol)}/stream`));
  await openMarkets(made, feed, instruments.slice(0, AUCTIONED), withHidden);

  const seen = [];
  const read = async (key, method, route, body?) => {
    const reply = await call(key, method, route, body);
    seen.push([route, reply.status, reply.body.requestId ? { ...reply.body, requestId: "" } : reply.body]);
  };
  const post = (body) => read(A, "POST", "/v1/commands", body);
  const sent = [];
  let ids = 0;
  const hide = async (step) => {
    const instrument = instruments[step.where];
    if (step.does === "listen") return (await listen(B, `${pathOf(instrument.symbol)}/stream`)).close();
    if (step.does === "reserve" && instrument.symbol.includes("_")) return;
    for (let n = 0; n < (step.does === "reserve" ? 1 : step.times); n++) {
      const { results } = await send(B, hiddenCommand(made, instrument, step, `b${ids++}`));
      if (results[0].status === "accepted") taken[step.where].add(step.does);
    }
  };
  const act = async ({ does, where, qty, price, pick }, id) => {
    const { symbol, cents } = instruments[where];
    const enter = (command) => post(sent[sent.push({ ...command, symbol }) - 1]);
    // A's bids stay below the stop, where they cannot end the auction.
    if (does === "buy") await enter(order(id, does, qty, cents(price - 20)));
    if (does === "sell") await enter(order(id, does, qty, cents(price)));
    if (does === "respond") await enter(response(id, qty, cents(price - 8)));
    if (does === "retry") await post(sent.slice(pick % (sent.length || 1)));
    if (does === "cancel") await post([cancel(`a${pick}`, { symbol }), cancel(`b${pick}`, { symbol })]);
    if (does === "massCancel") await post({ type: "massCancel", class: name });
    if (does === "recover") await runInDurableObject(objectOf(symbol), (host) => host.forget());
    if (does !== "read") return;
    for (const route of [...ROUTES, `/orders/b${pick}`, `/events?after=${pick}&limit=2`])
      for (const key of [A, feed]) await read(key, "GET", pathOf(symbol) + route);
  };
  const readStatuses = async () => {
    for (const symbol of symbols) await read(A, "GET", pathOf(symbol));
  };

  for (const [i, step] of plan.entries()) {
    clock.now++;
    for (const each of withHidden ? step.hidden : []) await hide(each);
    clock.now++;
    await act(step.open, `a${i}`);
  }
  await readStatuses();
  for (const phase of ["halted", "regular"]) {
    clock.now++;
    await send(OPERATOR, { type: "phase", class: name, phase });
    await readStatuses();
  }

  const histories = {};
  for (const symbol of new Set([...symbols, ...made.symbols])) {
    histories[symbol] = await history(A, symbol);
    seen.push(await history(feed, symbol));
  }
  const events = Object.values(histories).flat();
  expect(ofType(events, "trade")).toEqual([]);
  expect(ofType(events, "auctionEnded").map(({ reason }) => reason)).toEqual(Array(AUCTIONED).fill("halt"));
  await until(() => {
    expect(streams.map((stream) => stream.events)).toEqual(symbols.slice(0, AUCTIONED).map((each) => histories[each]));
    // Instruments are not ordered among themselves.
    const eventsIn = (symbol) => classStream.events.filter((event) => event.symbol === symbol);
    expect(Object.keys(histories).map(eventsIn)).toEqual(Object.values(histories));
  });
  seen.push(
    histories,
    [classStream, ...streams].map(({ seq }) => seq),
  );
  for (const stream of [classStream, ...streams]) stream.close();
  return comparable(seen, name, start);
}

test.each(LAYOUTS)(
  "what a firm or the feed can read does not change with another's hidden interest in any instrument: %s",
  (layout) =>
    withClock(async (clock) => {
      const taken = Array.from({ length: INSTRUMENTS }, () => new Set());
      await fc.assert(
        fc.asyncProperty(steps, async (plan) => {
          expect(await world(layout, clock, plan, true, taken)).toEqual(await world(layout, clock, plan, false, taken));
        }),
        { seed: 537 + LAYOUTS.indexOf(layout), examples: [[EVERYWHERE]], numRuns: 2, endOnFailure: true },
      );
      expect(taken.map((kinds) => [...kinds].sort())).toEqual([
        ...Array(4).fill(["aon", "massCancel", "miss", "reserve", "respond"]),
        ...Array(2).fill(["massCancel", "miss", "respond"]),
        ...Array(2).fill(["massCancel", "miss"]),
      ]);
    }),
);

test.each(LAYOUTS)("a halt that an idle series missed does not show when a hidden command woke it: %s", (layout) =>
  withClock(async (clock) => {
    const { A, B, C, name, symbol, order } = await threeExpiries(layout);
    await history(A, symbol);
    clock.now += 60_000;
    await send(C, { type: "massCancel", class: name });
    const haltedAt = ++clock.now;
    await send(OPERATOR, { type: "phase", class: name, phase: "halted" });
    clock.now += 1234;
    await send(B, order("b", "buy", 5, "1.00"));
    clock.now += 1000;
    expect(await history(A, symbol)).toMatchObject([{ phase: "halted", at: haltedAt }]);
  }),
);
