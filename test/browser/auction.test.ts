import { beforeAll, expect, test } from "vitest";
import { figure, firms, panel, text, texts } from "./browser.ts";
import { OPERATOR, useVenue } from "./venue.ts";

const venue = useVenue();
let path: string;

// 100 are stopped at 1.08 against an offer of 1.10. There a customer has 20, BRAVO 75 and CHARLIE 25.
beforeAll(async () => {
  path = `/#/auction/${await venue.play("cboe", "XYZ")}/1`;
});

test("the operator sees every firm, the arithmetic, the paragraph and the saving", async () => {
  const page = await venue.open(path, OPERATOR);
  await firms(page).toEqual(["RETAIL 20 20%", "BROKER 32 32% · initiator", "BRAVO 36 36%", "CHARLIE 12 12%"]);
  await text(panel(page, "Allocation")).toContain("5.37(e)(1)(B) 32 40% of the 80 left after customers is 32");
  await figure(page, "The customer saved").toBe("$200.00");
  await figure(page, "Initial NBBO").toBe("1.00 × 1.10");
});

test("each ribbon is as thick as its contracts, and joins its two cards", async () => {
  const page = await venue.open(path, OPERATOR);
  await firms(page).toHaveLength(4);
  const { ribbons, edges } = await page.evaluate(() => ({
    ribbons: [...document.querySelectorAll(".ribbons path")].map((path) => {
      const { left, right } = path.getBoundingClientRect();
      return {
        thickness: Number(/v([\d.]+)/.exec(path.getAttribute("d"))[1]),
        left: Math.round(left),
        right: Math.round(right),
      };
    }),
    edges: [...document.querySelectorAll("[data-node]")].map((card) => card.getBoundingClientRect().toJSON()),
  }));
  const contracts = ribbons.map(({ thickness }) => (100 * thickness) / ribbons[0].thickness);
  expect(contracts).toEqual([100, 20, 20, 32, 32, 48, 36, 12]);
  for (const { left, right } of ribbons) {
    expect(edges.some((card) => Math.abs(card.right - left) <= 1)).toBe(true);
    expect(edges.some((card) => Math.abs(card.left - right) <= 1)).toBe(true);
  }
});

test("choosing a firm by keyboard traces its contracts back through the steps", async () => {
  const page = await venue.open(path, OPERATOR);
  await page.mouse.move(0, 0);
  await page.getByRole("button", { name: /^CHARLIE/ }).press("Enter");
  await texts(page.locator(".card:not(.faded) .size")).toEqual(["100 at 1.08", "12 of 48", "12"]);
});

test("a responder sees its own fill and step, and nothing of the others", async () => {
  const page = await venue.open(path, "BRAVO");
  await firms(page).toEqual(["Others 64 64%", "BRAVO 36 36% · you"]);
  await figure(page, "You sold").toBe("36");
  await text(panel(page, "Allocation")).toContain("Pro-rata 36");
  await text(panel(page, "What happened")).toContain("BRAVO/b1 75 at 1.08");
  expect(await page.content()).not.toMatch(/CHARLIE|RETAIL|BROKER|5\.37|stopped|40%/);
});

test("the initiator sees its share, the paragraph and its customer's saving, but not who responded", async () => {
  const page = await venue.open(path, "BROKER");
  await firms(page).toContain("BROKER 32 32% · you");
  await text(panel(page, "Allocation")).toContain("5.37(e)(1)(B) 32");
  await figure(page, "The customer saved").toBe("$200.00");
  expect(await page.content()).not.toMatch(/CHARLIE|RETAIL|BRAVO/);
});

test("a mini contract saves a tenth as much", async () => {
  const page = await venue.open(`/#/auction/${await venue.play("cboe", "MINI", { mini: true })}/1`, "BROKER");
  await figure(page, "The customer saved").toBe("$20.00");
});

test("an auction that still runs says so, and then shows how it ended", async () => {
  const symbol = await venue.list("SELL");
  const page = await venue.open("/", OPERATOR);
  const contras = [{ id: "c", qty: 60, capacity: "firm" }];
  await venue.send({
    type: "cross",
    symbol,
    firm: "BROKER",
    id: "a",
    side: "sell",
    qty: 60,
    capacity: "customer",
    stop: "1.03",
    contras,
  });
  // The page is given this early answer for as long as it needs, since the auction itself will not wait.
  const json = await venue.operator.auction(symbol, 1);
  await page.route("**/auctions/1", (route) => route.fulfill({ json }));
  await page.goto(`${venue.url}/#/auction/${symbol}/1`);
  await text(page.getByRole("status")).toContain("still running");
  await page.unrouteAll({ behavior: "wait" });
  await firms(page).toEqual(["BROKER 60 100% · initiator"]);
  await figure(page, "The customer saved").toBe("$180.00");
});

test("an auction that never ran is an error", async () => {
  const page = await venue.open(path.replace(/1$/, "99"), OPERATOR);
  await text(page.getByRole("alert")).toMatch(/Could not load the auction .*99/);
});
