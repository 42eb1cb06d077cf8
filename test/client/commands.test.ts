import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { Client } from "../../src/client/index.ts";
import { betterfill, example, jsonLines, launch, PROGRAM, parseLines, plainEnv, scratch } from "../cli/program.ts";
import { bid, openHeldVenue, openVenue, read, SYMBOL } from "./venue.ts";

const start = (args, env) => launch(process.execPath, [PROGRAM, ...args], { env: plainEnv(env) });

function fileOf(commands) {
  const path = join(scratch(), "scenario.jsonl");
  writeFileSync(path, jsonLines(commands));
  return path;
}

describe("send", () => {
  const trades = ({ stdout }) =>
    parseLines(stdout).flatMap(({ type, buy, sell, qty, price, step }) =>
      type === "trade" ? [[buy.firm, sell.firm, qty, price, step]] : [],
    );

  test.each(["cboe", "complex"])("the %s example gives the trades of `run`, and leaves no key in use", async (name) => {
    const venue = await openHeldVenue({ listed: false });
    const lines = example(name);
    await venue.hold(lines.length - lines.findIndex(({ type }) => type === "cross"));
    const file = fileOf(lines);
    const expected = trades(betterfill(["run", file, "--json"]));
    expect(expected.length).toBeGreaterThan(1);
    const sent = betterfill(["send", file, "--json"], "", venue.env());
    expect(trades(sent), sent.stderr).toEqual(expected);
    expect((await venue.operator.keys()).filter(({ revokedAt }) => !revokedAt)).toEqual([]);
  });

  test("a second play changes nothing, unless it has new ids; then its responses find the new auction", async () => {
    const venue = await openHeldVenue();
    const order = { symbol: SYMBOL, qty: 50, capacity: "firm" };
    const scenario = [
      {
        type: "cross",
        firm: "B",
        id: "x",
        ...order,
        side: "buy",
        stop: "1.08",
        contras: [{ id: "c", qty: 50, capacity: "firm" }],
      },
      { type: "response", at: 10, firm: "M", id: "r", auction: 1, ...order, side: "sell", price: "1.05" },
    ];
    const send = (...flags) => betterfill(["send", "-", "--json", ...flags], scenario, venue.env());
    await venue.hold(2);
    expect(trades(send())).toEqual([["B", "M", 50, "1.05", "proRata"]]);
    expect(send()).toMatchObject({ stdout: "", stderr: expect.stringContaining("2 had been sent before") });
    await venue.hold(2);
    expect(trades(send("--id-prefix", "again-"))).toEqual([["B", "M", 50, "1.05", "proRata"]]);
  });

  test("auctions in many series at once each get their response", async () => {
    const venue = await openHeldVenue();
    await venue.hold(40);
    const symbols = Array.from({ length: 20 }, (_, i) => `.XYZ270115P${i + 1}`);
    const order = { qty: 50, capacity: "firm" };
    const contras = [{ id: "c", ...order }];
    const scenario = symbols.flatMap((symbol) => [
      { type: "cross", symbol, firm: "B", id: "x", ...order, side: "buy", stop: "1.08", contras },
      { type: "response", symbol, firm: "M", id: "r", auction: 1, ...order, side: "sell", price: "1.05" },
    ]);
    const sent = betterfill(["send", fileOf([{ type: "list", symbols }, ...scenario]), "--json"], "", venue.env());
    expect(trades(sent), sent.stderr).toEqual(Array(20).fill(["B", "M", 50, "1.05", "proRata"]));
  });

  test("it says so when a line misses the auction that it was timed in", async () => {
    const venue = await openVenue();
    const contras = [{ id: "c", qty: 1, capacity: "firm" }];
    const sending = start(["send", "-"], venue.env());
    sending.child.stdin.write(
      jsonLines([bid("x", { type: "cross", firm: "B", price: undefined, stop: "1.08", contras })]),
    );
    await read(venue.operator.stream(SYMBOL, { after: 0 }), ({ type }) => type === "auctionEnded");
    sending.child.stdin.end(jsonLines([bid("a", { firm: "B", at: 10 })]));
    expect(await sending.until(/Sent.*\n/)).toContain("1 came too late");
  });

  test("it keeps the time between lines, unless it is told to be fast", async () => {
    const venue = await openVenue();
    const gap = (ms, ...flags) => {
      const lines = [bid(`a${ms}`, { firm: "A", at: 86_400_000 }), bid(`b${ms}`, { firm: "A", at: 86_400_000 + ms })];
      const events = parseLines(betterfill(["send", "-", "--json", ...flags], lines, venue.env()).stdout);
      return events.at(-1).at - events[0].at;
    };
    expect(gap(500)).toBeGreaterThanOrEqual(499);
    expect(gap(3_600_000, "--fast")).toBeLessThan(3_600_000);
  });

  test.each([
    ["a malformed line", bid("b", { firm: "A", qty: 0 }), "line 2: qty: must be at least 1"],
    ["another firm's line", bid("b", { firm: "B" }), "line 2: this order is B's, and the key is A's"],
    ["a clock that goes back", bid("b", { firm: "A", at: 1 }), "line 2: at: goes back from 5 to 1"],
  ])("a file with %s is not played at all", async (_, second, message) => {
    const venue = await openVenue();
    const sent = betterfill(
      ["send", fileOf([bid("a", { firm: "A", at: 5 }), second])],
      "",
      venue.env(await venue.keyOf("A")),
    );
    expect(sent).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
    expect(await venue.operator.orders(SYMBOL)).toEqual([]);
  });

  test("Ctrl-C stops it between lines, and its keys are revoked", async () => {
    const venue = await openVenue();
    const sending = start(["send", fileOf([bid("a", { firm: "A" }), bid("b", { firm: "A", at: 1e10 })])], venue.env());
    await sending.until(/A\/a/);
    sending.signal("SIGINT");
    expect([await sending.closed, sending.output()]).toEqual([
      [130, null],
      expect.stringContaining("stopped before line 2"),
    ]);
    expect(await venue.operator.keys()).toMatchObject([{ revokedAt: expect.any(Number) }]);
  });
});

