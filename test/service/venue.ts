import { runInDurableObject } from "cloudflare:test";
import { env, exports } from "cloudflare:workers";
import { expect, vi } from "vitest";
import wasm from "../../build/core.wasm";
import { eventsOf } from "../../src/journal/entry.ts";
import { isStrategyHost } from "../../src/journal/placement.ts";
import { verifyExport } from "../../src/journal/verify.ts";
import { segmentsIn } from "../../src/objects/storage/segment.ts";
import { knownPlace } from "../../src/service/directory.ts";
import { faultsAgainst, holdAgainstDescription } from "./described.ts";

export const OPERATOR = env.BETTERFILL_OPERATOR_KEY;

/** The placement of every class that does not name its own. */
export const PLACEMENT = env.PLACEMENT;

/** The operations that have answered with success. */
export const answered = new Set();

/** A real request. Every reply is held against /openapi.json. */
export async function call(key, method, path, body?, headers = {}) {
  const isRaw =
    body === undefined || typeof body === "string" || body instanceof Uint8Array || body instanceof ReadableStream;
  const response = await exports.default.fetch(`http://venue${path}`, {
    method,
    headers: { ...(key && { Authorization: `Bearer ${key}` }), ...headers },
    body: isRaw ? body : JSON.stringify(body),
  });
  const type = response.headers.get("Content-Type");
  const text = new TextDecoder().decode(await response.arrayBuffer());
  const reply = {
    status: response.status,
    headers: response.headers,
    body: /[/+]json/.test(type ?? "") ? JSON.parse(text) : text,
  };
  const operation = await holdAgainstDescription(method, path, reply.status, type, reply.body);
  if (reply.status < 300) answered.add(operation);
  return reply;
}

async function succeeded(request) {
  const { status, body } = await request;
  if (status >= 300) throw new Error(`${status}: ${JSON.stringify(body)}`);
  return body;
}

export const get = (key, path) => succeeded(call(key, "GET", path));
export const send = (key, commands) => succeeded(call(key, "POST", "/v1/commands", commands));
export const newKey = (wanted) => succeeded(call(OPERATOR, "POST", "/v1/keys", wanted));

export async function history(key, symbol) {
  const events = [];
  for (let more = true; more; ) {
    const page = await get(key, `/v1/instruments/${symbol}/events?after=${events.length}`);
    events.push(...page.events);
    more = page.more;
  }
  return events;
}

export const verify = (text) => Array.fromAsync(verifyExport([new TextEncoder().encode(text)], wasm));
export const ofType = (events, type) => events.filter((event) => event.type === type);
export const until = (check) => vi.waitFor(check, { timeout: 20_000, interval: 10 });

const listedIn = new Map();

/** The name of an instrument's host. A strategy has none before its first command, and its symbol stands in. */
export const hostOf = (symbol) => listedIn.get(symbol) ?? knownPlace(symbol)?.host ?? symbol;

export function objectOf(symbol) {
  const host = hostOf(symbol);
  return (isStrategyHost(host) ? env.STRATEGY : env.SERIES).getByName(host);
}

/** Where the registry has series or stocks. Unlike a request, this teaches the Worker nothing. */
export async function registeredHosts(symbols) {
  const { value } = await env.REGISTRY.getByName("registry").places(symbols);
  return value.map((place) => place?.host);
}

/** Lists series, and notes their hosts for `objectOf`. */
export async function list(symbols) {
  await send(OPERATOR, { type: "list", symbols });
  for (const [i, host] of (await registeredHosts(symbols)).entries()) listedIn.set(symbols[i], host);
}

export const callOf = (root, expiry, strike) => `${root}${expiry}C${String(strike * 1000).padStart(8, "0")}`;

export async function ended(symbol, auction = 1) {
  await until(async () =>
    expect(await get(OPERATOR, `/v1/instruments/${symbol}/auctions/${auction}`)).toHaveProperty("reason"),
  );
}

/** Lists a call of a later expiry, which under any placement is in another host than the class's first series. */
export async function listElsewhere(name) {
  const symbol = callOf(name, "270219", 51);
  if (PLACEMENT === "class") await send(OPERATOR, { type: "class", name, placement: "expiry" });
  await list([symbol]);
  return symbol;
}

/** A name that no other test has. Classes are never removed, and the Worker remembers listings. */
export function newName() {
  return `T${crypto.randomUUID().slice(0, 5).toUpperCase()}`;
}

