import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { betterfill, jsonLines, scratch } from "../cli/program.ts";
import { openVenue } from "../client/venue.ts";
import { CALL, cross, listing, order, play, response, times } from "./flow.ts";

const MARKED = { groups: [{ name: "family", members: ["ann", "bob"].map((account) => ({ firm: "B", account })) }] };
const crosses = () =>
  times(3, () => cross(0, 10, { account: "ann", contra: { capacity: "customer", account: "bob" } }));
const scenario = () => [
  ...listing(),
  ...crosses(),
  cross(0, 100, { firm: "=B\u202e" }),
  response(10, 1, "M1", 20, "1.05"),
  order(500, "A", "customer", "buy", 1, "1.05"),
  order(600, "A", "firm", "sell", 1, "1.05"),
];
const report = (args, input = "") => JSON.parse(betterfill(["report", ...args, "--json"], input).stdout);
const kinds = ({ conduct }) => conduct.flags.map(({ kind }) => kind);

function saved(content) {
  const path = join(scratch(), "file");
  writeFileSync(path, content);
  return path;
}

test("it reads what `run --json` prints, and tells the figures, the flags and their thresholds", () => {
  const { stdout } = betterfill(["report", "-"], betterfill(["run", "-", "--json"], scenario()).stdout);
  expect(stdout).toMatch(/All +1 +100 +100\.0% +0\.026 +\$260\.00 +100\.0% +80\.0% +0\.0%/);
  expect(stdout).toContain("=B\\u202e");
  expect(stdout).toContain("1 flag. A flag is a prompt for review, not a verdict.");
  expect(stdout).toMatch(/Rule 22\.12: A was principal.*\n {2}Threshold: .* under 1000 ms\.\n {2}XYZ\w+ seq \d+: /);
});

test("options set the thresholds, the period and the affiliations", () => {
  const events = play(scenario());
  expect(kinds(report(["-", "--exposure-ms", "100"], events))).toEqual([]);
  expect(report(["-", "--from", "1970-01-01T01:00:00.200+01:00"], events).quality.total.auctions).toBe(0);
  const marked = saved(`\ufeff${JSON.stringify(MARKED, null, 2)}`);
  expect(kinds(report(["-", "--affiliations", marked], events))).toEqual(["affiliatedCross", "principalTrade"]);
});

test("a class with no events does not pass for a clean record", () => {
  expect(betterfill(["report", "-", "--class", "XZY"], play(scenario())).stderr).toContain("no event is in that class");
});

test("affiliations in a legacy code page are refused, since their accounts would match nothing", () => {
  const marked = saved(Buffer.from(JSON.stringify(MARKED).replace("ann", "zoë"), "latin1"));
  expect(betterfill(["report", "-", "--affiliations", marked]).stderr).toContain(
    "line 1: has characters that are not UTF-8",
  );
});

test("events in UTF-16 with Windows line ends, or in an array, give the same report", () => {
  const events = play(scenario());
  const windows = Buffer.from(`\ufeff\r\n${jsonLines(events).replaceAll("\n", "\r\n")}`, "utf16le");
  for (const content of [windows, JSON.stringify(events, null, 2)]) {
    expect(report([saved(content)])).toEqual(report(["-"], events));
  }
});

test("a firm's name cannot become a formula in the CSV", () => {
  const { stdout } = betterfill(["report", "-", "--csv"], play(scenario()));
  expect(stdout.split("\n").map((line) => line.split(",", 3).join())).toEqual([
    "by,name,auctions",
    "all,,1",
    "class,XYZ,1",
    "firm,'=B\u202e,1",
    "size,50 to 249,1",
    "",
  ]);
});

test.each([
  [[], listing(), 1, "line 1: is not an event; for a scenario, use: betterfill run"],
  [[], "", 1, "has no events"],
  [[], '{"type":"trade","seq":1}\n', 1, "line 1: symbol: is required"],
  [["--from", "2027-01-15T09:30"], "", 2, "Give milliseconds"],
  [["--from", "2027-02-30"], "", 2, "Give milliseconds"],
  [["--from", "5", "--to", "5"], "", 2, "--to: must be later than --from"],
  [["--early-percent", "101"], "", 2, "--early-percent: must be at most 100"],
])("bad input is refused with its cause: %j %#", (flags, input, status, message) => {
  expect(betterfill(["report", "-", ...flags], input)).toMatchObject({
    status,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

test("a service's report is the same as that on its exports, in whichever order they come", async () => {
  const venue = await openVenue();
  const broker = await venue.firm("B");
  await broker.send([...crosses(), cross(0, 50)]);
  await venue.operator.send({ type: "phase", class: "XYZ", phase: "closed" });
  await venue.operator.setAffiliations(MARKED);
  expect(await venue.operator.affiliations()).toEqual(MARKED);
  const live = await venue.operator.report();
  expect([kinds(live), live.quality.total.saved]).toEqual([["affiliatedCross"], "100.00"]);
  expect(kinds(await venue.operator.report({ class: "xyz", affiliatedCrosses: 4 }))).toEqual([]);
  await expect(broker.report()).rejects.toMatchObject({ status: 403 });

  const headers = { authorization: `Bearer ${venue.env().BETTERFILL_KEY}` };
  const download = async (path) => (await fetch(`${venue.url}/v1/${path}`, { headers })).text();
  const [journal, registry] = [await download(`instruments/${CALL}/journal`), await download("registry")];
  expect(report(["-"], registry + journal)).toEqual(live);
  expect(report([saved(journal), saved(registry)])).toEqual(live);
  expect(betterfill(["report", "-"], journal + registry).stderr).toContain("must come before the journals");
  expect(betterfill(["report", "-"], journal.replace('"ann"', '"eve"')).stderr).toContain("has been changed");
});
