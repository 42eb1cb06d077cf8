// The scenario runner is the reference here: the same commands at the same times must give the same fills.
import { expect, test } from "vitest";
import wasm from "../../build/core.wasm";
import { Engine } from "../../src/engine/engine.ts";
import { crash, expectVerified, strategyObject, withClock } from "./strategy-venue.ts";
import { get, history, OPERATOR, objectOf, QUOTING, send, venue } from "./venue.ts";

const STEPS = 120;

function diceOf(seed) {
  let state = seed * 2_654_435_761;
  const below = (n) => {
    state = (Math.imul(state, 1_103_515_245) + 12_345) >>> 0;
    return Math.floor((state / 2 ** 32) * n);
  };
  return { below, pick: (list) => list[below(list.length)] };
}

/** Makers of commands around legs worth 3.00, 2.00 and 1.00, and strategies worth 1.00 and 2.00 that share one. */
function tradersOf({ below, pick }, { name, symbols }, strategies, engine) {
  let ids = 0;
  const near = (cents, spread) => ((cents + below(2 * spread + 1) - spread) / 100).toFixed(2);
  const terms = () => ({ id: `i${++ids}`, side: pick(["buy", "sell"]), capacity: pick(["customer", "firm", "firm"]) });
  const onLeg = (make) => () => [below(3)].map((i) => ({ symbol: symbols[i], ...make(300 - 100 * i) }))[0];
  const onStrategy = (make) => () =>
    [below(2)].map((i) => ({ symbol: strategies[i], ...make(100 + 100 * i, strategies[i]) }))[0];
  const auctionIn = (symbol) => engine.last[symbol] ?? { auction: 1, side: "buy" };
  const quote = onLeg((value) => {
    const middle = value + below(17) - 8;
    return { type: "quote", id: `i${++ids}`, bid: near(middle - 4, 2), bidQty: 9, ask: near(middle + 4, 2), askQty: 9 };
  });
  const order = onStrategy((value) => ({ type: "order", ...terms(), qty: 1 + below(9), price: near(value, 18) }));
  const cross = onStrategy((value) => ({
    ...{ type: "cross", ...terms(), qty: 20, stop: near(value, 4) },
    contras: [{ id: `i${++ids}`, qty: 20, capacity: "firm" }],
  }));
  const response = onStrategy((value, symbol) => {
    const { auction, side } = auctionIn(symbol);
    return {
      type: "response",
      ...terms(),
      auction,
      side: side === "buy" ? "sell" : "buy",
      qty: 9,
      price: near(value, 9),
    };
  });
  const legOrder = onLeg((value) => ({ type: "order", ...terms(), qty: 2, price: near(value, 6) }));
  const cancel = onStrategy(() => ({ type: "cancel", id: `i${ids - below(8)}` }));
  const massCancel = () => ({ type: "massCancel", class: name });
  const usual = [quote, quote, quote, order, order, cross, cross, response, response, legOrder, cancel];
  return {
    /** One request of a firm. A strategy is among an array's commands, since only then are its legs kept in order. */
    firm: () => (below(4) > 0 ? [pick(below(30) ? usual : [massCancel])()] : [pick(usual)(), order(), pick(usual)()]),
    /** A halt or a close, and the opening that follows it. */
    phases() {
      const target = pick([{ class: name }, { symbol: pick(symbols) }, { symbol: pick(strategies) }]);
      return [pick(["halted", "closed"]), "regular"].map((phase) => ({ type: "phase", ...target, phase }));
    },
  };
}

const TOLD = new Set(["trade", "accepted", "rejected", "cancelled", "auctionStarted", "auctionEnded", "bbo"]);

function story(events, symbol) {
  return events
    .filter((event) => event.symbol === symbol && TOLD.has(event.type))
    .map(({ seq: _, legMarkets, ...event }) => ({
      ...event,
      legs: [event.legs, legMarkets?.map(({ bid, ask }) => [bid, ask])],
    }));
}

test.each([1, 2, 3])("random commands and crashes give the scenario runner's events, from seed %i", (seed) =>
  withClock(async (clock) => {
    const dice = diceOf(seed);
    const settings = { ...QUOTING, rulebook: "edgx" };
    const made = await venue(settings, { series: 3 });
    const { name, symbols } = made;
    const strategies = [1, 2].map((i) => `B1.${symbols[0]}_S1.${symbols[i]}`);
    const engine = Object.assign(new Engine(wasm), { last: {} });
    engine.send({ type: "class", name, ...settings });
    engine.send({ type: "list", symbols });
    const traders = tradersOf(dice, made, strategies, engine);
    const expected = [];
    const play = async (firm, commands) => {
      for (const command of commands) {
        for (const event of engine.send({ ...command, ...(firm && { firm }), at: clock.now })) {
          expected.push(event);
          if (event.type === "auctionStarted") engine.last[event.symbol] = event;
        }
      }
      // On purpose, a class's change goes before an auction that a crash has left overdue. An alarm would end it first.
      if ("class" in commands[0])
        for (const symbol of strategies) await get(OPERATOR, `/v1/instruments/${symbol}/book`);
      await send(firm ? made[firm] : OPERATOR, commands);
    };
    let opening = [];
    for (let step = 0; step < STEPS; step++) {
      clock.now += 1 + dice.below(30);
      if (opening.length > 0 && dice.below(2)) await play(undefined, opening.splice(0));
      else if (opening.length === 0 && dice.below(30) === 0) {
        opening = traders.phases();
        await play(undefined, opening.splice(0, 1));
      } else await play(dice.pick(["A", "B", "C"]), traders.firm());
      if (dice.below(12) === 0) await crash(strategyObject(dice.pick(strategies)));
      if (dice.below(25) === 0) await crash(objectOf(dice.pick(symbols)));
    }
    clock.now += 100;
    expected.push(...engine.advance(clock.now));
    for (const symbol of strategies) {
      expect(story(await history(OPERATOR, symbol), symbol)).toEqual(story(expected, symbol));
      expect(story(expected, symbol).filter(({ type }) => type === "trade").length).toBeGreaterThan(2);
      await expectVerified(symbol);
    }
  }),
);
