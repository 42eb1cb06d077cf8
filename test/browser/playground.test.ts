import { readdirSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { choose, figure, fill, firms, panel, press, rows, text, texts } from "./browser.ts";
import { useVenue } from "./venue.ts";

const venue = useVenue();

async function edit(page, from, to) {
  const editor = page.getByLabel("Scenario text");
  await editor.fill((await editor.inputValue()).replaceAll(from, to));
}

test("one scenario shows each rulebook's allocation side by side, with no key and no call to the API", async () => {
  const page = await venue.open("/#/playground");
  // A customer has 20. The share is 40% of the 80 left, or of the whole 100; the rest goes 75 to 25.
  const ofBalance = ["RETAIL 20 20%", "BROKER 32 32% · initiator", "BRAVO 36 36%", "CHARLIE 12 12%"];
  const ofWhole = ["RETAIL 20 20%", "BROKER 40 40% · initiator", "BRAVO 30 30%", "CHARLIE 10 10%"];
  await firms(panel(page, "Cboe AIM")).toEqual(ofBalance);
  await firms(panel(page, "EDGX AIM")).toEqual(ofBalance);
  await firms(panel(page, "EDGX BAM")).toEqual(ofWhole);
  await firms(panel(page, "Cboe legacy AIM")).toEqual(ofWhole);
  await rows(page, "Who got what").toContain("BRAVO Sell b1 36 at 1.08 36 at 1.08 −6 30 at 1.08 −6 30 at 1.08");
  const asked = await page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
  expect(asked.filter((url) => !url.startsWith(`${venue.url}/assets/`))).toEqual([]);
});

test("one rulebook opens in full, with the arithmetic, the paragraph and the saving", async () => {
  const page = await venue.open("/#/playground");
  await choose(page, "Cboe AIM");
  await text(panel(page, "Allocation")).toContain("5.37(e)(1)(B) 32 40% of the 80 left after customers is 32");
  await figure(page, "The customer saved").toBe("$200.00");
});

test("every example is offered, and runs an auction under Cboe AIM", async () => {
  const page = await venue.open("/#/playground");
  const names = readdirSync("examples").flatMap((file) => /(.+)\.jsonl$/.exec(file)?.[1] ?? []);
  expect(names.length).toBeGreaterThan(3);
  for (const name of names) {
    await page.goto("about:blank");
    await page.goto(`${venue.url}/#/playground?example=${name}`);
    await text(panel(page, "Cboe AIM")).toContain("stopped at");
    expect(await page.getByLabel("Example").inputValue()).toBe(name);
  }
});

test("a rulebook that refuses the scenario says why", async () => {
  const page = await venue.open("/#/playground");
  await fill(page, { Example: "complex" });
  await text(panel(page, "EDGX BAM")).toMatch(/BROKER agency rejected: .*No auction ran/);
  await text(panel(page, "EDGX AIM")).toContain("20 at 2.05");
});

test("a response stays with its cross when one rulebook has refused an earlier cross", async () => {
  const page = await venue.open("/#/playground");
  // In a market ten cents wide, Cboe refuses a small order stopped at the offer, and EDGX takes it.
  const small = { type: "cross", symbol: ".XYZ270115C50", firm: "EARLY", id: "small", side: "buy", qty: 5 };
  const terms = { capacity: "customer", stop: "1.10", contras: [{ id: "c", qty: 5, capacity: "firm" }] };
  await edit(page, "# A broker", `${JSON.stringify({ ...small, ...terms })}\n#`);
  await text(panel(page, "Cboe AIM")).toContain("EARLY small rejected");
  for (const name of ["Cboe AIM", "EDGX AIM"]) await firms(panel(page, name)).toContain("BRAVO 36 36%");
  await fill(page, { "Auction to show": "EARLY small, in XYZ 15 Jan 2027 50 call" });
  await text(panel(page, "Cboe AIM")).toContain("No auction ran");
  await text(panel(page, "EDGX AIM")).toContain("Buy 5");
});

test("an edit changes the result, and the link reproduces it elsewhere", async () => {
  const page = await venue.open("/#/playground", undefined, { permissions: ["clipboard-read", "clipboard-write"] });
  await edit(page, '"stop":"1.08"', '"stop":"1.08","lastPriority":true');
  await edit(page, "RETAIL", "Zoë 株");
  const expected = ["Zoë 株 20 20%", "BRAVO 60 60%", "CHARLIE 20 20%"];
  await firms(panel(page, "Cboe AIM")).toEqual(expected);
  await press(page, "Copy link");
  await text(page.getByRole("status")).toContain("Copied");
  const other = await venue.open(await page.evaluate(() => navigator.clipboard.readText()));
  await firms(panel(other, "Cboe AIM")).toEqual(expected);
  expect(await other.getByLabel("Scenario text").inputValue()).toBe(
    await page.getByLabel("Scenario text").inputValue(),
  );
});

test("an edit survives a reload, and the way back from another example", async () => {
  const page = await venue.open("/#/playground");
  await edit(page, "RETAIL", "KEPT");
  await page.waitForURL(/\?s=/);
  await page.reload();
  await firms(panel(page, "Cboe AIM")).toContain("KEPT 20 20%");
  await fill(page, { Example: "complex" });
  await text(panel(page, "Cboe AIM")).toContain("2.10");
  await page.goBack();
  await firms(panel(page, "Cboe AIM")).toContain("KEPT 20 20%");
});

test("a slip names its line and field, and mending it brings the results back", async () => {
  const page = await venue.open("/#/playground");
  const scenario = (size) =>
    `{"type":"class","name":"A"}\n\n{"type":"order","symbol":".A270115C5","firm":"F","id":"1",
    "side":"buy","qty":${size},"capacity":"firm"}`.replace(",\n", ",");
  await fill(page, { "Scenario text": scenario(0) });
  await text(page.getByRole("alert")).toMatch(/^Line 3: qty: must be at least 1/);
  await texts(page.locator(".gutter .faulty")).toEqual(["3"]);
  await fill(page, { "Scenario text": scenario(1) });
  await texts(page.getByRole("alert")).toEqual([]);
  await text(panel(page, "Who got what")).toContain("Nothing traded");
});

test.each([
  ["cut short", `s=${deflateSync("# a scenario").toString("base64url").slice(0, -6)}`, "damaged or cut short"],
  ["too large", `s=${deflateSync("#\n".repeat(1_000_000)).toString("base64url")}`, "too large"],
  ["to no example", "example=constructor", "no such example"],
])("a link that is %s gives a message, and an example still opens", async (_, query, message) => {
  const page = await venue.open(`/#/playground?${query}`);
  await text(page.getByRole("alert")).toContain(message);
  await fill(page, { Example: "cboe" });
  await firms(panel(page, "Cboe AIM")).toContain("BRAVO 36 36%");
});
