import { expect, test } from "vitest";
import { choose, figure, fill, panel, press, rows, text, texts } from "./browser.ts";
import { call, OPERATOR, useVenue } from "./venue.ts";

const venue = useVenue();

test("an empty venue leads the operator to a first class and its series", async () => {
  const page = await venue.open("/", OPERATOR);
  await page.getByRole("link", { name: "Set it up in Settings" }).click();
  await fill(page, { "Name of the new class": "new" });
  await press(page, "Add class");
  await fill(page, { "Symbols, with commas between": ".NEW270115C50, NEW   270115P00050000 .new270115c55" });
  await press(page, "List series");
  await page.getByRole("link", { name: "3 listed" }).click();
  await texts(page.locator(".chain tbody th")).toEqual(["50", "55"]);
});

test("saving changes the settings that were edited, and no others", async () => {
  await venue.list("SET");
  const page = await venue.open("/#/settings/SET", OPERATOR);
  await fill(page, { Rulebook: "edgx", "Period, in ms": "50", "Debit/credit buffer": "0.1" });
  await press(page, "Add appointment");
  await fill(page, { Firm: "ALPHA", Role: "dpm" });
  await press(page, "Save settings");
  await text(page.getByRole("alert")).toContain("aim.periodMs: must be at least 100");
  await venue.send({ type: "class", name: "SET", allocation: "priceTime", aim: { priorityOrders: true } });
  await fill(page, { "Period, in ms": "250" });
  await press(page, "Save settings");
  await text(page.getByRole("status")).toBe("Saved the settings of SET.");
  expect((await venue.operator.classInfo("SET")).settings).toMatchObject({
    rulebook: "edgx",
    allocation: "priceTime",
    aim: { periodMs: 250, priorityOrders: true },
    appointments: [{ firm: "ALPHA", role: "dpm" }],
    priceChecks: { debitCredit: { buffer: "0.10" } },
  });
});

test("the settings for complex Agency Orders and the premium tiers are saved, and outlast another edit", async () => {
  await venue.send({ type: "class", name: "CPX", contraConsent: true, aim: { complexOrigins: ["customer"] } });
  const page = await venue.open("/#/settings/CPX", OPERATOR);
  await page.getByLabel("Eligible types").fill("vertical, box");
  await page.getByLabel("Eligible capacities").fill("");
  await page.getByLabel("Pairs of customers").selectOption("off");
  await page.getByLabel("Stock-option ticks").fill("2");
  await press(page, "Add premium tier");
  await page.getByLabel("From a premium of").fill("3");
  await page.getByLabel("Tick distance").fill("5");
  await press(page, "Save settings");
  await text(page.getByRole("status")).toBe("Saved the settings of CPX.");
  await page.reload();
  await page.getByLabel("Buy-buy check").check();
  await press(page, "Save settings");
  await text(page.getByRole("status")).toBe("Saved the settings of CPX.");
  const { aim, priceChecks } = (await venue.operator.classInfo("CPX")).settings;
  expect(aim).toMatchObject({ complexTypes: ["vertical", "box"], complexCustomerCross: false });
  expect(aim).not.toHaveProperty("complexOrigins");
  expect(priceChecks).toEqual({ buyBuy: true, stockOption: { ticks: 2, byPremium: [{ from: "3.00", ticks: 5 }] } });
});

const placementOf = async (name) => (await venue.operator.classInfo(name)).settings.placement;

test("a new class gets the placement that is chosen, which its pages show and its settings can change", async () => {
  const page = await venue.open("/#/settings", OPERATOR);
  await fill(page, { "Name of the new class": "PLC", "Placement of the new class": "expiry" });
  await press(page, "Add class");
  const form = panel(page, "Class PLC");
  expect(await form.getByLabel("Placement").inputValue()).toBe("expiry");
  expect(await placementOf("PLC")).toBe("expiry");
  await text(form).toContain("A change reaches only series that are listed later.");
  await fill(page, { Placement: "class" });
  await press(page, "Save settings");
  await expect.poll(() => placementOf("PLC")).toBe("class");
  await text((await venue.open("/#/live/PLC", "ME")).getByRole("main")).toContain("placement by class");
});

