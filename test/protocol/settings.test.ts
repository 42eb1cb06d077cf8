import { expect, test } from "vitest";
import { changeSettings } from "../../src/protocol/settings.ts";

const name = "XYZ";

test("a new class has the documented defaults", () => {
  expect(changeSettings(undefined, { name })).toMatchObject({
    roots: [name],
    rulebook: "cboe",
    allocation: "proRata",
    overlays: ["customer"],
    increment: "penny",
    placement: "series",
    aim: { eligible: true, periodMs: 100, increment: "0.01", priorityOrders: false, initiatorPercent: 40 },
  });
});

test("a change touches only what it names, also within aim, and null removes a bound", () => {
  const first = changeSettings(undefined, { name, rulebook: "edgx", aim: { periodMs: 500, minQty: 5, maxQty: 9 } });
  const second = changeSettings(first, { name, mini: true, aim: { minQty: null } });
  expect(second).toEqual({ ...first, mini: true, aim: { ...first.aim, minQty: undefined } });
  expect(first.aim.minQty).toBe(5);
});

test.each([
  [{ overlays: ["dpm", "customer"] }, /customer must come before dpm/],
  [{ overlays: ["customer", "customer"] }, /named twice/],
  [{ appointments: ["mm", "dpm"].map((role) => ({ firm: "A", role })) }, /A is appointed twice/],
  [{ appointments: ["A", "B"].map((firm) => ({ firm, role: "dpm" })) }, /at most one off-floor dpm/],
  [{ aim: { minQty: 10, maxQty: 9 } }, /10 is above aim.maxQty, 9/],
])("settings %j do not hold together", (change, message) => {
  expect(() => changeSettings(undefined, { name, ...change })).toThrow(message);
});
