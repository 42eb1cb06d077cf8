import { expect, test } from "vitest";
import { betterfill, example } from "./program.ts";

const compare = (commands, ...args) => betterfill(["compare", "-", ...args], commands);
const compared = (commands, ...args) => JSON.parse(compare(commands, "--json", ...args).stdout);
const column = ({ orders }, id, field) => orders.find((order) => order.id === id).outcomes.map((each) => each[field]);

test("the initiator's 40% is of what customers leave under AIM, and of the whole order under BAM and 6.74A", () => {
  const result = compared(example("cboe"));
  expect(result.variants).toEqual(["cboe", "edgx", "edgx-bam", "cboe-legacy"]);
  expect(column(result, "contra", "qty")).toEqual([32, 32, 40, 40]);
  expect(column(result, "b1", "contractsGained")).toEqual([0, 0, -6, -6]);
  const { stdout } = compare(example("cboe"));
  expect(stdout).toMatch(/BROKER\/contra +sell +32 at 1\.08 +32 at 1\.08 +40 at 1\.08 +40 at 1\.08/);
  expect(stdout).toContain("edgx, against cboe\n  the same fills\n");
  expect(stdout).toContain("edgx-bam, against cboe\n  BROKER/contra gains 8 contracts\n  BRAVO/b1 loses 6 contracts\n");
});

test("the scenario's own rulebook comes first, and a worse price is a loss in dollars", () => {
  const result = compared(example("cboe-legacy"));
  expect(result.variants[0]).toBe("cboe-legacy");
  // Without the midpoint trade, the seller gets the 1.00 bid and not 1.03, and the buyer pays 1.08 for those 10.
  expect(column(result, "r1", "dollarsGained")).toEqual(["0.00", "-30.00", "-30.00", "-30.00"]);
  expect(column(result, "agency", "dollarsGained")).toEqual(["0.00", "-50.00", "-50.00", "-50.00"]);
});

test.each(["allocation=priceTime", "Allocation=PRICETIME, aim.periodMs=200", '{"allocation":"priceTime"}'])(
  "one --settings, %s, is compared with the scenario as written",
  (settings) => {
    const result = compared(example("cboe"), "--settings", settings);
    expect(result.variants).toEqual(["as written", settings]);
    expect(column(result, "b1", "qty")).toEqual([36, 48]);
    expect(column(result, "c1", "qty")).toEqual([12, 0]);
  },
);

test("two --settings are compared with each other, and hold through a later class command", () => {
  const commands = example("cboe").toSpliced(2, 0, { type: "class", name: "XYZ", rulebook: "edgx" });
  const result = compared(commands, "--settings", "rulebook=edgx-bam", "--settings", "overlays=customer,dpm");
  expect(column(result, "contra", "qty")).toEqual([40, 32]);
});

test("a command that only some rulebooks reject is shown with its reason", () => {
  const rejected = compared(example("complex")).rejections.filter((each) => each.id === "agency");
  // BAM has no complex auctions, and 6.74A wants three market makers in each leg.
  expect(rejected.map((each) => each.variant)).toEqual([2, 3]);
  expect(compare(example("complex")).stdout).toContain(`BROKER/agency is rejected: ${rejected[0].message}`);
});

test("a response stays with its cross when a rejection shifts the auctions' numbers", () => {
  const commands = example("cboe");
  const at = commands.findIndex((command) => command.type === "cross");
  const [cross, response] = commands.slice(at);
  const auction = (number, qty) => [
    { ...cross, at: number * 1000, id: `a${number}`, qty, contras: [{ id: `c${number}`, qty, capacity: "firm" }] },
    { ...response, at: number * 1000, id: `r${number}`, auction: number },
  ];
  const scenario = [...commands.slice(0, at), ...auction(1, 10), ...auction(2, 100)];
  const result = compared(scenario, "--settings", "rulebook=cboe-legacy aim.minQty=50");
  expect(column(result, "r1", "qty")).toEqual([5, 0]);
  expect(column(result, "r2", "qty")).toEqual([50, 50]);
});

test.each([
  ["alocation=priceTime", /did you mean "allocation"/],
  ["aim.periodMs=5", /aim.periodMs: must be at least 100/],
  ["overlays=dpm", /customer must come before dpm/],
  ["priceTime", /is not a setting such as/],
  ["name=ABC", /name: cannot be compared/],
  ["{oops", /is not valid JSON/],
])("--settings %s is a usage error", (settings, message) => {
  expect(compare([], "--settings", settings)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