test("neither saving other settings nor adding the class again resets its placement", async () => {
  await venue.list("KEEP");
  const page = await venue.open("/#/settings/KEEP", OPERATOR);
  await fill(page, { "Period, in ms": "250" });
  await venue.send({ type: "class", name: "KEEP", placement: "expiry" });
  await press(page, "Save settings");
  await text(page.getByRole("status")).toBe("Saved the settings of KEEP.");
  expect(await placementOf("KEEP")).toBe("expiry");
  await fill(page, { "Name of the new class": "KEEP" });
  await press(page, "Add class");
  await text(page.getByRole("alert")).toContain("There is a class KEEP already");
  expect(await placementOf("KEEP")).toBe("expiry");
});

test("a new class asks for its contras' consent, and the form warns while one does not", async () => {
  const page = await venue.open("/#/settings", OPERATOR);
  await fill(page, { "Name of the new class": "CNS" });
  await press(page, "Add class");
  const consent = panel(page, "Class CNS").getByLabel("Contras must consent");
  expect([await consent.isChecked(), await page.getByRole("note").count()]).toEqual([true, 0]);
  await consent.uncheck();
  await text(page.getByRole("note")).toContain("any firm can bind another");
});

test("the operator halts and resumes a series or its class, and a firm sees it", async () => {
  const symbol = await venue.list("HLT");
  const page = await venue.open(`/#/live/HLT/${symbol}`, OPERATOR);
  const firm = await venue.open(`/#/live/HLT/${symbol}`, "ME");
  const phases = () =>
    Promise.all([symbol, call("HLT", 55)].map(async (each) => (await venue.operator.status(each)).phase));
  await press(page, "Halt this series");
  await text(firm.locator(".quote")).toContain("Halted");
  expect(await phases()).toEqual(["halted", "regular"]);
  await press(page, "Resume this series");
  await text(firm.locator(".quote")).toContain("Regular");
  await press(page, "Halt all of HLT");
  await expect.poll(phases).toEqual(["halted", "halted"]);
  await press(page, "Resume all of HLT");
  await expect.poll(phases).toEqual(["regular", "regular"]);
  expect(await firm.getByRole("button", { name: /Halt/ }).count()).toBe(0);
});

test("the quality report gives a class's figures by firm and by class", async () => {
  await venue.play("cboe", "QUAL");
  const page = await venue.open("/#/reports", OPERATOR);
  await fill(page, { Class: "QUAL" });
  await press(page, "Run report");
  await figure(page, "Customers saved").toBe("$200.00");
  await rows(page, "Auction quality").toEqual(["BROKER 1 100 $200.00 $0.00 0.02 100.0% 100.0% 32.0% 0.0%"]);
  await choose(page, "By class");
  await rows(page, "Auction quality").toEqual([expect.stringMatching(/^QUAL 1 100 /)]);
  await fill(page, { To: "2020-01-01T00:00" });
  await press(page, "Run report");
  await text(panel(page, "Auction quality")).toContain("No auction ended in this period");
});

test("crosses are flagged once their accounts are marked as affiliated, with the evidence and the threshold", async () => {
  const symbol = await venue.list("AFF");
  for (const id of ["1", "2", "3"]) {
    const contras = [{ id: `c${id}`, qty: 5, capacity: "customer", account: "fund-b" }];
    await venue.send({
      type: "cross",
      symbol,
      firm: "BROKER",
      id,
      side: "buy",
      qty: 5,
      capacity: "customer",
      account: "fund-a",
      stop: "1.05",
      contras,
    });
  }
  const page = await venue.open("/#/reports", OPERATOR);
  const conduct = panel(page, "Conduct");
  await text(conduct).toContain("Nothing is flagged");
  for (const Account of ["fund-a", "fund-b"]) {
    await press(page, "Add member");
    await fill(page, { Group: "Funds", Firm: "BROKER", Account });
  }
  await press(page, "Save affiliations");
  await conduct.getByText("Affiliated crosses").click();
  await text(conduct).toMatch(/not a verdict .*BROKER .*Threshold: 3 or more/);
  await rows(page, "Evidence").toHaveLength(3);
  await fill(page, { "Affiliated crosses: least number": "4" });
  await press(page, "Apply thresholds");
  await text(conduct).toContain("Nothing is flagged");
});

test.each(["reports", "settings"])("a firm is told that %s need the operator's key", async (name) => {
  const page = await venue.open(`/#/${name}`, "ME");
  await text(page.getByRole("main")).toContain("needs the operator's key");
});
