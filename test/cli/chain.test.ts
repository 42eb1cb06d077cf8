import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { betterfill, parseLines, scratch } from "./program.ts";

function chain(series, ...flags) {
  const rows = Array.from({ length: series }, (_, i) => `.ABC270115C${i + 1},1,2\n`);
  const { status, stdout, stderr } = betterfill(["chain", "-", ...flags], `symbol,bid,ask\n${rows.join("")}`);
  const [first] = stdout
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
  return { status, first, stderr };
}

const ABC = { type: "class", name: "ABC", roots: ["ABC"] };

test("a large class gets expiry, which is told on standard error alone", () => {
  expect(chain(1200)).toEqual({
    status: 0,
    first: { ...ABC, placement: "expiry" },
    stderr:
      "Class ABC has 1,200 series, so its placement is expiry; to choose otherwise, give --placement series or --placement class.\n",
  });
});

test("nothing is told of a small class, or of a placement that was given", () => {
  expect(chain(500)).toEqual({ status: 0, first: ABC, stderr: "" });
  expect(chain(501, "--placement", "series")).toEqual({
    status: 0,
    first: { ...ABC, placement: "series" },
    stderr: "",
  });
});

test("an unknown placement is refused with the choices", () => {
  expect(chain(1, "--placement", "root")).toEqual({
    status: 2,
    stderr: expect.stringContaining("series, expiry, class"),
  });
});

const download = (root) => `Calls,Bid,Ask,Puts,Bid,Ask\n.${root}270115C6000,1,2,.${root}270115P6000,3,4\n`;

function saved(name, text) {
  const path = join(scratch(), name);
  writeFileSync(path, text);
  return path;
}

test("several files give one class, and each note and fault names its file", () => {
  const [weekly, sized] = [
    saved("weekly.csv", download("SPXW")),
    saved("sized.csv", "symbol,bid,ask,size\n.SPX270115C5,1,2,3"),
  ];
  const { stdout, stderr } = betterfill(["chain", weekly, "-", sized, "--rulebook", "EDGX"], download("SPX"));
  const [first, list] = parseLines(stdout);
  expect(first).toEqual({ type: "class", name: "SPX", roots: ["SPX", "SPXW"], rulebook: "edgx" });
  expect(list.symbols).toHaveLength(5);
  expect(stderr).toContain(`${sized}: Left out the column size`);
  expect(betterfill(["chain", weekly, "-"], "symbol,bid\n.SPX270115C5,1")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: "betterfill: standard input: line 1: the header has no Ask column\n",
  });
});

test("a second chain leaves the first one's root in the class", () => {
  const chains = ["SPXW", "SPX"].map((root) => betterfill(["chain", "-"], download(root)).stdout);
  const more = JSON.stringify({ type: "list", symbols: [".SPXW270115C6005"] });
  const { status, stdout } = betterfill(["run", "-", "--json"], chains.join("") + more);
  expect(status).toBe(0);
  expect(parseLines(stdout).find(({ symbol }) => symbol === "SPXW270115C06005000").settings.roots).toEqual([
    "SPX",
    "SPXW",
  ]);
});
