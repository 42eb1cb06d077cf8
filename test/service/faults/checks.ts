import { isDeepStrictEqual } from "node:util";
import { expect } from "vitest";
import { carried, owed } from "./evidence.ts";
import { CLASS_GUARDED, GUARDED } from "./flow.ts";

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

function anArrayKeepsItsOrder({ world }) {
  const decided = world.answers.filter(({ command, result }) => command.id && !result.repeat);
  for (const answers of Map.groupBy(decided, ({ reply }) => reply).values()) {
    for (const [symbol, own] of Map.groupBy(answers, ({ command }) => command.symbol)) {
      const seqs = own.map(({ result }) => result.seq);
      same(
        seqs,
        seqs.toSorted((a, b) => a - b),
        `an array's commands in ${symbol}`,
      );
    }
  }
}

/** A gap would also show that something hidden had happened, here or in a neighbour. */
function historiesHaveNoGaps({ records }) {
  for (const { symbol, histories } of records) {
    for (const [firm, events] of Object.entries(histories)) {
      const strays = events.filter((event, i) => event.seq !== i + 1 || event.symbol !== symbol);
      same(strays, [], `${firm}'s history of ${symbol}`);
    }
  }
}

function instrumentsStayWhereTheyWerePlaced({ world: { listings, writers } }) {
  for (const symbol of listings.journals)
    same([...writers.get(symbol)], [listings.hostOf(symbol)], `hosts of ${symbol}`);
}

/** Commands that were left without an answer may or may not have been decided. These are the ones with such an event. */
const abandonedWith = ({ abandoned }, events) => abandoned.filter(({ id }) => events.some((event) => event.id === id));

function eachCommandIsCarriedOutOnce({ world, records }) {
  for (const { symbol, entries, events } of records) {
    const answered = world.answers.map(({ command }) => command).filter((command) => command.symbol === symbol);
    const sent = [...answered, ...abandonedWith(world, events)];
    const decided = entries.filter(({ command }) => command?.id);
    const ids = (commands) => commands.filter(isEntry).map(({ id }) => id);
    same(ids(decided.map(({ command }) => command)).sort(), [...new Set(ids(sent))].sort(), symbol);
    const amended = decided.filter(({ command, events }) => !isEntry(command) && events[0].type !== "rejected");
    same(amended.length, new Set(amended.map(({ command }) => command.id)).size, `amendments in ${symbol}`);
  }
}

/** The size of each order, contra, response and side of a quote, as its firm sent it. */
function sizesSent(world, symbol, events) {
  const sizes = new Map();
  const accepted = world.answers.filter(
    ({ command, result }) => command.symbol === symbol && result.status === "accepted",
  );
  const commands = [...accepted.map(({ command }) => command), ...abandonedWith(world, ofType(events, "accepted"))];
  for (const command of commands.filter(isEntry)) {
    const { type, id, side, qty, bidQty, askQty, contras = [] } = command;
    if (type === "quote") sizes.set(`${id} buy`, bidQty).set(`${id} sell`, askQty);
    else sizes.set(`${id} ${side}`, qty);
    for (const contra of contras) sizes.set(`${contra.id} ${side === "buy" ? "sell" : "buy"}`, contra.qty);
  }
  return sizes;
}

function nothingTradesTwice({ world, records }) {
  for (const { symbol, events, orders } of records) {
    const sizes = sizesSent(world, symbol, events);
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

/** The events that `isDue` picks were on the class's stream before anything had been read back. */
function wereUnprompted({ streams, records }, { events }, isDue) {
  const stream = streams.find(({ symbol, firm }) => !symbol && firm === "operator");
  for (const record of records) {
    const last = events.findLast(({ symbol }) => symbol === record.symbol)?.seq ?? 0;
    const undone = owed(stream, record).filter((event) => event.seq > last && isDue(event));
    same(undone, [], `left undone in ${record.symbol}`);
  }
}

function alarmsFinishTheWork(evidence) {
  const { auctions } = evidence.unprompted;
  const isWork = ({ type }) => ["accepted", "trade", "auctionEnded"].includes(type);
  wereUnprompted(evidence, auctions, (event) => event.at <= auctions.at && isWork(event));
}

function idleHostsAreWoken(evidence) {
  const { world, unprompted } = evidence;
  const isTold = ({ untold }, { symbol }) => !untold.has(world.listings.hostOf(symbol));
  const { quotes, change } = unprompted;
  const isLapse = ({ type, firm, id }) => type === "cancelled" && firm === CLASS_GUARDED && id.startsWith("quote");
  wereUnprompted(evidence, quotes, (event) => isLapse(event) && isTold(quotes, event));
  wereUnprompted(evidence, change, (event) => event.type === "configured" && isTold(change, event));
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
  const sent = [...new Set([5, ...changes.flatMap(({ smallOrderQty }) => smallOrderQty ?? [])])];
  for (const { symbol, events } of records) {
    const taken = ofType(events, "configured").map(({ settings }) => settings.smallOrderQty);
    same(
      taken.filter((value, i) => value !== taken[i - 1]),
      sent.filter((value) => value >= (world.listedWith.get(symbol) ?? 0)),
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
}

function quotesGoWithTheirConnection({ world, records }) {
  const guarded = [GUARDED, CLASS_GUARDED];
  same(world.outlivedConnection, [], "traded or replaced after the next connection had opened");
  for (const { symbol, orders, entries } of records) {
    const quotes = orders.filter(({ firm, kind }) => guarded.includes(firm) && kind === "quote");
    same(quotes, [], `quotes in ${symbol} after a disconnection`);
    // Orders stay, and so does all that came on any other connection.
    const isDue = ({ firm, only }) =>
      only === "orders" ? world.massCancelling.has(firm) : only === "quotes" && guarded.includes(firm);
    const unasked = entries.filter(({ command }) => command?.type === "massCancel" && !isDue(command));
    same(unasked, [], `mass cancels in ${symbol}`);
  }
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
  anArrayKeepsItsOrder,
  historiesHaveNoGaps,
  instrumentsStayWhereTheyWerePlaced,
  eachCommandIsCarriedOutOnce,
  nothingTradesTwice,
  everyAuctionEndsOnce,
  alarmsFinishTheWork,
  idleHostsAreWoken,
  everyStreamEqualsTheHistory,
  nothingTradesAfterAHalt,
  classChangesHoldInOrder,
  cancelsHold,
  quotesGoWithTheirConnection,
  theExportVerifies,
  theServiceHasNoFaultOfItsOwn,
];
