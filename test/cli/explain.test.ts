import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { describe as describeEvent } from "../../src/explain/describe.ts";
import { createEngine, explain } from "../../src/index.ts";
import { redact } from "../../src/protocol/visibility.ts";
import { betterfill, example, LISTING, parseLines, SYMBOL } from "./program.ts";

function play(commands) {
  const engine = createEngine();
  return [...commands.flatMap((command) => engine.send(command)), ...engine.finish()];
}

const stepsOf = ({ prices }) => prices.flatMap((price) => price.steps);
const texts = (commands) => stepsOf(explain(play(commands))[0]).map((step) => step.text);

/** An auction at 1.08 in a market of 1.00 to 1.10, with one response at the stop. */
function auction({ qty = 100, side = "buy", settings = {}, after = [] }) {
  const sent = { symbol: SYMBOL, qty, capacity: "firm" };
  const contras = [{ id: "c", qty, capacity: "firm" }];
  return [
    { ...LISTING[0], ...settings },
    LISTING[1],
    { type: "away", symbol: SYMBOL, bid: "1.00", ask: "1.10" },
    { type: "cross", ...sent, firm: "I", id: "a", side, stop: "1.08", contras },
    { type: "response", ...sent, firm: "M", id: "m", auction: 1, side: side === "buy" ? "sell" : "buy", price: "1.08" },
    ...after,
  ];
}

test("--explain tells each step with its arithmetic and its paragraph", () => {
  const { stdout } = betterfill(["run", "examples/cboe.jsonl", "--explain"]);
  expect(stdout).toMatch(/20 +RETAIL\/r1 +5\.37\(e\)\(1\)\(A\) +Priority Customers have 20/);
  expect(stdout).toMatch(/32 +BROKER\/contra +5\.37\(e\)\(1\)\(B\) .*40% of the 80 left after customers is 32/);
  expect(stdout).toMatch(/36 +BRAVO\/b1 +5\.37\(e\)\(1\)\(D\) .*have 100 and share the 48 left, pro-rata/);
  expect(stdout).toContain("bought all 100 at an average of 1.08, and saved $200.00 against the NBBO offer of 1.10.");
});

test("--explain --json gives what the library does, and --explain says why a cross had no auction", () => {
  const { stdout } = betterfill(["run", "examples/edgx.jsonl", "--explain", "--json"]);
  expect(parseLines(stdout)).toEqual(explain(play(example("edgx"))));
  const ineligible = auction({ settings: { aim: { eligible: false } } });
  expect(betterfill(["run", "-", "--explain"], ineligible).stdout).toMatch(/rejected +5\.37\(a\)\(1\) +I\/a: /);
});

test.each([
  [auction({ qty: 101 }), "50% of the 101 left is 50.5, rounded down to 50"],
  [auction({ qty: 1 }), "50% of the 1 left is 0.5, raised to the minimum of 1 contract"],
  [example("edgx-bam"), "40% of the initial 100 is 40"],
  [example("edgx"), "the initiator matches the 15 that others have here"],
  [example("cboe-legacy"), "at the midpoint: 10 of the 100 left"],
])("arithmetic %# says how the size came about", (commands, text) => {
  expect(texts(commands)).toContainEqual(expect.stringContaining(text));
});

test.each([
  ["a sale is measured from the bid", auction({ side: "sell" }), "800.00"],
  ["a mini is a tenth", auction({ settings: { mini: true } }), "20.00"],
  ["a strategy is measured from the SBBO", example("complex"), "1100.00"],
])("in the saving, %s", (_, commands, saved) => {
  expect(explain(play(commands))[0].saved).toBe(saved);
});

test("responses are listed as they stood at the end", () => {
  const own = { symbol: SYMBOL, firm: "M", id: "m" };
  const terms = (command) => explain(play(auction({ after: [command] })))[0].terms;
  expect(terms({ type: "modify", ...own, qty: 7, price: "1.07" })).toContain("Responses: M/m 7 at 1.07.");
  expect(terms({ type: "cancel", ...own }).join()).not.toContain("Responses");
});

test("a response that counts for less than its size, or at another price, is pointed out", () => {
  const modify = { type: "modify", symbol: SYMBOL, firm: "M", id: "m", qty: 150, price: "0.90" };
  expect(explain(play(auction({ after: [modify] })))[0].terms.slice(-2)).toEqual([
    "Responses: M/m 150 at 0.90 (held to 1.00 by the market).",
    "At one price, a firm counts for no more than the order's 100.",
  ]);
});

test("a halted auction says that nothing traded", () => {
  const [halted] = explain(play(auction({ after: [{ type: "phase", at: 30, class: "XYZ", phase: "halted" }] })));
  expect(halted).toMatchObject({ filled: 0, prices: [], outcome: "Nothing traded." });
  expect(halted.ending).toContain("after 30 ms, on a halt");
});

test("a responder's events explain its own fill and name no one else", () => {
  const seen = play(example("cboe")).flatMap((event) => redact(event, { role: "firm", firm: "BRAVO" }) ?? []);
  const [explanation] = explain(seen);
  expect(stepsOf(explanation).flatMap((step) => step.fills)).toContainEqual({ firm: "BRAVO", id: "b1", qty: 36 });
  expect(explanation.filled).toBe(100);
  expect(JSON.stringify(explanation)).not.toMatch(/BROKER|CHARLIE|RETAIL/);
});

test("in every worked case each auction is explained, and each step's fills add up to it", () => {
  const files = readdirSync("test/cases").filter((file) => file.endsWith(".json"));
  const cases = files.flatMap((file) => JSON.parse(readFileSync(`test/cases/${file}`, "utf8")));
  expect(cases.length).toBeGreaterThan(20);
  const total = (items) => items.reduce((sum, item) => sum + item.qty, 0);
  for (const { name, commands } of cases) {
    const events = play(commands);
    const explanations = explain(events);
    const steps = explanations.flatMap(stepsOf);
    expect(explanations, name).toHaveLength(events.filter((event) => event.type === "auctionEnded").length);
    expect(steps, name).toHaveLength(events.filter((event) => event.type === "allocation").length);
    for (const step of steps) expect(total(step.fills), name).toBe(step.qty);
    expect(JSON.stringify([explanations, events.map(describeEvent)]), name).not.toMatch(/undefined|NaN/);
  }
});
