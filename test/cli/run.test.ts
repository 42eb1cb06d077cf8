import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv/dist/2020.js";
import { expect, test } from "vitest";
import { betterfill, example, jsonLines, LISTING, launch, PROGRAM, parseLines, SYMBOL, scratch } from "./program.ts";

const order = (id, side, more = {}) => ({
  ...{ type: "order", symbol: SYMBOL, firm: "A", id, side, qty: 5, price: "1.05", capacity: "firm" },
  ...more,
});

/** Worked out from the rules, as each file's comments tell. */
const FILLS = {
  cboe: ["r1 20 1.08", "contra 32 1.08", "b1 36 1.08", "c1 12 1.08"],
  // 1.04 is past the auto-match limit. At 1.07 twice 60 covers the 60 left, and one rival leaves the initiator 50%.
  edgx: ["a1 10 1.04", "contra 15 1.06", "b1 15 1.06", "contra 30 1.07", "c1 30 1.07"],
  "edgx-bam": ["a1 30 1.06", "contra 40 1.08", "b1 20 1.08", "c1 10 1.08"],
  // 50% of the initial 100 against one rival is all that is left at the stop.
  "cboe-legacy": ["r1 10 1.03", "a1 40 1.06", "contra 50 1.08"],
  complex: ["a1 20 2.05", "contra 32 2.10", "b1 36 2.10", "c1 12 2.10"],
};

test.each(Object.entries(FILLS))("the %s example gives the fills that its rule does", (name, fills) => {
  const { stdout, status } = betterfill(["run", `examples/${name}.jsonl`, "--json"]);
  const events = parseLines(stdout);
  const trades = events.filter((event) => event.type === "trade");
  expect(trades.map(({ sell, qty, price }) => `${sell.id} ${qty} ${price}`)).toEqual(fills);
  expect(events.filter((event) => event.type === "rejected")).toEqual([]);
  expect(status).toBe(0);
});

test("the table shows each trade with its parties, paragraph and step, and then the totals", () => {
  const { stdout } = betterfill(["run", "examples/cboe.jsonl"]);
  expect(stdout).toMatch(
    /1100 +trade +32 +1\.08 +BROKER\/agency +BROKER\/contra +5\.37\(e\)\(1\)\(B\) +initiator's share/,
  );
  expect(stdout).toMatch(/In all: 1 auction, 4 trades, 100 contracts, 0 rejections\.\n$/);
  expect(stdout).not.toContain("bbo");
});

test("with --all the table has a row for every event", () => {
  const rows = betterfill(["run", "examples/complex.jsonl", "--all"]).stdout.match(/^ *\d+ /gm);
  expect(rows).toHaveLength(parseLines(betterfill(["run", "examples/complex.jsonl", "--json"]).stdout).length);
});

test("--csv gives the trades, with a user's formula made harmless", () => {
  const { stdout } = betterfill(
    ["run", "-", "--csv"],
    [...LISTING, order("=1+1", "buy"), order("b,c", "sell", { firm: "@B" })],
  );
  const [header, row, end] = stdout.split("\n");
  expect(header).toBe(
    "at,symbol,seq,auction,price,qty,buyFirm,buyId,sellFirm,sellId,aggressor,step,rule,legs,tradeId,buySender,sellSender",
  );
  expect(row).toContain(`,1.05,5,A,'=1+1,'@B,"b,c",sell,proRata,`);
  expect(end).toBe("");
});

test("colour is for terminals and FORCE_COLOR, and NO_COLOR overrides both", () => {
  const coloured = (env) => betterfill(["run", "examples/cboe.jsonl"], "", env).stdout.includes("\x1b[");
  expect([{}, { FORCE_COLOR: "1" }, { FORCE_COLOR: "1", NO_COLOR: "1" }].map(coloured)).toEqual([false, true, false]);
});

test("a user's id cannot turn the terminal's text round", () => {
  expect(betterfill(["run", "-"], [...LISTING, order("a\u202eb", "buy")]).stdout).toContain("A/a\\u202eb");
});

