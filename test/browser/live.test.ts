import { expect, test } from "vitest";
import { choose, figure, fill, firms, panel, press, rows, text, texts } from "./browser.ts";
import { call, useVenue } from "./venue.ts";

const venue = useVenue();

function order(symbol, id, side, qty, price) {
  return { type: "order", symbol, firm: "OTHER", id, side, qty, price, capacity: "firm" };
}

function cross(symbol, id, side, stop) {
  const contras = [{ id: `${id}c`, qty: 100, capacity: "firm" }];
  return { type: "cross", symbol, firm: "BROKER", id, side, qty: 100, capacity: "customer", stop, contras };
}

async function desk(name, firm, settings) {
  const symbol = await venue.list(name, settings);
  const page = await venue.open(`/#/live/${name}/${symbol}`, firm);
  await page.locator(".quote").getByText("Live", { exact: true }).waitFor();
  return { symbol, page, ticket: panel(page, "Ticket") };
}

test("a series chosen from the chain shows its book, NBBO and tape as they change", async () => {
  await venue.list("AAA");
  const symbol = await venue.list("BBB");
  const page = await venue.open("/", "ME");
  await fill(page, { Class: "BBB" });
  await page.getByRole("button", { name: "BBB 15 Jan 2027 50 call" }).click();
  await figure(page, "NBBO").toBe("1.00 × 1.10");
  await text(panel(page, "Book")).toContain("The book is empty");
  await venue.send(
    order(symbol, "1", "buy", 7, "1.02"),
    order(symbol, "2", "buy", 9, "1.01"),
    order(symbol, "3", "sell", 5, "1.09"),
  );
  await rows(page, "Book").toEqual(["7 1.02 1.09 5", "9 1.01"]);
  await figure(page, "NBBO").toBe("1.02 × 1.09");
  await text(page.getByRole("button", { name: "50 call" })).toContain("1.02 1.09");
  await venue.send(order(symbol, "4", "sell", 3, "1.02"));
  await rows(page, "Tape").toEqual([expect.stringMatching(/^[\d:.]+ 1\.02 3$/)]);
});

test("a long chain shows a few strikes at a time, and finds any of them", async () => {
  const strikes = Array.from({ length: 1500 }, (_, i) => call("LONG", i + 1));
  await venue.send({ type: "class", name: "LONG" }, { type: "list", symbols: [...strikes, ".LONG280121P7.5"] });
  const page = await venue.open("/#/live/LONG", "ME");
  const shown = texts.bind(null, page.locator(".chain tbody th"));
  await fill(page, { "Near strike": "1400" });
  await shown().toEqual(Array.from({ length: 11 }, (_, i) => `${1395 + i}`));
  await press(page, "Higher strikes");
  await shown().toContain("1416");
  await fill(page, { Expiry: "21 Jan 2028" });
  await shown().toEqual(["7.5"]);
});

test("an order trades, rests and is cancelled from the page", async () => {
  const { symbol, page, ticket } = await desk("ORD", "ME");
  await venue.send(order(symbol, "1", "sell", 4, "1.05"));
  await fill(ticket, { Size: "10", Price: "1.05" });
  await press(ticket, "Buy");
  await text(ticket.getByRole("status")).toBe("Accepted: 4 traded, 6 resting at 1.05.");
  await rows(page, "Your open orders").toEqual([
    expect.stringMatching(/^Buy 6 at 1\.05 4 filled · Order web-\w+ Cancel$/),
  ]);
  await page.getByRole("button", { name: /^Cancel web-/ }).click();
  await text(panel(page, "Your open orders")).toContain("Nothing is open");
  expect(await venue.operator.orders(symbol)).toEqual([]);
});

test("a double click or a held Enter key sends one order", async () => {
  const { symbol, page, ticket } = await desk("TWICE", "ME");
  await fill(ticket, { Size: "1", Price: "1.01" });
  await ticket.getByRole("button", { name: "Buy" }).hover();
  for (const clickCount of [1, 2]) {
    await page.mouse.down({ clickCount });
    await page.mouse.up({ clickCount });
    await text(ticket.getByRole("status")).toContain("resting at 1.01");
  }
  await fill(ticket, { Price: "1.02" });
  for (const _ of ["pressed", "held"]) {
    await page.keyboard.down("Enter");
    await text(ticket.getByRole("status")).toContain("resting at 1.02");
  }
  expect((await venue.operator.book(symbol)).bids.map(({ qty }) => qty)).toEqual([1, 1]);
});

test("a forgotten price or a bad size sends nothing", async () => {
  const { symbol, ticket } = await desk("SLIP", "ME");
  await venue.send(order(symbol, "1", "sell", 4, "1.05"));
  for (const Price of ["", " "]) {
    await fill(ticket, { Size: "1", Price });
    await press(ticket, "Buy");
  }
  await text(ticket.getByRole("alert")).toMatch(/^price: /);
  await fill(ticket, { Size: "1.5", Price: "1.05" });
  await press(ticket, "Buy");
  await text(ticket.getByRole("alert")).toMatch(/^qty: /);
  expect((await venue.operator.book(symbol)).asks).toEqual([{ price: "1.05", qty: 4 }]);
});

