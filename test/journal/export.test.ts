import { readFileSync } from "node:fs";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { batchLine, endLine, firstHash, headerLine, nextHash } from "../../src/journal/format.ts";
import { readExport } from "../../src/journal/read.ts";
import { verifyExport } from "../../src/journal/verify.ts";
import { ScenarioError } from "../../src/scenario/error.ts";
import { coreModule } from "../../src/wasm/file.ts";

const SYMBOL = "XYZ270115C00050000";
const journal = readFileSync("test/fixtures/format-1/journal.jsonl", "utf8");
const lines = journal.trimEnd().split("\n");
const batches = () => lines.slice(1, -1).map((line) => JSON.parse(line).entries);

const read = (text) => Array.fromAsync(readExport([Buffer.from(text)]));
const verify = (text) => Array.fromAsync(verifyExport([Buffer.from(text)], coreModule()));
const faultIn = (text) =>
  read(text).then(
    () => undefined,
    (error) => error,
  );

/** An export whose chain holds, whatever its batches say. */
function chained(entries) {
  let hash = firstHash(SYMBOL);
  const body = entries.map((batch, i) => {
    hash = nextHash(hash, JSON.stringify(batch));
    return batchLine(i + 1, hash, JSON.stringify(batch));
  });
  return headerLine(SYMBOL) + body.join("") + endLine(entries.length, hash);
}

describe("the hash chain", () => {
  test("holds for an export as it came, and as other tools save it", async () => {
    const parts = await read(journal);
    expect(parts.at(-1)).toMatchObject({ type: "end", of: SYMBOL, batches: lines.length - 2 });
    const spaced = lines.map((line) => JSON.stringify(JSON.parse(line), null, 1).replaceAll("\n", "")).join("\r\n");
    for (const saved of [spaced, `\ufeff${journal}\n\n`, Buffer.from(`\ufeff${journal}`, "utf16le")])
      expect(await read(saved)).toEqual(parts);
  });

  test.each([
    ["a changed size", lines.with(4, lines[4].replace(/"qty":\d+/, '"qty":777')), 5, /has been changed/],
    ["a batch left out", lines.toSpliced(3, 1), 4, /should follow/],
    ["two batches swapped", lines.with(2, lines[3]).with(3, lines[2]), 3, /should follow/],
    ["the last batch left out", lines.toSpliced(-2, 1), lines.length - 1, /are here/],
    ["a missing end", lines.slice(0, -1), lines.length - 1, /cut short/],
    ["a missing end before another export", [...lines.slice(0, -1), ...lines], lines.length, /no end line/],
    ["half a line", lines.with(2, lines[2].slice(0, 50)), 3, /not whole JSON/],
    ["another instrument's name", lines.with(0, lines[0].replace("C000", "P000")), 2, /has been changed/],
    ["a newer format", lines.with(0, lines[0].replace('"format":1', '"format":2')), 1, /newer/],
    ["a scenario in its place", ['{"type":"class","name":"XYZ"}'], 1, /not the first line/],
    ["nothing at all", [], 1, /empty/],
  ])("shows %s, at its line", async (_, damaged, line, reason) => {
    expect(await faultIn(damaged.join("\n"))).toMatchObject({
      name: "ScenarioError",
      line,
      reason: expect.stringMatching(reason),
    });
  });

  test("any change to the bytes is refused with a printable message, or leaves what is read as it was", async () => {
    const whole = await read(journal);
    const edit = fc.tuple(fc.nat(journal.length), fc.nat(3), fc.string({ unit: "binary-ascii", maxLength: 3 }));
    await fc.assert(
      fc.asyncProperty(edit, async ([at, length, text]) => {
        const damaged = journal.slice(0, at) + text + journal.slice(at + length);
        const fault = await faultIn(damaged);
        if (fault) return fault instanceof ScenarioError && !/\p{Cc}/u.test(fault.message);
        expect((await read(damaged)).map((part) => ({ ...part, line: 0 }))).toEqual(
          whole.map((part) => ({ ...part, line: 0 })),
        );
      }),
      { numRuns: 1000 },
    );
  });
});

describe("verify", () => {
  test("finds that today's rules give the stored events", async () => {
    expect(await verify(journal)).toMatchObject([{ type: "end", differences: 0 }]);
  });

  test("shows the one event that was rewritten under a new chain, and goes on from what was stored", async () => {
    const rewritten = batches();
    const trade = rewritten
      .flat()
      .flatMap(({ events }) => events)
      .find(({ step }) => step === "initiatorShare");
    trade.rule = "5.37(e)(9)";
    const [difference, end, ...more] = await verify(chained(rewritten));
    expect([difference.type, end.differences, more]).toEqual(["difference", 1, []]);
    expect(difference.stored).toContainEqual(trade);
    expect(difference.decided.find(({ seq }) => seq === trade.seq).rule).toBe("5.37(e)(1)(B)");
  });

  test.each([
    ["contras that do not cover the Agency Order", ({ kind }) => kind === "contra", { qty: 1 }],
    ["an order for nothing", ({ kind }) => kind === "order", { qty: 0 }],
    ["a resting order between two cents", ({ kind }) => kind === "order", { price: "1.005" }],
    ["a resting order that shows nothing", ({ type }) => type === "booked", { displayed: 0 }],
  ])("refuses %s", async (_, isTarget, change) => {
    const changed = batches();
    const events = changed.flat().flatMap(({ events }) => events);
    Object.assign(events.find(isTarget), change);
    await expect(verify(chained(changed))).rejects.toBeInstanceOf(ScenarioError);
  });

  test("any value in any field, under a chain that holds, is refused by line or is verified", async () => {
    const places = (value) =>
      typeof value === "object" && value
        ? Object.keys(value).flatMap((key) => [[value, key], ...places(value[key])])
        : [];
    const odd = fc.oneof(
      fc.jsonValue({ maxDepth: 1 }),
      fc.nat(200),
      fc.constantFrom(undefined, "A", "buy", "sell", "1.05", "0.00", "trade", "booked"),
    );
    await fc.assert(
      fc.asyncProperty(fc.nat(), odd, async (pick, value) => {
        const changed = batches();
        const all = places(changed).filter(([owner]) => owner !== changed);
        const [owner, key] = all[pick % all.length];
        owner[key] = value;
        const outcome = await verify(chained(changed)).catch((error) => error);
        if (!(outcome instanceof ScenarioError)) expect(outcome.at?.(-1) ?? outcome).toMatchObject({ type: "end" });
      }),
      { numRuns: 500 },
    );
  });
});
