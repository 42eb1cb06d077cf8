import { isDeepStrictEqual } from "node:util";
import { expect } from "vitest";
import { carried, owed } from "./evidence.ts";
import { GUARDED } from "./flow.ts";

const ofType = (events, type) => events.filter((event) => event.type === type);
const sum = (events) => events.reduce((total, { qty }) => total + qty, 0);
const isEntry = ({ type }) => ["order", "quote", "cross", "response"].includes(type);

/** `toEqual` gives the better message, and is too slow to use on everything. */
function same(actual, expected, what) {
  if (!isDeepStrictEqual(actual, expected)) expect(actual, what).toStrictEqual(expected);
}

function nothingAcknowledgedIsLost({ world, records }) {
  const bySymbol = new Map(records.map((record) => [record.symbol, record]));
  for (const { firm, command, result, events } of world.answers) {
    const what = `${firm}'s ${JSON.stringify(command)}`;
    for (const event of events ?? []) same(bySymbol.get(event.symbol).histories[firm][event.seq - 1], event, what);
    if (!command.id) continue;
    const first = bySymbol.get(command.symbol).histories[firm][result.seq - 1];
    // A modify can end an auction before its own event.
    if (command.type !== "modify") same(first?.id, command.id, what);
    same(first && (first.type === "rejected" ? "rejected" : "accepted"), result.status, what);
  }
}

function eachCommandIsCarriedOutOnce({ world, records }) {
  for (const { symbol, entries } of records) {
    const sent = world.answers.map(({ command }) => command).filter((command) => command.symbol === symbol);
    const decided = entries.filter(({ command }) => command?.id);
    const ids = (commands) => commands.filter(isEntry).map(({ id }) => id);
    same(ids(decided.map(({ command }) => command)).sort(), [...new Set(ids(sent))].sort(), symbol);
    const amended = decided.filter(({ command, events }) => !isEntry(command) && events[0].type !== "rejected");
    same(amended.length, new Set(amended.map(({ command }) => command.id)).size, `amendments in ${symbol}`);
  }
}

/** The size of each order, contra, response and side of a quote, as its firm sent it. */
function sizesSent({ answers }, symbol) {
  const sizes = new Map();
  const accepted = answers.filter(({ command, result }) => command.symbol === symbol && result.status === "accepted");
  for (const { command } of accepted.filter(({ command }) => isEntry(command))) {
    const { type, id, side, qty, bidQty, askQty, contras = [] } = command;
    if (type === "quote") sizes.set(`${id} buy`, bidQty).set(`${id} sell`, askQty);
    else sizes.set(`${id} ${side}`, qty);
    for (const contra of contras) sizes.set(`${contra.id} ${side === "buy" ? "sell" : "buy"}`, contra.qty);
  }
  return sizes;
}

function nothingTradesTwice({ world, records }) {
  for (const { symbol, events, orders } of records) {
    const sizes = sizesSent(world, symbol);
    const left = new Map(sizes);
    const take = (key, qty) => {
      left.set(key, left.get(key) - qty);
      if (!(left.get(key) >= 0)) expect.fail(`${key} in ${symbol} is overdrawn by ${-left.get(key)}`);
    };
    for (const event of events) {
      if (event.type === "trade") for (const side of ["buy", "sell"]) take(`${event[side].id} ${side}`, event.qty);
      if (event.type === "cancelled") take(`${event.id} ${event.side}`, event.qty);
      if (event.type !== "modified") continue;
      const key = [`${event.id} buy`, `${event.id} sell`].find((each) => sizes.has(each));
      take(key, sizes.get(key) - event.qty);
    }
    const open = orders.map(({ id, side, open }) => [`${id} ${side}`, open]);
    same(new Map(open), new Map([...left].filter(([, qty]) => qty > 0)), `what is open in ${symbol}`);
  }
}

function everyAuctionEndsOnce({ records }) {
  for (const { symbol, events } of records) {
    const [started, ended] = ["auctionStarted", "auctionEnded"].map((type) => ofType(events, type));
    const numbers = (some) => some.map(({ auction }) => auction).sort((a, b) => a - b);
    const expected = started.map((_, i) => i + 1);
    same([numbers(started), numbers(ended)], [expected, expected], `auctions of ${symbol}`);
    for (const { auction, reason, seq, at } of ended) {
      const { qty, endsAt } = started[auction - 1];
      const trades = ofType(events, "trade").filter((trade) => trade.auction === auction);
      const what = `auction ${auction} of ${symbol}`;
      same(
        trades.filter((trade) => trade.seq > seq),
        [],
        what,
      );
      if (reason === "timer") same({ at, filled: sum(trades) >= qty }, { at: endsAt, filled: true }, what);
    }
  }
}