test("a cross shows its allowed stops first, then counts down, and ends in a picture", async () => {
  const { page, ticket } = await desk("CRS", "ME");
  await choose(ticket, "Cross");
  await fill(ticket, { Size: "50" });
  await text(ticket).toContain("Allowed stop: 1.00 to 1.10");
  // 5.37(b)(1)(A): under 50 contracts, the stop must improve the offer.
  await fill(ticket, { Size: "49", Stop: "1.10" });
  await text(ticket).toContain("Allowed stop: 1.00 to 1.09. Yours is outside it.");
  await press(ticket, "Send cross to buy");
  await text(ticket.getByRole("alert")).toMatch(/^Rejected under Rule 5\.37\(b\)\(1\)/);
  await fill(ticket, { Stop: "1.09" });
  const running = page.getByRole("list", { name: "Running auctions" });
  const shown = await running.evaluateHandle((list) => {
    const all = [];
    const everything = { subtree: true, childList: true, characterData: true };
    new MutationObserver(() => all.push(list.textContent)).observe(list, everything);
    return all;
  });
  await press(ticket, "Send cross to buy");
  await firms(panel(page, "Last auction")).toEqual(["ME 49 100% · you"]);
  await text(running).toContain("No auction is running");
  const left = (await shown.jsonValue())
    .flatMap((each) => /^Auction 1Buy 49 (\d+) ms$/.exec(each)?.[1] ?? [])
    .map(Number);
  expect(left[0]).toBeGreaterThan(left.at(-1));
  expect(left).toEqual(left.toSorted((a, b) => b - a));
  await ticket.getByRole("link", { name: "Auction 1 started" }).click();
  await figure(page, "The customer saved").toBe("$49.00");
});

test("a response made ready waits for an auction on the other side, and is sent once", async () => {
  const { symbol, page, ticket } = await desk("RSP", "ME");
  await choose(ticket, "Response");
  await fill(ticket, { Size: "30", Price: "1.06" });
  await press(ticket, "Respond to the next auction");
  await text(ticket).toContain("Ready to sell 30 at 1.06");
  await venue.send(
    cross(symbol, "a", "sell", "1.02"),
    cross(symbol, "b", "buy", "1.08"),
    cross(symbol, "c", "buy", "1.08"),
  );
  await ticket.getByRole("link", { name: "Responded in auction 2" }).click();
  await figure(page, "You sold").toBe("30");
  await venue.settled(symbol);
  expect((await venue.operator.auction(symbol, 3)).events.filter(({ kind }) => kind === "response")).toEqual([]);
});

test.each([
  ["STOP", "is stopped", (ticket) => press(ticket, "Stop waiting")],
  ["LEFT", "is no longer in view", (ticket) => choose(ticket, "Order")],
])("in %s a waiting response that %s is never sent", async (name, _, leave) => {
  const { symbol, page, ticket } = await desk(name, "ME");
  await choose(ticket, "Response");
  await fill(ticket, { Size: "30", Price: "1.06" });
  await press(ticket, "Respond to the next auction");
  await text(ticket).toContain("Ready to sell");
  await leave(ticket);
  await venue.send(cross(symbol, "a", "buy", "1.08"));
  await firms(panel(page, "Last auction")).toEqual(["Others 100 100%"]);
});

test("a strategy built from the chain shows its SBBO and takes an order at a credit", async () => {
  const { symbol, page } = await desk("SPR", "ME");
  const upper = call("SPR", 55);
  await venue.send(order(symbol, "1", "buy", 5, "1.02"), order(symbol, "2", "sell", 5, "1.08"));
  await venue.send(order(upper, "1", "buy", 5, "0.50"), order(upper, "2", "sell", 5, "0.60"));
  await choose(page, "Strategy");
  await page.getByRole("button", { name: "50 call" }).click();
  await page.getByRole("button", { name: "55 call" }).click();
  await fill(page, { "Ratio of SPR 15 Jan 2027 55 call": "2" });
  await press(page, "Open strategy");
  await text(page.locator(".quote h2")).toBe("SPR 15 Jan 2027: +1× 50 call, −2× 55 call");
  // 1.02 less twice 0.60, and 1.08 less twice 0.50.
  await figure(page, "SBBO").toBe("-0.18 × 0.08");
  await fill(panel(page, "Ticket"), { Size: "3", Price: "-0.10" });
  await press(page, "Buy");
  await rows(page, "Book").toEqual(["3 -0.10"]);
});

test("a lost connection is shown, and the tape goes on with each trade once", async () => {
  const { symbol, page } = await desk("DOWN", "ME");
  await venue.send(order(symbol, "1", "buy", 9, "1.02"));
  await venue.send({ ...order(symbol, "2", "sell", 1, "1.02"), firm: "THIRD" });
  await rows(page, "Tape").toHaveLength(1);
  await venue.whileDown(() => text(page.locator(".quote")).toMatch(/Disconnected .*may be out of date/));
  await venue.send({ ...order(symbol, "3", "sell", 2, "1.02"), firm: "THIRD" });
  await rows(page, "Tape").toEqual([expect.stringMatching(/ 1\.02 2$/), expect.stringMatching(/ 1\.02 1$/)]);
  await rows(page, "Book").toEqual(["6 1.02"]);
  await text(page.locator(".quote")).not.toContain("Disconnected");
});
