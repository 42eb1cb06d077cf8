import { execSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, statSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { betterfill, LISTING, launch, PROGRAM, parseLines, SYMBOL, scratch, serve } from "./program.ts";

test("serve keeps its key and its data in the folder, and stops cleanly on Ctrl-C", async () => {
  const data = join(scratch(), "my données");
  const first = await serve(data);
  await first.call("/v1/commands", LISTING);
  first.signal("SIGINT");
  expect(await first.closed).toEqual([0, null]);
  expect(statSync(join(data, "operator.key")).mode & 0o077).toBe(0);

  const second = await serve(data);
  expect(second.operatorKey).toBe(first.operatorKey);
  expect(await second.call(`/v1/instruments/${SYMBOL}/book`)).toEqual({ bids: [], asks: [] });
});

test("a key from the environment is used, and is neither printed nor stored", async () => {
  const [data, key] = [scratch(), "a-key-that-the-operator-chose-0123456789"];
  const server = await serve(data, { BETTERFILL_OPERATOR_KEY: key });
  expect(await server.call("/v1/me", undefined, key)).toMatchObject({ role: "operator" });
  expect(server.output()).not.toContain(key);
  expect(existsSync(join(data, "operator.key"))).toBe(false);
});

test("a folder or a port that is in use is refused with exit code 3", async () => {
  const data = scratch();
  await serve(data);
  const holder = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => void holder.close());
  await once(holder, "listening");
  const refusal = (text) => ({ status: 3, stderr: expect.stringContaining(text) });
  expect(betterfill(["serve", "--port", "0", "--data", data])).toMatchObject(refusal("another server is using"));
  const port = String(holder.address().port);
  expect(betterfill(["serve", "--port", port, "--data", scratch()])).toMatchObject(refusal(`port ${port} is in use`));
});

test("serve exits 3 and names the log if workerd dies", async () => {
  const server = await serve(scratch());
  process.kill(server.pid, "SIGKILL");
  expect(await server.closed).toEqual([3, null]);
  expect(server.output()).toContain(`the service stopped (SIGKILL); see ${server.logFile}`);
});

test("--example runs a live auction at every start, with the same keys, and its curl lines work", async () => {
  const args = [PROGRAM, "serve", "--example", "--port", "0", "--data", scratch()];
  const keys = [];
  for (const auction of [1, 3]) {
    const { until, signal, closed } = launch(process.execPath, args);
    const output = await until(/\/auctions\n/);
    expect(output).toContain(`Auction ${auction} in ${SYMBOL}`);
    expect(output).toMatch(/1\.06 +20 +ALPHA\/\w+ +5\.37\(e\)\(2\)\(C\)/);
    expect(output).toMatch(/1\.08 +32 +BROKER\/\S+ +5\.37\(e\)\(1\)\(B\).*\n +36 +BRAVO.*\n +12 +CHARLIE/);
    expect(output).toContain("saved $240.00 against the NBBO offer of 1.10");
    expect(output).toContain("Class XYZ has placement series");
    expect(output).not.toContain("Warning");
    keys.push(output.match(/^ {2}[A-Z]+ +\S+$/gm));

    const [cross, list] = output.match(/curl .*/g).map((line) => () => JSON.parse(execSync(line, { stdio: "pipe" })));
    expect(cross().results).toMatchObject([{ status: "accepted" }]);
    await expect
      .poll(() => list().auctions[0], { timeout: 20_000 })
      .toMatchObject({ auction: auction + 1, filled: 50 });
    signal("SIGTERM");
    await closed;
  }
  expect(keys[0]).toHaveLength(4);
  expect(keys[1]).toEqual(keys[0]);
});

test.each([
  ["--example", "XYZ"],
  ["--demo", "DEMO"],
])("%s gives its class the placement that is chosen, which holds until another is", async (flag, name) => {
  const args = [PROGRAM, "serve", flag, "--json", "--port", "0", "--data", scratch()];
  for (const [flags, placement, line] of [
    [["--placement", "expiry"], "expiry", "has placement expiry: a Durable Object for each expiry."],
    [[], "expiry", "has placement expiry."],
    [["--placement", "class"], "class", "now has placement class, but its listed series stay where they are"],
  ]) {
    const { until, signal, closed } = launch(process.execPath, [...args, ...flags]);
    await until(/"operatorKey".*\n/);
    const output = await until(/has placement.*\n/);
    expect(output).toContain(`Class ${name} ${line}`);
    const [{ url, operatorKey }] = parseLines(output);
    const reply = await fetch(`${url}/v1/classes/${name}`, { headers: { authorization: `Bearer ${operatorKey}` } });
    expect((await reply.json()).settings).toMatchObject({ placement, aim: { periodMs: 1000 } });
    signal("SIGTERM");
    await closed;
  }
});

test("--placement with no class to place is refused before anything is stored", () => {
  const data = join(scratch(), "venue");
  expect(betterfill(["serve", "--placement", "expiry", "--port", "0", "--data", data])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--example or --demo lists, and neither is given"),
  });
  expect(existsSync(data)).toBe(false);
});

test("at its start, serve warns about each class that has contraConsent off", async () => {
  const data = scratch();
  const first = await serve(data);
  await first.call("/v1/commands", [
    { type: "class", name: "SAFE", contraConsent: true },
    { type: "class", name: "XYZ" },
  ]);
  first.signal("SIGTERM");
  await first.closed;
  const output = await (await serve(data)).until(/Warning: Class XYZ has contraConsent off/);
  expect(output).not.toContain("SAFE");
});
