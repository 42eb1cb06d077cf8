import { expect, test } from "vitest";
import { isClassWide, isRepeatable } from "../../src/client/commands.ts";
import { launch, PROGRAM, plainEnv } from "../cli/program.ts";
import { openVenue } from "./venue.ts";

const SYMBOL = "XYZ270115C00050000";

test("the client and `watch` take brokers' spellings, also one that begins with a dash", async () => {
  const venue = await openVenue();
  expect((await venue.operator.status("XYZ 01/15/2027 50.00 C")).symbol).toBe(SYMBOL);
  const watching = launch(process.execPath, [PROGRAM, "watch", "-XYZ270115C50", "--history", "--json"], {
    env: plainEnv(venue.env()),
  });
  expect(await watching.until(/"symbol":"\w+"/)).toContain(SYMBOL);
  watching.signal("SIGINT");
  await watching.closed;
});

test("what may be sent again does not depend on how it is spelled", () => {
  const away = (symbol) => ({ type: "away", symbol });
  expect(isRepeatable([{ type: "MASS_CANCEL", class: "XYZ" }])).toBe(false);
  expect(isRepeatable([away(SYMBOL), { ...away("XYZ_011527C50"), type: "Away" }])).toBe(false);
  expect(isRepeatable([away(SYMBOL), away("XYZ_011527C55")])).toBe(true);
  expect(isClassWide({ type: "massCancel", symbol: SYMBOL, class: null })).toBe(false);
});
