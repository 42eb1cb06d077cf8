import { expect, test } from "vitest";
import { Client } from "../../src/client/index.ts";
import { example } from "../cli/program.ts";
import { relayTo } from "./relay.ts";
import { acceptedIds, bid, bids, openVenue, read, SYMBOL } from "./venue.ts";

test("an order, a change and a cancel whose replies are lost each happen once, and give their first result", async () => {
  const venue = await openVenue();
  const relay = await relayTo(venue.url);
  const firm = await venue.firm("A", { url: relay.url });
  const amend = { symbol: SYMBOL, id: "a" };
  for (const command of [bid("a"), { type: "modify", ...amend, qty: 5 }, { type: "cancel", ...amend }]) {
    relay.loseReplyTo(/POST \/v1\/commands/);
    expect((await firm.send(command)).results).toMatchObject([{ status: "accepted", repeat: true }]);
  }
  const own = (await read(firm.events(SYMBOL))).filter(({ id, type }) => id === "a" && type !== "booked");
  expect(own.map(({ type }) => type)).toEqual(["accepted", "modified", "cancelled"]);
});

test("orders sent through a crash of the service are each entered once", async () => {
  const venue = await openVenue();
  const firm = await venue.firm("A");
  const orders = bids(60);
  let restart: Promise<void>;
  for (const [i, order] of orders.entries()) {
    const sending = firm.send(order);
    if (i === 30) restart = venue.kill().then(venue.start);
    expect((await sending).results[0].status).toBe("accepted");
  }
  await restart;
  expect(acceptedIds(await read(firm.events(SYMBOL)))).toEqual(orders.map(({ id }) => id));
  expect(await firm.book(SYMBOL)).toEqual({ bids: [{ price: "1.01", qty: 60 }], asks: [] });
});

test("a rate limit delays orders and loses none", async () => {
  const venue = await openVenue({ limits: { commandsPerSecond: 10 } });
  const firm = await venue.firm("A");
  for (const order of bids(25)) await firm.send(order);
  expect(await firm.orders(SYMBOL)).toHaveLength(25);
});

test("a rule's rejection is a result, and a malformed command an error that names the field", async () => {
  const firm = await (await openVenue()).firm("A");
  expect((await firm.send(bid("a", { price: "1.015" }))).results[0].status).toBe("rejected");
  const failure = { status: 400, problem: { field: "[1].qty" }, maybeDone: false };
  await expect(firm.send([bid("b"), bid("c", { qty: 0 })])).rejects.toMatchObject(failure);
  expect(await firm.orders(SYMBOL)).toEqual([]);
});

test("long histories and long listings are read to their ends", async () => {
  const venue = await openVenue();
  const firm = await venue.firm("A");
  await firm.send(bids(900));
  const events = await read(firm.events(".xyz270115c50", { after: 3 }));
  expect(events.map(({ seq }) => seq)).toEqual(Array.from({ length: 2697 }, (_, i) => i + 4));
  const symbols = Array.from({ length: 12_000 }, (_, i) => `XYZ270115P${String((i + 1) * 1000).padStart(8, "0")}`);
  await venue.operator.send({ type: "list", symbols });
  expect(await firm.series("xyz")).toEqual([SYMBOL, ...symbols]);
});

test("each reading method reaches its route", async () => {
  const { operator, firm } = await openVenue();
  const broker = await firm("B");
  const contras = [{ id: "c", qty: 50, capacity: "firm" }];
  await broker.send({ ...bid("x", { type: "cross", qty: 50, price: undefined }), stop: "1.08", contras });
  expect(await broker.me()).toMatchObject({ role: "firm", firm: "B" });
  expect((await broker.limits()).unackedEvents).toBeGreaterThanOrEqual(1000);
  expect(await broker.classes()).toEqual([await broker.classInfo("XYZ")]);
  expect(await broker.status(SYMBOL)).toMatchObject({ nbbo: { ask: "1.10" } });
  expect((await broker.auctions(SYMBOL, { limit: 1 })).auctions).toMatchObject([{ auction: 1, qty: 50 }]);
  expect((await broker.auction(SYMBOL, 1)).events.map(({ type }) => type)).toContain("auctionStarted");
  expect(await broker.routes(SYMBOL)).toEqual([]);
  expect(await operator.journals("XYZ")).toEqual([SYMBOL]);
  expect(await operator.orders(SYMBOL, { firm: "nobody" })).toEqual([]);
  const simulated = await broker.simulate(example("cboe"));
  expect(simulated.map(({ type }) => type)).toContain("auctionEnded");
  expect(
    await broker.simulate(
      example("cboe")
        .map((line) => JSON.stringify(line))
        .join("\n"),
    ),
  ).toEqual(simulated);
});

test("a revoked key is refused", async () => {
  const { operator, url } = await openVenue();
  const { id, key } = await operator.createKey({ firm: "A" });
  await operator.revokeKey(id);
  await operator.revokeKey(id);
  expect(await operator.keys()).toMatchObject([{ id, revokedAt: expect.any(Number) }]);
  await expect(new Client({ url, key }).me()).rejects.toMatchObject({ status: 401 });
});