/** A new class with listed series, keys for firms A, B and C, and makers of commands for its first series. */
export async function venue(settings = {}, { series = 2, name = newName() } = {}) {
  const symbols = Array.from({ length: series }, (_, i) => callOf(name, "270115", 50 + i));
  const [symbol] = symbols;
  await send(OPERATOR, { type: "class", name, ...(PLACEMENT !== "series" && { placement: PLACEMENT }), ...settings });
  await list(symbols);
  const [A, B, C] = await Promise.all(["A", "B", "C"].map(async (firm) => (await newKey({ firm })).key));
  return {
    name,
    symbol,
    symbols,
    path: `/v1/instruments/${symbol}`,
    A,
    B,
    C,
    order: (id, side, qty, price, more = {}) => ({
      type: "order",
      symbol,
      id,
      side,
      qty,
      price,
      capacity: "firm",
      ...more,
    }),
    quote: (id, bid, ask, more = {}) => ({ type: "quote", symbol, id, bid, bidQty: 10, ask, askQty: 10, ...more }),
    cancel: (id, more = {}) => ({ type: "cancel", symbol, id, ...more }),
    away: (bid, ask, more = {}) => ({ type: "away", symbol, bid, bidQty: 50, ask, askQty: 50, ...more }),
    cross: (id, qty, stop, more = {}) => ({
      ...{ type: "cross", symbol, id, side: "buy", qty, stop, capacity: "customer" },
      contras: [{ id: `${id}-contra`, qty, capacity: "firm" }],
      ...more,
    }),
    response: (id, qty, price, more = {}) => ({
      ...{ type: "response", symbol, id, auction: 1, side: "sell", qty, price, capacity: "marketMaker" },
      ...more,
    }),
  };
}

/** The settings of a class whose auctions leave a test time to act, and of one whose firms may quote. */
export const SLOW = { aim: { periodMs: 1000 } };
export const QUOTING = { appointments: ["A", "B", "C"].map((firm) => ({ firm, role: "mm" })) };

/** Opens a stream and gathers what comes on it. Every frame is held against /openapi.json. */
export async function listen(key, path, { ack = true } = {}) {
  const headers = { Upgrade: "websocket", ...(key && { Authorization: `Bearer ${key}` }) };
  const response = await exports.default.fetch(`http://venue${path}`, { headers });
  const socket = response.webSocket;
  if (!socket) throw new Error(`${response.status}: ${(await response.json()).code}`);
  answered.add(path.includes("/classes/") ? "streamClass" : "streamInstrument");
  const stream = {
    frames: [],
    events: [],
    seq: undefined,
    closed: undefined,
    send: (frame) =>
      socket.send(typeof frame === "string" || frame instanceof ArrayBuffer ? frame : JSON.stringify(frame)),
    close: () => socket.close(1000),
    /** Sends a frame and gives its reply or its error. */
    async ask(frame) {
      const answers = () => stream.frames.filter(({ type }) => type === "reply" || type === "error" || type === "pong");
      const before = answers().length;
      stream.send(frame);
      await until(() => expect(answers().length).toBeGreaterThan(before));
      return answers()[before];
    },
  };
  socket.addEventListener("message", ({ data }) => {
    const frame = JSON.parse(data);
    const faults = faultsAgainst({ $ref: "#/components/schemas/ServerFrame" }, frame);
    if (faults) throw new Error(`${data.slice(0, 500)}: ${faults}`);
    stream.frames.push(frame);
    stream.seq = frame.seq ?? stream.seq;
    if (frame.type !== "events") return;
    stream.events.push(...frame.events);
    if (ack && socket.readyState === WebSocket.OPEN) stream.send({ type: "ack", seq: frame.seq });
  });
  socket.addEventListener("close", ({ code, reason }) => {
    stream.closed = { code, reason };
  });
  socket.accept();
  await until(() => expect(stream.frames.length > 0 || stream.closed).toBeTruthy());
  return stream;
}

/** Runs `work` with other limits, in the Worker and in every object. */
export async function withLimits(limits, work) {
  env.BETTERFILL_LIMITS = JSON.stringify(limits);
  try {
    await work();
  } finally {
    env.BETTERFILL_LIMITS = undefined;
  }
}

/** Runs `work` with the clock of the Worker and of every object put forward. */
export async function later(ms, work) {
  const { now } = Date;
  Date.now = () => now() + ms;
  try {
    await work();
  } finally {
    Date.now = now;
  }
}

/** Runs SQL in an object's database. */
export const sql = (stub, query, ...values) =>
  runInDurableObject(stub, (_, { storage }) => storage.sql.exec(query, ...values).toArray());

/** An instrument's events, read from its host's storage: unlike a request, this makes the host do nothing. */
export async function storedEvents(stub, symbol) {
  const rows = await sql(stub, "SELECT body FROM log ORDER BY place");
  const segments = [...segmentsIn(Buffer.concat(rows.map(({ body }) => new Uint8Array(body))))];
  return segments.filter((each) => each.symbol === symbol).flatMap(({ entries }) => eventsOf(entries));
}