test.each([
  [order("b", "buy", { qty: 0 }), "line 4: qty: must be at least 1, not 0"],
  [order("b", "buy", { at: 4 }), "line 4: at: "],
])("faulty line %# exits 1 and is named, after the events before it", (line, message) => {
  const { stdout, stderr, status } = betterfill(
    ["run", "-", "--json"],
    [...LISTING, order("a", "buy", { at: 5 }), line],
  );
  expect(parseLines(stdout).filter((event) => event.type === "accepted")).toHaveLength(1);
  expect(stderr).toContain(`betterfill: ${message}`);
  expect(status).toBe(1);
});

test.each([
  [["run", "missing.jsonl"], 1, /cannot read missing.jsonl: no such file/],
  [["run", "examples"], 1, /cannot read examples/],
  [["run"], 2, /missing required argument/],
  [["rnu", "x"], 2, /Did you mean run/],
  [["run", "-", "--csv", "--json"], 2, /cannot be used with/],
  [["serve", "--port", "http"], 2, /A port is a whole number/],
])("%j exits %i with a message and no stack", (args, code, message) => {
  const { stderr, status } = betterfill(args);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^ +at /m);
  expect(status).toBe(code);
});

test("--version is the package's, and every command's help has examples", () => {
  expect(betterfill(["--version"]).stdout.trim()).toBe(JSON.parse(readFileSync("package.json", "utf8")).version);
  const commands = betterfill(["--help"])
    .stdout.split(/Commands:|Examples:/)[1]
    .match(/(?<=^ {2})(?!help)\w+/gm);
  expect(commands).toEqual(expect.arrayContaining(["run", "compare", "chain", "serve"]));
  for (const name of commands) expect(betterfill([name, "--help"]).stdout).toMatch(/Examples:\n {2}betterfill /);
});

test("a line on standard input is answered before the next is written", async () => {
  const { child, until, closed } = launch(process.execPath, [PROGRAM, "run", "-", "--json"]);
  child.stdin.write(jsonLines([...LISTING, order("a", "buy")]));
  await until(/"accepted"/);
  child.stdin.end();
  expect(await closed).toEqual([0, null]);
});

test("a scenario larger than the heap streams through, and a reader may stop early", () => {
  const file = join(scratch(), "long.jsonl");
  const pair = (i) => jsonLines([order(`b${i}`, "buy", { account: "x".repeat(60) }), order(`s${i}`, "sell")]);
  writeFileSync(file, jsonLines(LISTING) + Array.from({ length: 150_000 }, (_, i) => pair(i)).join(""));
  const command = `"${process.execPath}" --max-old-space-size=32 "${PROGRAM}" run "${file}"`;
  const shell = (rest) => spawnSync("bash", ["-o", "pipefail", "-c", `${command} ${rest}`], { encoding: "utf8" });
  expect(shell(`--json | grep -c '"trade"'`)).toMatchObject({ stdout: "150000\n", status: 0 });
  expect(shell("| head -1")).toMatchObject({ stderr: "", status: 0 });
});

test("a chain's commands set up a scenario", () => {
  const { stdout } = betterfill(["chain", "-"], `symbol,bid,ask\n${SYMBOL},1.00,1.04\n`);
  const events = parseLines(betterfill(["run", "-", "--json"], stdout + jsonLines([order("a", "buy")])).stdout);
  expect(events.at(-1)).toMatchObject({ type: "cancelled", id: "a", reason: "awayMarket" });
});

test("the JSON Schema takes every line of the examples, and refuses what the program does", () => {
  const holds = new Ajv({ allowUnionTypes: true }).compile(JSON.parse(betterfill(["schema"]).stdout));
  for (const line of Object.keys(FILLS).flatMap(example)) expect(holds(line), JSON.stringify(line)).toBe(true);
  const faults = [{}, { price: 1.05 }, { qty: 0 }, { side: "long" }, { prise: "1" }, { firm: undefined }];
  expect(faults.map((fault) => holds(order("a", "buy", fault)))).toEqual([true, true, false, false, false, false]);
});
