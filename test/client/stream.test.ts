import { describe, expect, test, vi } from "vitest";
import { Client } from "../../src/client/index.ts";
import { relayTo } from "./relay.ts";
import { acceptedIds, bid, bids, opened, openVenue, read, SYMBOL } from "./venue.ts";

const until = (check) => vi.waitFor(check, { timeout: 60_000 });
const isLast = ({ id }) => id === "last";

async function relayed(options = {}) {
  const venue = await openVenue();
  const relay = await relayTo(venue.url);
  const key = await venue.keyOf("M");
  return {
    venue,
    relay,
    direct: new Client({ url: venue.url, key }),
    firm: new Client({ url: relay.url, key, ...options }),
  };
}

describe.each([
  ["an instrument's stream", (client, options) => client.stream(SYMBOL, options)],
  ["a class's stream", (client, options) => client.classStream("XYZ", options)],
])("%s", (_, open) => {
  test("gives each event once and in order, through cut connections and a crash", async () => {
    const { venue, relay, direct, firm } = await relayed();
    const states = [];
    const stream = await opened(open(firm, { onState: (state) => states.push(state) }));
    const reading = read(stream, isLast);
    for (let round = 0; round < 4; round++) {
      await until(() => expect(stream.state).toBe("open"));
      await direct.send(bids(20, `r${round}-`));
      if (round === 2) await venue.kill().then(venue.start);
      else relay.cut();
      await direct.send(bids(20, `s${round}-`));
    }
    await direct.send(bid("last"));
    const history = await read(direct.events(SYMBOL), isLast);
    expect(acceptedIds(history)).toHaveLength(161);
    expect(await reading).toEqual(history);
    expect([states[0], states[1], states.at(-1)]).toEqual(["open", "reconnecting", "closed"]);
  });

  test("loses nothing when its reader falls so far behind that the service closes it", async () => {
    const venue = await openVenue({ limits: { unackedEvents: 1500 } });
    const firm = await venue.firm("A");
    const states = [];
    const stream = await opened(open(firm, { onState: (state) => states.push(state) }));
    for (let round = 0; round < 10; round++) await firm.send(bids(200, `r${round}-`));
    await firm.send(bid("last"));
    await until(() => expect(states).toContain("reconnecting"));
    expect(await read(stream, isLast)).toEqual(await read(firm.events(SYMBOL), isLast));
  });

  test("goes on from a saved position", async () => {
    const firm = await (await openVenue()).firm("A");
    const first = await opened(open(firm, {}));
    await firm.send(bid("early"));
    await read(first, ({ type }) => type === "bbo");
    await firm.send(bid("last"));
    expect(await read(open(firm, first.position), isLast)).toMatchObject([{ type: "accepted", id: "last" }]);
  });

  test("ends in an error when its key is revoked", async () => {
    const venue = await openVenue();
    const firm = await venue.firm("A");
    const stream = await opened(open(firm, {}));
    await venue.operator.revokeKey((await firm.me()).id);
    await expect(read(stream)).rejects.toMatchObject({ code: "unauthorized" });
  });

  test("never skips a gap silently, and skips it when told how to say so", async () => {
    const firm = await (await openVenue()).firm("A");
    const { epoch } = (await opened(open(firm, {}))).position;
    await expect(read(open(firm, { after: 9999, epoch }))).rejects.toMatchObject({ code: "cannotResume" });
    const onGap = vi.fn();
    const stream = await opened(open(firm, { after: 9999, epoch, onGap }));
    await firm.send(bid("last"));
    expect(await read(stream, isLast)).toHaveLength(1);
    expect(onGap).toHaveBeenCalledOnce();
  });
});

test("a stream that is refused says why", async () => {
  const { url, operator } = await openVenue();
  await expect(read(operator.stream(".XYZ270115C99"))).rejects.toMatchObject({ status: 404, code: "notListed" });
  await expect(operator.classStream("NONE").opened).rejects.toMatchObject({ status: 404 });
  await expect(new Client({ url, key: "wrong" }).stream(SYMBOL).opened).rejects.toMatchObject({ status: 401 });
});