/** Before anything was read back, alarms alone had ended the auctions and brought the class's stream up to date. */
function alarmsFinishTheWork({ streams, unprompted, records }) {
  const stream = streams.find(({ symbol, firm }) => !symbol && firm === "operator");
  for (const record of records) {
    const last = unprompted.findLast(({ symbol }) => symbol === record.symbol)?.seq ?? 0;
    const isDue = ({ type, seq }) => seq > last && ["accepted", "trade", "auctionEnded"].includes(type);
    same(owed(stream, record).filter(isDue), [], `left undone in ${record.symbol}`);
  }
}

function everyStreamEqualsTheHistory({ streams, records }) {
  for (const stream of streams) {
    same(stream.breaches, [], stream.kind);
    for (const record of records) {
      const brought = stream.events.filter(({ symbol }) => symbol === record.symbol);
      const from = Math.min(brought[0]?.seq ?? Infinity, owed(stream, record)[0]?.seq ?? Infinity);
      const expected = carried(stream, record).filter(({ seq }) => seq >= from);
      same(brought, expected, `${stream.firm}'s ${stream.kind} of ${record.symbol}`);
    }
  }
}

function nothingTradesAfterAHalt({ world }) {
  same(world.tradedWhileHalted, [], "written after a halt was acknowledged");
}

function classChangesHoldInOrder({ world, records }) {
  const changes = world.answers.filter(({ command }) => command.type === "class").map(({ command }) => command);
  const sent = [...new Set([5, ...changes.map(({ smallOrderQty }) => smallOrderQty)])];
  for (const { symbol, events } of records) {
    const taken = ofType(events, "configured").map(({ settings }) => settings.smallOrderQty);
    same(
      taken.filter((value, i) => value !== taken[i - 1]),
      sent,
      `settings of ${symbol}`,
    );
  }
}

function cancelsHold({ world, records }) {
  for (const { firm, sentAt, answeredAt } of world.answers.filter(({ command }) => command.type === "massCancel")) {
    const isEarlier = (each) => each.firm === firm && each.command.type === "order" && each.answeredAt < sentAt;
    const ids = new Set(world.answers.filter(isEarlier).map(({ command }) => command.id));
    for (const { events, orders } of records) {
      const later = ofType(events, "trade").filter(({ at }) => at > answeredAt);
      const alive = [...orders, ...later.flatMap(({ buy, sell }) => [buy, sell])].filter(({ id }) => ids.has(id));
      same(alive, [], `after ${firm}'s mass cancel`);
    }
  }
  const quotes = records
    .flatMap(({ orders }) => orders)
    .filter(({ firm, kind }) => firm === GUARDED && kind === "quote");
  same(quotes, [], "quotes after a disconnection");
}

function theExportVerifies({ records, registry }) {
  for (const { symbol, verdicts, entries, events } of records) {
    expect(verdicts).toMatchObject([{ type: "end", of: symbol, events: events.length, differences: 0 }]);
    same(
      entries.flatMap((entry) => entry.events),
      events,
      `the export of ${symbol}`,
    );
  }
  expect(registry.verdicts).toMatchObject([{ type: "end", of: "registry" }]);
}

/** A retry would hide a fault of the service's own, but its log does not. */
function theServiceHasNoFaultOfItsOwn({ world }) {
  const own = /(Type|Range|Syntax|Runtime)Error|SQLITE|is missing|is damaged/;
  same(
    world.log.filter((line) => own.test(line)),
    [],
    "the log",
  );
}

/** What must hold after every run. */
export const CHECKS = [
  nothingAcknowledgedIsLost,
  eachCommandIsCarriedOutOnce,
  nothingTradesTwice,
  everyAuctionEndsOnce,
  alarmsFinishTheWork,
  everyStreamEqualsTheHistory,
  nothingTradesAfterAHalt,
  classChangesHoldInOrder,
  cancelsHold,
  theExportVerifies,
  theServiceHasNoFaultOfItsOwn,
];
