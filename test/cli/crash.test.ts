import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { betterfill, scratch, serve } from "./program.ts";

const SYMBOLS = [50, 55, 60, 65].map((strike) => `XYZ270115C000${strike}000`);
const ROUNDS = Number(process.env.CRASH_ROUNDS ?? 3);
const ANSWERS_PER_ROUND = 120;
const VICTIMS = [
  (server) => server.signal("SIGKILL"),
  (server) => server.child.kill("SIGKILL"),
  (server) => process.kill(server.pid, "SIGKILL"),
];

/** The broker starts auctions and buys; the market maker answers the latest auction and sells. */
function nextCommand(trader, n, auction) {
  const sent = { symbol: trader.symbol, id: `${trader.firm}${n}`, qty: 50 + (n % 7), capacity: "firm" };
  const side = trader.firm === "B" ? "buy" : "sell";
  if (n % 3 > 0) return { type: "order", ...sent, side, price: "1.02", tif: side === "buy" ? "ioc" : "day" };
  if (side === "sell") return { type: "response", ...sent, side, auction, price: "1.01" };
  return { type: "cross", ...sent, side, stop: "1.01", contras: [{ id: `c${n}`, qty: sent.qty, capacity: "firm" }] };
}

/** Sends one command after another until the service dies. A command that got no answer goes first next time. */
async function trade(server, trader, latest, onAnswer) {
  for (;;) {
    trader.pending ??= nextCommand(trader, trader.answered.length, latest.get(trader.symbol) ?? 1);
    const reply = await server.call("/v1/commands", trader.pending, trader.key).catch((error) => {
      if (error.status) throw error;
    });
    if (!reply) return;
    trader.answered.push({ command: trader.pending, events: reply.events });
    trader.pending = undefined;
    for (const { type, auction } of reply.events) if (type === "auctionStarted") latest.set(trader.symbol, auction);
    onAnswer();
  }
}

async function history(server, symbol, key = server.operatorKey) {
  const events = [];
  for (let more = true; more; ) {
    const page = await server.call(`/v1/instruments/${symbol}/events?after=${events.length}`, undefined, key);
    events.push(...page.events);
    more = page.more;
  }
  expect(events.map((event) => event.seq)).toEqual(events.map((_, i) => i + 1));
  return events;
}

function expectEachOnce(events) {
  const ofType = (type) => events.filter((event) => event.type === type);
  const decided = [...ofType("accepted"), ...ofType("rejected")].map((event) => event.id);
  expect(new Set(decided).size).toBe(decided.length);
  const auctions = (type) => ofType(type).map((event) => event.auction);
  expect(auctions("auctionEnded").sort((a, b) => a - b)).toEqual(auctions("auctionStarted"));
  expect(auctions("auctionStarted").length).toBeGreaterThan(0);
  const filled = new Map();
  for (const { buy, sell, qty } of ofType("trade")) {
    for (const { id } of [buy, sell]) filled.set(id, (filled.get(id) ?? 0) + qty);
  }
  for (const { id, qty, kind } of ofType("accepted")) {
    if (kind === "agency") expect(filled.get(id), id).toBe(qty);
    else expect(filled.get(id) ?? 0, id).toBeLessThanOrEqual(qty);
  }
}

test("after kill -9 under load nothing acknowledged is lost, nothing trades twice and each auction ends once", {
  timeout: 40_000 * ROUNDS,
}, async () => {
  const data = scratch();
  let server = await serve(data);
  await server.call("/v1/commands", [
    { type: "class", name: "XYZ" },
    { type: "list", symbols: SYMBOLS },
  ]);
  const traders = [];
  for (const firm of ["B", "M"]) {
    const { key } = await server.call("/v1/keys", { firm });
    traders.push(...SYMBOLS.map((symbol) => ({ firm, key, symbol, answered: [] })));
  }

  const latest = new Map();
  for (let round = 0; round < ROUNDS; round++) {
    let answers = 0;
    const onAnswer = () => ++answers === ANSWERS_PER_ROUND + round && VICTIMS[round % VICTIMS.length](server);
    await Promise.all(traders.map((trader) => trade(server, trader, latest, onAnswer)));
    expect(answers).toBeGreaterThanOrEqual(ANSWERS_PER_ROUND);
    await server.closed;
    server = await serve(data);
  }

  for (const { symbol, key, answered } of traders) {
    const seen = await history(server, symbol, key);
    for (const event of answered.flatMap((each) => each.events)) expect(seen[event.seq - 1]).toEqual(event);
    const again = await server.call("/v1/commands", answered[1].command, key);
    expect(again).toMatchObject({ events: answered[1].events, results: [{ repeat: true }] });
  }
  for (const symbol of SYMBOLS) {
    const running = async () => (await server.call(`/v1/instruments/${symbol}`)).auctions;
    await expect.poll(running, { timeout: 10_000 }).toEqual([]);
    expectEachOnce(await history(server, symbol));
    const file = join(data, "export.jsonl");
    writeFileSync(file, await server.call(`/v1/instruments/${symbol}/journal`));
    expect(betterfill(["verify", file])).toMatchObject({ status: 0, stderr: "" });
  }
});
