// Random commands for a class of three expiries, with the events that the library gives for them.
import wasm from "../../build/core.wasm";
import { Engine } from "../../src/engine/engine.ts";
import { randomOf } from "./faults/random.ts";
import { listingOf, NAME, spread } from "./neighbours.ts";
import { QUOTING } from "./venue.ts";

export const SETTINGS = { ...QUOTING, rulebook: "edgx" };

/** Each symbol with its worth in cents. Under a shared placement the first strategy lives with its legs. */
function instrumentsOf([near, next, far]) {
  return {
    series: [
      [near[0], 280],
      [near[1], 180],
      [next[1], 200],
      [far[2], 100],
    ],
    strategies: [
      [spread(near[0], near[1]), 100],
      [spread(near[0], next[1]), 80],
      [spread(next[1], far[2]), 100],
    ],
  };
}

/** `notices` has the latest auction of each symbol. */
function tradersOf({ between, pick, chance, weighted }, { series, strategies }, notices) {
  const entered = [];
  let ids = 0;
  const near = (cents, most) => ((cents + between(-most, most)) / 100).toFixed(2);
  const terms = () => ({ id: `i${++ids}`, side: pick(["buy", "sell"]), capacity: pick(["customer", "firm", "firm"]) });
  const anywhere = () => pick([...series, ...strategies]);
  const quoteIn = ([symbol, worth]) => {
    const middle = worth + between(-4, 4);
    return { symbol, id: `i${++ids}`, bid: near(middle - 7, 2), bidQty: 9, ask: near(middle + 7, 2), askQty: 9 };
  };
  const makers = {
    bulkQuote: () => ({ quotes: series.filter((_, i) => i === 0 || chance(0.7)).map(quoteIn) }),
    quote: () => quoteIn(pick(series)),
    order(firm, [symbol, worth] = anywhere()) {
      const order = { symbol, ...terms(), qty: between(2, 9), price: near(worth, 12) };
      entered.push({ firm, symbol, id: order.id });
      return { ...order, ...pick([{}, {}, {}, { tif: "gtc" }, { tif: "ioc" }, { aon: true }, { display: 1 }]) };
    },
    cross(_, [symbol, worth] = anywhere()) {
      const contras = [{ id: `i${++ids}`, qty: 60, capacity: "firm" }];
      return { symbol, ...terms(), qty: 60, stop: near(worth, 2), contras };
    },
    response() {
      const [symbol, worth] =
        [...series, ...strategies].find(([each]) => each === notices.at(-1)?.symbol) ?? anywhere();
      const { auction = 1, side } = notices.at(-1) ?? {};
      return { symbol, ...terms(), auction, side: side === "buy" ? "sell" : "buy", qty: 9, price: near(worth, 5) };
    },
    cancel: (firm) =>
      entered.findLast((each) => each.firm === firm && chance(0.5)) ?? { symbol: series[0][0], id: "i0" },
    modify: (firm) => ({ ...makers.cancel(firm), qty: 10 + ++ids }),
    massCancel: () => ({ class: NAME, ...pick([{}, { only: "quotes" }]) }),
  };
  const make = (type, firm, instrument?) => ({ type, ...makers[type](firm, instrument), firm });
  const weights = { bulkQuote: 6, quote: 3, order: 12, cross: 6, response: 6, cancel: 2, modify: 1, massCancel: 1 };
  const cancelled = new Set();
  /** The service answers a repeated cancel with its first result, and the library decides it again. */
  const one = (firm) => {
    const command = make(weighted(weights), firm);
    if (command.type !== "cancel") return command;
    return cancelled.has(command.id) ? one(firm) : cancelled.add(command.id) && command;
  };
  return {
    /** Commands on several legs keep their order only in an array that names the strategy. */
    request(firm) {
      const first = one(firm);
      if (first.type !== "bulkQuote" && chance(0.9)) return [first];
      return [first, ...strategies.map((strategy) => make("order", firm, strategy)), one(firm)];
    },
    /** A halt or a close, and the opening that follows it. */
    phases() {
      const target = pick([{ class: NAME }, { class: NAME }, { symbol: anywhere()[0] }]);
      return [pick(["halted", "closed"]), "regular"].map((phase) => ({ type: "phase", ...target, phase }));
    },
  };
}

/** Gives `requests`, each with its time from 0, and the library's `events` up to `end`, when no auction is left. */
export function flowOf(seed, steps) {
  const random = randomOf(seed, "neighbours");
  const engine = new Engine(wasm);
  const listing = listingOf(NAME, "series", SETTINGS);
  for (const command of listing) engine.send(command);
  const instruments = instrumentsOf(listing.flatMap(({ symbols }) => (symbols ? [symbols] : [])));
  const [requests, events, notices] = [[], [], []];
  const traders = tradersOf(random, instruments, notices);
  let at = 0;
  const isCrossed = ([symbol]) => {
    const { bid, ask } = events.findLast((event) => event.type === "bbo" && event.symbol === symbol) ?? {};
    return Number(bid) >= Number(ask);
  };
  /** A class-wide cancel reaches hosts in any order, and a crossed strategy would trade on whichever leg came first. */
  const orderly = (command) =>
    command.type === "massCancel" && instruments.strategies.some(isCrossed)
      ? { type: "massCancel", symbol: instruments.series[0][0], firm: command.firm }
      : command;
  const play = (wanted) => {
    const commands = [];
    for (const each of wanted) {
      const command = orderly(each);
      const given = engine.send({ ...command, at });
      commands.push(command);
      events.push(...given);
      notices.push(...given.filter(({ type }) => type === "auctionStarted"));
    }
    requests.push({ at, commands });
  };
  let opening = [];
  for (let step = 0; step < steps || opening.length > 0; step++) {
    at += random.between(1, 30);
    if (opening.length > 0 && random.chance(0.5)) play(opening.splice(0));
    else if (opening.length === 0 && random.chance(1 / 25)) {
      opening = traders.phases();
      play(opening.splice(0, 1));
    } else play(traders.request(random.pick(["A", "B", "C"])));
  }
  const end = at + 100;
  events.push(...engine.advance(end));
  const [series, strategies] = Object.values(instruments).map((each) => each.map(([symbol]) => symbol));
  return { requests, events, end, series, strategies };
}
