import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Browser } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, vi } from "vitest";
import { type Server, startServer } from "../../src/cli/server/start.ts";
import { Client } from "../../src/client/index.ts";
import { parseScenario } from "../../src/scenario/read.ts";
import { fill, launch, press, watch } from "./browser.ts";

export const OPERATOR = Symbol("operator");

export function call(name, strike = 50) {
  return `${name}270115C${String(strike * 1000).padStart(8, "0")}`;
}

/** A running service and a browser for the tests of one file. A test fails if one of its pages misbehaves. */
export function useVenue() {
  const data = mkdtempSync(join(tmpdir(), "betterfill-browser-"));
  const keys = new Map();
  const contexts = [];
  let server: Server;
  let browser: Browser;

  beforeAll(async () => {
    [server, browser] = await Promise.all([startServer({ data }), launch()]);
    keys.set(OPERATOR, { key: server.operatorKey });
  });

  afterEach(async () => {
    const opened = contexts.splice(0);
    for (const { context } of opened) await context.close();
    expect(opened.flatMap(({ faults }) => faults)).toEqual([]);
  });

  afterAll(async () => {
    await browser?.close();
    await server?.stop();
    rmSync(data, { recursive: true, force: true });
  });

  const venue = {
    get url() {
      return server.url;
    },

    get operator() {
      return new Client({ url: server.url, key: server.operatorKey });
    },

    async keyOf(firm) {
      if (!keys.has(firm)) keys.set(firm, await venue.operator.createKey({ firm }));
      return keys.get(firm);
    },

    /** Sends each command with its own firm's key, and expects it to be accepted. */
    async send(...commands) {
      for (const { firm = OPERATOR } of commands) await venue.keyOf(firm);
      for (const command of commands) {
        const { key } = keys.get(command.firm ?? OPERATOR);
        const { results } = await new Client({ url: server.url, key }).send(command);
        expect(results).toMatchObject([{ status: "accepted" }]);
      }
    },

    /** A class with calls at 50 and 55, in which the 50 call is 1.00 bid and 1.10 offered elsewhere. */
    async list(name, settings = {}) {
      await venue.send(
        { type: "class", name, aim: { periodMs: 1000 }, ...settings },
        { type: "list", symbols: [call(name), call(name, 55)] },
        { type: "away", symbol: call(name), bid: "1.00", bidQty: 50, ask: "1.10", askQty: 50 },
      );
      return call(name);
    },

    /** Plays a file of examples/ in a class of its own, to the end of its auction. */
    async play(example, name, settings = {}) {
      const lines = parseScenario(readFileSync(`examples/${example}.jsonl`, "utf8").replaceAll("XYZ", name));
      const [first, ...rest] = lines.map(({ command }) => command);
      await venue.send({ ...first, aim: { periodMs: 1000 }, ...settings }, ...rest);
      const { symbol } = rest.find(({ type }) => type === "cross");
      await venue.settled(symbol);
      return symbol;
    },

    settled(symbol) {
      return vi.waitFor(async () => expect((await venue.operator.status(symbol)).auctions).toEqual([]), 15_000);
    },

    /** A new tab at `path`, signed in as `who` if that is given. */
    async open(path, who, options = {}) {
      const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, ...options });
      contexts.push({ context, faults: await watch(context, server.url) });
      context.setDefaultTimeout(15_000);
      const page = await context.newPage();
      await page.goto(new URL(path, server.url).href);
      if (who === undefined) return page;
      await fill(page, { Key: (await venue.keyOf(who)).key });
      await press(page, "Sign in");
      await page.getByRole("button", { name: "Sign out" }).waitFor();
      return page;
    },

    async whileDown(work) {
      await server.stop();
      try {
        await work();
      } finally {
        server = await startServer({ data, port: Number(new URL(server.url).port) });
      }
    },
  };
  return venue;
}
