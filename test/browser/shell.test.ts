import { beforeAll, expect, test } from "vitest";
import { fill, firms, panel, press, text, texts } from "./browser.ts";
import { OPERATOR, useVenue } from "./venue.ts";

const venue = useVenue();
let symbol: string;

beforeAll(async () => {
  symbol = await venue.play("edgx", "XYZ");
});

test("the page comes under a policy that allows no eval, nothing inline and no other site", async () => {
  const response = await fetch(venue.url);
  const policy = response.headers.get("content-security-policy");
  expect(policy).toContain("default-src 'none'");
  expect(new Set(policy.split("; ").flatMap((directive) => directive.split(" ").slice(1)))).toEqual(
    new Set(["'none'", "'self'", "'wasm-unsafe-eval'", "'script'"]),
  );
  const again = await fetch(venue.url, { headers: { "if-none-match": response.headers.get("etag") } });
  expect(again.status).toBe(304);
  for (const name of ["main.js", "constructor"]) expect((await fetch(`${venue.url}/assets/${name}`)).status).toBe(404);
});

test("a wrong key is refused, a right one outlasts a reload, and signing out forgets it", async () => {
  const page = await venue.open("/");
  await fill(page, { Key: "not-a-key" });
  await press(page, "Sign in");
  await text(page.getByRole("alert")).toMatch(/key/);
  await fill(page, { Key: (await venue.keyOf("ME")).key });
  await press(page, "Sign in");
  await text(page.getByRole("banner")).toContain("ME");
  await page.reload();
  await text(page.getByRole("banner")).toContain("ME");
  await press(page, "Sign out");
  await text(page.getByRole("heading", { level: 1 })).toBe("Sign in");
  expect(await page.evaluate(() => JSON.stringify([sessionStorage, localStorage]))).not.toContain("betterfill.key");
});

test("a revoked key signs its tab out, and says why", async () => {
  const page = await venue.open(`/#/live/XYZ/${symbol}`, "GONE");
  await panel(page, "Ticket").waitFor();
  await venue.operator.revokeKey((await venue.keyOf("GONE")).id);
  await text(page.getByRole("main")).toContain("no longer accepts your key");
});

test("names that look like markup stay text", async () => {
  const [firm, id] = ["<b>Bold & Co</b>", '"><i>id</i>'];
  const series = await venue.list("TXT", { aim: { periodMs: 100 } });
  const contras = [{ id, qty: 50, capacity: "firm" }];
  await venue.send({
    type: "cross",
    symbol: series,
    firm,
    id: "a",
    side: "buy",
    qty: 50,
    capacity: "customer",
    stop: "1.05",
    contras,
  });
  await venue.settled(series);
  const page = await venue.open(`/#/auction/${series}/1`, OPERATOR);
  await firms(page).toEqual([`${firm} 50 100% · initiator`]);
  await text(panel(page, "Fills")).toContain(id);
  for (const path of [`live/TXT/${series}`, "reports", `live/${encodeURIComponent(firm)}`]) {
    await page.goto(`${venue.url}/#/${path}`);
    await text(page.getByRole("main")).toContain(firm);
    expect(await page.locator("b, i").count()).toBe(0);
  }
});

test("a firm can sign in, choose a series and send an order by keyboard alone", async () => {
  const series = await venue.list("KEY");
  const page = await venue.open("/#/live/KEY");
  async function tabTo(target) {
    await target.waitFor();
    for (let presses = 0; !(await target.evaluate((element) => element === document.activeElement)); presses++) {
      expect(presses).toBeLessThan(30);
      await page.keyboard.press("Tab");
    }
  }
  await tabTo(page.getByLabel("Key"));
  await page.keyboard.type(`${(await venue.keyOf("ME")).key}\n`);
  await tabTo(page.getByRole("button", { name: "50 call" }));
  await page.keyboard.press("Enter");
  await tabTo(page.getByRole("radio", { name: "Buy" }));
  for (const key of ["ArrowRight", "Tab", "7", "Tab", ..."1.09", "Enter"]) await page.keyboard.press(key);
  await expect.poll(async () => (await venue.operator.book(series)).asks).toEqual([{ price: "1.09", qty: 7 }]);
});

test("no page is wider than a phone", async () => {
  const phone = { viewport: { width: 360, height: 740 }, hasTouch: true };
  const pages = [
    [`live/XYZ/${symbol}`, "Firms"],
    [`auction/${symbol}/1`, "Firms"],
    ["playground", "Firms"],
    ["reports", "Auction quality"],
    ["settings/XYZ", "Rulebook"],
    ["api", "Commands"],
  ];
  const page = await venue.open("/", OPERATOR, phone);
  for (const [path, label] of pages) {
    await page.goto(`${venue.url}/#/${path}`);
    await page.reload();
    await page.getByLabel(label).first().waitFor();
    // A panel clips what does not fit, so its content is measured too.
    const tooWide = await page.evaluate(() =>
      [...document.querySelectorAll("html, .panel, .figures, .card")]
        .filter((box) => box.scrollWidth > box.clientWidth + 1)
        .map((box) => box.textContent.slice(0, 40)),
    );
    expect(tooWide, path).toEqual([]);
  }
});

test("the theme follows the system until one is chosen, which is kept", async () => {
  const page = await venue.open("/", undefined, { colorScheme: "dark" });
  const red = () => page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
  await expect.poll(red).toBeLessThan(50);
  await fill(page, { Theme: "light" });
  await page.reload();
  await expect.poll(red).toBeGreaterThan(200);
});

test("a slow answer shows as loading, and a failed one can be tried again", async () => {
  const page = await venue.open("/");
  const asked = Promise.withResolvers();
  await page.route("**/openapi.json", asked.resolve, { times: 1 });
  await page.getByRole("link", { name: "API" }).click();
  await text(page.getByRole("status")).toContain("Loading");
  await (await asked.promise).fulfill({ status: 503 });
  await text(page.getByRole("alert")).toContain("503");
  await press(page, "Try again");
  await text(page.getByRole("main")).toContain("/v1/commands");
});

test("an address that leads nowhere says so", async () => {
  const page = await venue.open("/", "ME");
  const messages = {
    nowhere: "no such page",
    "live/NOPE": "There is no class NOPE",
    "live/XYZ/%E0%A4": "is not an OSI symbol",
    "live/XYZ/.XYZ270115C999": "Could not load",
    [`auction/${symbol}/x`]: "does not hold an auction's number",
  };
  for (const [path, message] of Object.entries(messages)) {
    await page.goto(`${venue.url}/#/${path}`);
    await text(page.getByRole("main")).toContain(message);
  }
});

test("the reference lists every route of the service, and opens down to a command's fields", async () => {
  const { paths } = await (await fetch(`${venue.url}/openapi.json`)).json();
  const page = await venue.open("/#/api");
  await texts(page.locator(".entry")).toHaveLength(Object.values(paths).flatMap(Object.keys).length);
  await fill(page, { "Find a route": "post v1/commands" });
  await texts(page.locator(".entry")).toHaveLength(1);
  await page.locator(".entry > summary").click();
  for (const name of ["Command", "cross"]) await page.locator("summary").getByText(name, { exact: true }).click();
  await text(page.locator(".entry")).toContain("qtyinteger, 1 to 999999");
});
