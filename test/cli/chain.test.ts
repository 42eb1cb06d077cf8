import { expect, test } from "vitest";
import { betterfill } from "./program.ts";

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
