import { expect, test } from "vitest";
import { parcelSizes, parcels } from "../../src/cli/live/send/parcels.ts";

const [A, B, C] = [50, 55, 60].map((strike) => `XYZ270115C000${strike}000`);
const SPREAD = `B1.${A}_S1.${B}`;
const away = (symbol) => ({ type: "away", symbol });
const cross = (symbol, more = {}) => ({ type: "cross", symbol, firm: "BROKER", ...more });
const response = (symbol, firm) => ({ type: "response", symbol, firm });

test.each([
  ["a chain's quotes fill requests", [away(A), away(B), away(C), away("XYZ")], "123 4"],
  ["a firm's requests are smaller", [cross(A), cross(B), cross(C)], "12 3"],
  ["an instrument has one line in a request", [away(A), away(A), away(B)], "13 2"],
  [
    "auctions that are written one by one share a request for each firm",
    [cross(A), response(A, "M"), response(A, "N"), cross(B), response(B, "M"), response(B, "N")],
    "14 25 36",
  ],
  [
    "no line overtakes another of its instrument",
    [response(A, "M"), response(B, "N"), response(B, "M"), response(A, "N")],
    "1 24 3",
  ],
  ["a later moment waits", [cross(A, { at: 5 }), cross(B), cross(C, { at: 6 })], "12 3"],
  ["an order keeps its place", [cross(A), { type: "order", symbol: C, firm: "BROKER" }, cross(B)], "1 2 3"],
  ["a strategy keeps its place among its legs", [cross(A), cross(SPREAD), cross(B)], "1 2 3"],
])("%s", (_, commands, expected) => {
  const lines = commands.map((command, i) => ({ line: i + 1, command }));
  const requests = [...parcels(lines as never, { away: 3, firm: 2 })].map((parcel) =>
    parcel.map(({ line }) => line).join(""),
  );
  expect(requests.join(" ")).toBe(expected);
});

test.each([
  [{}, { away: 2500, firm: 100 }],
  [{ batchCommands: 40 }, { away: 40, firm: 40 }],
  [{ commandsPerSecond: 300 }, { away: 300, firm: 100 }],
  [{ bodyBytes: 100_000 }, { away: 500, firm: 100 }],
  [{ bodyBytes: 150 }, { away: 1, firm: 100 }],
])("parcels keep within the limits %o", (limits, sizes) => {
  const usual = { batchCommands: 5000, bodyBytes: 4 * 1024 * 1024, commandsPerSecond: 500_000 };
  expect(parcelSizes({ ...usual, ...limits } as never)).toEqual(sizes);
});
