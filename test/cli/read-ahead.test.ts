import { expect, test } from "vitest";
import { readAhead } from "../../src/cli/live/send/read-ahead.ts";

const lines = (count, type = "away") => Array(count).fill({ line: 1, command: { type } });

async function* source(...steps) {
  for (const step of steps) yield typeof step === "function" ? await step() : step;
}

test("batches of away quotes are joined into full runs, and other lines are not held", async () => {
  const batches = source([...lines(2, "list"), ...lines(900)], lines(900), lines(900), lines(150, "order"), lines(900));
  const sizes = [];
  for await (const batch of readAhead(batches, 2500)) sizes.push(batch.length);
  expect(sizes).toEqual([2, 2500, 350, 900]);
});

test("quotes are given while their writer is silent", async () => {
  const reader = readAhead(
    source(lines(900), () => new Promise(() => {})),
    2500,
  );
  expect((await reader.next()).value).toHaveLength(900);
});

test("the quotes before a fault are given before it is thrown", async () => {
  const reader = readAhead(
    source(lines(900), () => Promise.reject(new Error("line 901"))),
    2500,
  );
  expect((await reader.next()).value).toHaveLength(900);
  await expect(reader.next()).rejects.toThrow("line 901");
});
