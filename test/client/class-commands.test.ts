import { describe, expect, test, vi } from "vitest";
import { relayTo } from "./relay.ts";
import { opened, openVenue, read } from "./venue.ts";

const SYMBOLS = ["ABC270115C00050000", "ABC270115P00050000", "ABC270219C00050000"];
const until = (check) => vi.waitFor(check, { timeout: 60_000 });
const bulkQuote = (id) => ({
  type: "bulkQuote",
  quotes: SYMBOLS.map((symbol) => ({ symbol, id, bid: "1.01", bidQty: 5 })),
});
const each = (value) => SYMBOLS.map(() => value);

async function openClass(placement) {
  const venue = await openVenue({ listed: false });
  await venue.operator.send([
    { type: "class", name: "ABC", placement, appointments: [{ firm: "M", role: "mm" }] },
    { type: "list", symbols: SYMBOLS },
  ]);
  const relay = await relayTo(venue.url);
  const idIn = async (symbol) => (await venue.operator.orders(symbol))[0]?.id;
  return {
    venue,
    relay,
    maker: await venue.firm("M", { url: relay.url }),
    quoted: () => Promise.all(SYMBOLS.map(idIn)),
  };
}

describe.each(["series", "expiry", "class"])("placed by %s", (placement) => {
  test("one stream quotes a class in order, brings the events, and cancels it all", async () => {
    const { maker, quoted } = await openClass(placement);
    const stream = await opened(maker.classStream("ABC", { commands: true }));
    const results = await Promise.all(["q1", "q2"].map((id) => stream.send(bulkQuote(id))));
    expect(results.flat()).toMatchObject(Array(2).fill({ status: "accepted", quotes: each({ status: "accepted" }) }));
    expect(await quoted()).toEqual(each("q2"));
    expect(await stream.send({ type: "massCancel", class: "ABC" })).toMatchObject([{ status: "accepted" }]);
    expect(await quoted()).toEqual(each(undefined));
    const cancelled = [];
    await read(stream, ({ reason, symbol }) => reason === "massCancel" && cancelled.push(symbol) === SYMBOLS.length);
    expect(cancelled.sort()).toEqual(SYMBOLS);
  });

  test("a lost connection takes every quote, and the retry of one does not put it back", async () => {
    const { relay, maker, quoted } = await openClass(placement);
    const stream = await opened(maker.classStream("ABC", { cancelOnDisconnect: true, events: false }));
    relay.deafenStreams();
    const answer = stream.send(bulkQuote("q1"));
    await until(async () => expect(await quoted()).toEqual(each("q1")));
    relay.refuse(true);
    relay.cut();
    await until(async () => expect(await quoted()).toEqual(each(undefined)));
    relay.refuse(false);
    expect(await answer).toMatchObject([{ quotes: each({ status: "accepted", repeat: true }) }]);
    expect(await quoted()).toEqual(each(undefined));
    await stream.send(bulkQuote("q2"));
    expect(await quoted()).toEqual(each("q2"));
  });
});

test("an unanswered mass cancel of the class is not sent again", async () => {
  const { venue, relay, maker, quoted } = await openClass("expiry");
  const stream = await opened(maker.classStream("ABC", { commands: true, events: false }));
  await stream.send(bulkQuote("before"));
  relay.deafenStreams();
  const cancelling = stream.send({ type: "massCancel", class: "ABC" }).catch((error) => error);
  await until(async () => expect(await quoted()).toEqual(each(undefined)));
  await (await venue.firm("M")).send(bulkQuote("since"));
  relay.cut();
  expect(await cancelling).toMatchObject({ code: "unreachable", maybeDone: true });
  await stream.send({ type: "cancel", symbol: SYMBOLS[0], id: "since" });
  expect(await quoted()).toEqual([undefined, "since", "since"]);
});

test("a command that names no symbol fails by itself, and a closed stream takes none", async () => {
  const { maker } = await openClass("expiry");
  const stream = await opened(maker.classStream("ABC", { commands: true, events: false }));
  await expect(stream.send({ type: "quote", id: "q" })).rejects.toMatchObject({ code: "invalid", maybeDone: false });
  expect(await stream.send(bulkQuote("q"))).toMatchObject([{ status: "accepted" }]);
  stream.close();
  await expect(stream.send(bulkQuote("late"))).rejects.toMatchObject({ code: "closed" });
});

test("only a firm's key opens a class stream that takes commands", async () => {
  const { operator } = await openVenue();
  await expect(operator.classStream("XYZ", { commands: true }).opened).rejects.toMatchObject({ status: 400 });
});