test("`watch` prints a class's events through a restart, with no text that a terminal would obey", async () => {
  const venue = await openVenue();
  const firm = await venue.firm("A");
  const watching = start(["watch", "xyz"], venue.env());
  await watching.until(/Watching XYZ/);
  await venue.kill().then(venue.start);
  await firm.send(bid("turn\u202ed"));
  expect(await watching.until(/A\/turn.*\n/)).toContain("A/turn\\u202ed");
  watching.signal("SIGINT");
  expect(await watching.closed).toEqual([0, null]);
});

test("`keys` creates, lists and revokes", async () => {
  const venue = await openVenue();
  const keys = (...args) => betterfill(["keys", ...args], "", venue.env());
  const client = new Client({ url: venue.url, key: keys("create", "A", "--label", "desk").stdout });
  const { id } = await client.me();
  expect(keys().stdout).toMatch(new RegExp(`${id} +firm +A +desk`));
  expect(parseLines(keys("--json", "create", "--role", "feed").stdout)).toMatchObject([{ role: "feed" }]);
  expect(keys("revoke", id).status).toBe(0);
  await expect(client.me()).rejects.toMatchObject({ status: 401 });
  expect([keys("--json"), keys("list", "--all", "--json")].map(({ stdout }) => parseLines(stdout).length)).toEqual([
    1, 2,
  ]);
});

test("a missing key, a refused one and a service that is down each have their exit code", async () => {
  const venue = await openVenue();
  expect(betterfill(["keys", "--url", venue.url])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("a key is needed"),
  });
  expect(betterfill(["watch", "XYZ"], "", venue.env("wrong")).status).toBe(1);
  await venue.kill();
  expect(betterfill(["keys"], "", venue.env())).toMatchObject({
    status: 3,
    stderr: expect.stringContaining("cannot reach"),
  });
});

test("under `serve --demo` one person's auctions get responses, also on a second start", async () => {
  const data = scratch();
  for (const run of ["first", "second"]) {
    const serving = start(["serve", "--demo", "--port", "0", "--data", data]);
    const [, url, key] = /BETTERFILL_URL=(\S+) BETTERFILL_KEY=(\S+)\n/.exec(await serving.until(/betterfill watch/));
    const you = new Client({ url, key });
    const [symbol] = await you.series("DEMO");
    await read(you.classStream("DEMO"), ({ type }) => type === "trade");
    let tries = 0;
    // Each simulated market maker lets one auction in four go by.
    const improve = async () => {
      const { nbbo, seq } = await you.status(symbol);
      const id = `${run}${tries++}`;
      const contras = [{ id: `${id}c`, qty: 100, capacity: "firm" }];
      const { events } = await you.send({
        type: "cross",
        symbol,
        id,
        side: "buy",
        qty: 100,
        capacity: "customer",
        stop: nbbo.ask,
        contras,
      });
      const { auction } = events.find(({ type }) => type === "auctionStarted");
      const seen = await read(
        you.stream(symbol, { after: seq }),
        (event) => event.type === "auctionEnded" && event.auction === auction,
      );
      expect(seen.some(({ buy, price }) => buy?.id === id && Number(price) < Number(nbbo.ask))).toBe(true);
    };
    await vi.waitFor(improve, { timeout: 60_000 });
    serving.signal("SIGINT");
    expect(await serving.closed).toEqual([0, null]);
    expect(serving.output()).not.toContain("failed");
  }
});

test("an operator lists a firm's orders, cancels them, suspends it and lets it resume", async () => {
  const venue = await openVenue();
  const firm = await venue.firm("A");
  const run = (...args) => betterfill(args, "", venue.env()).stdout;
  const status = async (id) => (await firm.send(bid(id))).results[0].status;
  await status("=a");
  expect(run("orders", "XYZ", "--firm", "A", "--csv")).toBe(
    `symbol,firm,id,kind,side,price,open,filled,status,sender\n${SYMBOL},A,'=a,order,buy,1.01,1,0,open,\n`,
  );
  expect(run("cancel", "A", "--class", "XYZ")).toContain("A: 1 order cancelled");
  expect(run("orders", "XYZ")).toBe("No orders are open.\n");
  expect(parseLines(run("orders", SYMBOL, "=a", "--json"))).toMatchObject([{ status: "cancelled", filled: 0 }]);
  await status("b");
  expect(run("suspend", "A")).toContain("A is suspended in every class: 1 order cancelled");
  expect(await status("c")).toBe("rejected");
  expect(run("resume", "A")).toBe("A may trade in every class.\n");
  expect(await status("d")).toBe("accepted");
  expect(await firm.classOrders("XYZ")).toMatchObject([{ symbol: SYMBOL, id: "d" }]);
});

test("`send` warns about a class that it leaves with contraConsent off", async () => {
  const venue = await openVenue({ listed: false });
  const told = (...settings) =>
    betterfill(
      ["send", "-"],
      settings.map((each) => ({ type: "class", name: "XYZ", ...each })),
      venue.env(),
    ).stderr;
  expect(told({})).toContain("Warning: Class XYZ has contraConsent off");
  expect(told({}, { contraConsent: true })).not.toContain("Warning");
});
