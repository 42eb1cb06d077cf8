import * as fc from "fast-check";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { csvRows } from "../../src/cli/csv.ts";

test.each([
  ["=1+1", "'=1+1"],
  ["+1", "'+1"],
  ["-1+1", "'-1+1"],
  ["@SUM(A1)", "'@SUM(A1)"],
  [" =1", "' =1"],
  ["＝1", "'＝1"],
  ["a;=1", "a;'=1"],
  ["-0.05", "-0.05"],
  ["a-1", "a-1"],
  ['a,"b"', '"a,""b"""'],
])("the cell %j is written as %j", (cell, written) => {
  expect(csvRows([[cell, 7, undefined]])).toBe(`${written},7,\n`);
});

test("no cell starts a formula, whether commas, semicolons or tabs are taken to part them", async () => {
  const text = fc.string({ unit: fc.constantFrom(...'=+-@;,"\t\n a') });
  await fc.assert(
    fc.property(text, text, (a, b) => {
      const csv = csvRows([["x", a, b]]);
      const cells = [...Papa.parse(csv, { delimiter: "," }).data.flat(), ...csv.split(/[;\t\n]/)];
      for (const cell of cells) expect(cell).not.toMatch(/^[\s"]*[-=+@]/);
    }),
    { numRuns: 2000 },
  );
});
