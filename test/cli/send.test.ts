import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { betterfill, jsonLines, launch, PROGRAM, parseLines } from "./program.ts";

const LIMITS = { batchCommands: 5000, bodyBytes: 4 * 1024 * 1024, commandsPerSecond: 500_000 };
const symbolsOf = (count) => Array.from({ length: count }, (_, i) => `ABC270115C${String(i + 1).padStart(5, "0")}000`);

/** Starts `send -` against a stand-in for the service, which notes each request and gives each away quote one event. */
async function sending(status = "accepted") {
  const [paths, parcels] = [[], []];
  const server = createServer(async (request, response) => {
    paths.push(request.url);
    if (request.method === "GET") return response.end(JSON.stringify({ role: "operator", ...LIMITS }));
    const commands = await json(request);
    const quotes = commands.filter(({ type }) => type === "away");
    if (quotes.length > 0) parcels.push(quotes.length);
    if (status === "refused") response.statusCode = 400;
    const results = commands.map(({ type }) => ({ status, count: type === "away" ? 1 : 0 }));
    response.end(JSON.stringify({ results, events: quotes.map((quote) => ({ ...quote, at: 1, seq: 1 })) }));
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const url = `http://127.0.0.1:${server.address().port}`;
  return { ...launch(process.execPath, [PROGRAM, "send", "-", "--json", "--url", url, "--key", "k"]), paths, parcels };
}

test("a chain of 20,000 series goes in a few dozen requests, and each quote is printed in order", async () => {
  const symbols = symbolsOf(20_000);
  const chain = betterfill(["chain", "-"], `symbol,bid,ask\n${symbols.map((symbol) => `${symbol},1,2\n`).join("")}`);
  const { child, closed, output, paths, parcels } = await sending();
  child.stdin.end(chain.stdout);
  expect(await closed).toEqual([0, null]);
  expect(parseLines(output()).map(({ symbol }) => symbol)).toEqual(symbols);
  expect(new Set(paths)).toEqual(new Set(["/v1/me", "/v1/limits", "/v1/commands"]));
  expect(Math.max(...parcels)).toBe(2500);
  expect(paths.length).toBeLessThan(80);
});

test("a failure ends the program although the pipe that it reads ahead on stays open", async () => {
  const { child, closed, parcels } = await sending("refused");
  child.stdin.write(jsonLines(symbolsOf(300).map((symbol) => ({ type: "away", symbol, bid: "1.00" }))));
  expect(await closed).toEqual([3, null]);
  expect(parcels).toEqual([300]);
});
