import { describe, expect, test, vi } from "vitest";
import { relayTo } from "./relay.ts";
import { bid, bids, opened, openVenue, read, SYMBOL } from "./venue.ts";

const offer = (id) => bid(id, { side: "sell" });

test("`send` with `events: false` gives the results that a retry gives with their events", async () => {
  const firm = await (await openVenue()).firm("A");
  const bare = await firm.send(bids(2), { events: false });
  const full = await firm.send(bids(2));
  expect(bare.events).toEqual([]);
  expect(full.events).not.toEqual([]);
  expect(bare.results.map((result) => ({ ...result, repeat: true }))).toEqual(full.results);
});

describe.each([
  ["an instrument's stream", (client, options) => client.stream(SYMBOL, options)],
  ["a class's stream", (client, options) => client.classStream("XYZ", { commands: true, ...options })],
])("%s", (_, open) => {
  test("with `types` brings only those, each once, through a cut connection", async () => {
    const venue = await openVenue();
    const relay = await relayTo(venue.url);
    const [firm, reader] = [await venue.firm("A"), await venue.firm("B", { url: relay.url })];
    const stream = await opened(open(reader, { types: ["trade"] }));
    const reading = read(stream, ({ qty }) => qty === 2);
    await firm.send([bid("a"), offer("b")]);
    relay.cut();
    await firm.send([bid("c", { qty: 2 }), { ...offer("d"), qty: 2 }]);
    expect(await reading).toMatchObject([1, 2].map((qty) => ({ type: "trade", qty })));
  });

  test("with `types` acknowledges what it leaves out", async () => {
    const firm = await (await openVenue({ limits: { unackedEvents: 1500 } })).firm("A");
    const states = [];
    const stream = await opened(open(firm, { types: ["trade"], onState: (state) => states.push(state) }));
    const reading = read(stream, () => true);
    for (let round = 0; round < 20; round++) await stream.send(bids(50, `r${round}-`));
    await firm.send(offer("last"));
    expect([await reading, states]).toMatchObject([[{ type: "trade" }], ["open", "closed"]]);
  });

  test("with `events: false` takes commands, brings nothing, and stays open unread", async () => {
    const firm = await (await openVenue({ limits: { unackedEvents: 1000 } })).firm("A");
    const onState = vi.fn();
    const stream = await opened(open(firm, { events: false, onState }));
    for (let round = 0; round < 5; round++) await stream.send(bids(200, `r${round}-`));
    const reading = read(stream);
    expect(await stream.send(bid("last"))).toMatchObject([{ status: "accepted" }]);
    expect([onState.mock.calls.length, stream.position.after]).toEqual([1, undefined]);
    stream.close();
    expect(await reading).toEqual([]);
  });
});

test("on a class, naming a notice in `types` elects it", async () => {
  const venue = await openVenue();
  const stream = await opened((await venue.firm("M")).classStream("XYZ", { types: ["auctionEnded"] }));
  const contras = [{ id: "c", qty: 1, capacity: "firm" }];
  await (await venue.firm("B")).send(bid("x", { type: "cross", price: undefined, stop: "1.08", contras }));
  expect(await read(stream, () => true)).toMatchObject([{ type: "auctionEnded", auction: 1 }]);
});
