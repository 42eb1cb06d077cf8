import { expect, test } from "vitest";
import { launch, plainEnv } from "../cli/program.ts";
import { openHeldVenue } from "./venue.ts";

test("the example broker's customer gets a better price from the example responder", async () => {
  const venue = await openHeldVenue();
  await venue.hold(2);
  const run = async (firm, ...args) =>
    launch(process.execPath, args, { env: plainEnv(venue.env(await venue.keyOf(firm))) });
  const responder = await run("M", "examples/responder.mjs", "XYZ");
  await responder.until(/stream open/);
  const broker = await run("B", "examples/broker.mjs", ".XYZ270115C50", "100");
  expect(await broker.closed).toEqual([0, null]);
  expect(broker.output().replace(/ \(5\.37.*/g, "")).toBe(`auction 1: buy 100, stopped at 1.09 against an offer of 1.10
bought 20 at 1.08 from another firm
bought 40 at 1.09 from us
bought 40 at 1.09 from us
`);
  expect(await responder.until(/sold.*\n/)).toContain("auction 1: accepted\nXYZ270115C00050000: sold 20 at 1.08\n");
});
