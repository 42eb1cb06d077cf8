import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { expect } from "vitest";

const PROGRAMS = ["chromium", "chromium-browser", "google-chrome"];

export function launch() {
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => PROGRAMS.map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) throw new Error("Chromium is not on PATH. Install it, or name the program in CHROMIUM.");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** Collects what no page may do: throw, break its content security policy, or ask another site for anything. */
export async function watch(context, origin) {
  const faults = [];
  context.on("weberror", (error) => faults.push(String(error.error())));
  context.on("request", (request) => new URL(request.url()).origin === origin || faults.push(`asked ${request.url()}`));
  await context.exposeFunction("reportViolation", (text) => faults.push(text));
  await context.addInitScript(() => {
    addEventListener("securitypolicyviolation", (event) =>
      reportViolation(`${event.violatedDirective} ${event.blockedURI}`),
    );
  });
  return faults;
}

export function panel(page, name) {
  return page.getByRole("region", { name, exact: true });
}

function squeezed(text) {
  return text.replace(/\s+/g, " ").trim();
}

/** Waits for the text of each match, with its white space squeezed. */
export function texts(locator) {
  return expect.poll(async () => (await locator.allInnerTexts()).map(squeezed));
}

export function text(locator) {
  return expect.poll(async () => squeezed((await locator.allInnerTexts()).join(" ")));
}

export function rows(page, table) {
  return texts(page.getByRole("table", { name: table, exact: true }).locator("tbody tr"));
}

export function firms(within) {
  return texts(within.getByRole("list", { name: "Firms" }).getByRole("listitem"));
}

export function figure(page, label) {
  return text(
    page
      .locator(".figures > div")
      .filter({ has: page.getByText(label, { exact: true }) })
      .locator(".value"),
  );
}

/** Fills fields by their labels. */
export async function fill(page, values) {
  for (const [label, value] of Object.entries(values)) {
    const field = page.getByLabel(label, { exact: true }).last();
    if (await field.evaluate((element) => element.tagName === "SELECT")) await field.selectOption(value);
    else await field.fill(value);
  }
}

export function press(page, name) {
  return page.getByRole("button", { name, exact: true }).click();
}

export function choose(page, name) {
  return page.getByRole("radio", { name, exact: true }).check();
}