test("a stream that never connects fails, and does not look like a quiet market", async () => {
  const { relay, firm } = await relayed({ retryMs: 200 });
  relay.refuse(true);
  await expect(read(firm.stream(SYMBOL))).rejects.toMatchObject({ code: "unreachable" });
});

test("a signal ends the loop without an error", async () => {
  const { operator } = await openVenue();
  const stop = new AbortController();
  const reading = read(await opened(operator.stream(SYMBOL, { signal: stop.signal })));
  stop.abort();
  expect(await reading).toEqual([]);
});

test("a connection that goes silent is replaced, and its unanswered commands happen once, in order", async () => {
  const { relay, firm, direct } = await relayed({ timeoutMs: 1000 });
  const stream = await opened(firm.stream(SYMBOL));
  relay.deafenStreams();
  const results = await Promise.all([...bids(3), bid("last")].map(({ symbol: _, ...order }) => stream.send(order)));
  expect(results.flat()).toMatchObject(Array(4).fill({ status: "accepted", repeat: true }));
  expect(acceptedIds(await read(stream, isLast))).toEqual(["b0", "b1", "b2", "last"]);
  expect(await direct.orders(SYMBOL)).toHaveLength(4);
});

test("an unanswered mass cancel is not sent again, so it spares what was entered since", async () => {
  const { relay, firm, direct } = await relayed();
  const stream = await opened(firm.stream(SYMBOL));
  await stream.send(bid("before"));
  relay.deafenStreams();
  const cancelling = stream.send({ type: "massCancel" }).catch((error) => error);
  await until(async () => expect(await direct.orders(SYMBOL)).toEqual([]));
  await direct.send(bid("since"));
  relay.cut();
  expect(await cancelling).toMatchObject({ maybeDone: true });
  await stream.send(bid("last"));
  expect((await direct.orders(SYMBOL)).map(({ id }) => id)).toEqual(["since", "last"]);
});

test("a command that waits too long for a connection fails, and is not sent later", async () => {
  const { relay, firm, direct } = await relayed({ timeoutMs: 1000, retryMs: 1000 });
  const stream = await opened(firm.stream(SYMBOL));
  relay.refuse(true);
  relay.cut();
  await until(() => expect(stream.state).toBe("reconnecting"));
  await expect(stream.send(bid("stale"))).rejects.toMatchObject({ code: "timeout", maybeDone: false });
  relay.refuse(false);
  await until(() => expect(stream.state).toBe("open"));
  await stream.send(bid("last"));
  expect(await direct.orders(SYMBOL)).toMatchObject([{ id: "last" }]);
});

test("a frame that is malformed or too large fails by itself, and the stream goes on", async () => {
  const firm = await (await openVenue({ limits: { bodyBytes: 2000 } })).firm("A");
  const stream = await opened(firm.stream(SYMBOL));
  const sent = [
    stream.send(bid("a")),
    stream.send(bids(100)),
    stream.send(bid("b", { qty: 0 })),
    stream.send(bid("c")),
  ];
  const outcomes = (await Promise.allSettled(sent)).map(({ value, reason }) => value?.[0].status ?? reason.code);
  expect(outcomes).toEqual(["accepted", "tooLarge", "invalid", "accepted"]);
});

test("with cancelOnDisconnect, a lost connection takes the quotes, and the next one tells of it", async () => {
  const { relay, firm } = await relayed();
  const stream = await opened(firm.stream(SYMBOL, { cancelOnDisconnect: true }));
  await stream.send({ type: "quote", id: "q", bid: "1.01", bidQty: 5 });
  relay.cut();
  expect((await read(stream, ({ type }) => type === "cancelled")).at(-1)).toMatchObject({ id: "q", qty: 5 });
});
