import { globSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Refusal } from "../../assembly/abi.ts";
import { faultOf } from "../../src/engine/refusals.ts";
import { commandSchemas } from "../../src/protocol/commands.ts";
import { cancelReason, endReason, eventSchemas, step } from "../../src/protocol/events.ts";
import { listing } from "./scenario.ts";

const read = (path: string) => readFileSync(new URL(path, import.meta.url), "utf8");
const page = (name: string) => read(`../../docs/${name}.md`);

/** Every test in this folder, as docs/rules.md links to it. */
const TESTS = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith(".test.ts"))
  .flatMap((file) =>
    [...read(file).matchAll(/^(?:auction|book|complex|test)\(\s*"([^"]+)"/gm)].map(
      ([, title]) => `[${title}][${file.replace(".test.ts", "")}]`,
    ),
  );

/** The entries in the Test columns of a page. */
function testsNamed(markdown: string): string[] {
  const tables = markdown.match(/^\|.*\| Test \|\n.*\n(\|.*\n)+/gm) ?? [];
  const rows = tables.flatMap((table) => table.trim().split("\n").slice(2));
  return rows.flatMap((row) => (row.split("|").at(-2) ?? "").trim().split(/(?<=\]); /));
}

const missing = (markdown: string) => testsNamed(markdown).filter((name) => !TESTS.includes(name));

test("every row of the rules page names tests that exist", () => {
  expect(testsNamed(page("rules")).length).toBeGreaterThan(200);
  expect(missing(page("rules"))).toEqual([]);
});

test("a row with an unknown test, or with none, is caught", () => {
  const table = `| Paragraph | Test |\n| --- | --- |\n| (a) | ${TESTS[0]}; [no such test][floor] |\n| (b) | |\n`;
  expect(missing(table)).toEqual(["[no such test][floor]", ""]);
});

const EXAMPLE = /^### (.+)\n\n.*`(\{.*\})`.* buys (\d+)(?:, preferring (\w))?.*\n\n((?:\|.*\n)+)/gm;
const ROW = /^\| (\w)'s (order|quote) \| (\d+) \| (\d+) \| `?(\w*)`? ?\|/gm;
const EXAMPLES = [...page("book").matchAll(EXAMPLE)];

test("the book page works an example for each overlay", () => {
  const steps = EXAMPLES.flatMap(([text]) => [...text.matchAll(ROW)].map((row) => row[5]));
  expect(steps).toEqual(
    expect.arrayContaining(["customer", "dpm", "lmm", "pmm", "smallOrder", "proRata", "priceTime"]),
  );
});

for (const [text, title, settings = "", qty, preferred] of EXAMPLES) {
  test(`the book page's example holds: ${title}`, () => {
    const v = listing();
    v.set(JSON.parse(settings));
    const expected = [...text.matchAll(ROW)].flatMap(([, firm = "", kind, size, gets, step], i) => {
      const id = `${firm.toLowerCase()}${i}`;
      (kind === "quote" ? v.offer : v.sell)(id, Number(size), "1.05");
      return gets === "0" ? [] : `${id} ${gets}@1.05 ${step}`;
    });
    expect(v.buy("t1", Number(qty), "1.05", { preferred }).sort()).toEqual(expected.sort());
  });
}

const absentFrom = (name: string, words: readonly string[]) =>
  words.filter((word) => !page(name).includes(`\`${word}\``));

test("the commands page has every command, field and rejection code", () => {
  const fields = Object.values(commandSchemas).flatMap((schema) => Object.keys(schema.shape));
  const text = page("commands");
  expect(fields.filter((field) => !new RegExp(`\`${field}\\b`).test(text))).toEqual([]);
  const refusals = Object.values(Refusal).filter((each) => typeof each === "number" && each !== Refusal.none);
  const ofCore = refusals.map((refusal) => faultOf(refusal as Refusal, [], "cboe", false, "buy").code);
  const sources = globSync("../../src/engine/**/*.ts", { cwd: import.meta.dirname }).map(read);
  const ofHost = sources.flatMap((source) => source.match(/(?<=code: ")\w+/g) ?? []);
  expect(absentFrom("commands", [...Object.keys(commandSchemas), ...ofCore, ...ofHost])).toEqual([]);
});

test("the events page has every event, step and reason", () => {
  const words = [...Object.keys(eventSchemas), ...step.options, ...cancelReason.options, ...endReason.options];
  expect(absentFrom("events", words)).toEqual([]);
});
