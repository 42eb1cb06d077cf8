import { describe, expect, test } from "vitest";
import { CALL, cross, flagsOf, listing, order, PUT, play, reportOf, response, times } from "./flow.ts";

describe("split orders", () => {
  const contested = (i, qty, terms = {}, gap = 200) => [
    cross(i * gap, qty, terms),
    ...["M1", "M2"].map((firm) => response(i * gap + 10, i + 1, firm, qty, "1.08")),
  ];

  test.each(["cboe", "edgx", "cboe-legacy"])("ten one-lots that take it all are flagged under %s", (rulebook) => {
    const pieces = times(10, (i) => contested(i, 1, { id: `piece${i}`, account: "fund" }));
    const { flags } = reportOf(play([...listing({ rulebook }), ...pieces])).conduct;
    expect(flags).toMatchObject([
      { kind: "splitOrder", firm: "B", count: 1, evidence: [{ symbol: CALL, auction: 1 }] },
    ]);
    // Each one-lot goes to the initiator. One order of 10 would have given it 40%.
    expect(flags[0].evidence[0].text).toBe(
      "10 orders to buy 10 in all for account fund, from piece0 to piece9 (auctions 1 to 10) in 1800 ms. " +
        "Against rivals the share was 10; of one order it would have been 4.",
    );
    expect(flags[0].summary).toContain("6 contracts more");
    expect(flags[0].threshold).toContain("5 or more Agency Orders of up to 5 contracts");
  });

  test("under BAM the share has no minimum, so one-lots gain nothing and are not flagged", () => {
    const events = play([...listing({ rulebook: "edgx-bam" }), ...times(10, (i) => contested(i, 1))]);
    expect(reportOf(events)).toMatchObject({ quality: { total: { initiatorFilled: 0 } }, conduct: { flags: [] } });
  });

  test("two-lots are flagged, since one of two is more than 40%", () => {
    expect(flagsOf(times(5, (i) => contested(i, 2)))[0].summary).toContain("1 contract more");
  });

  test("one-lots of other customers between the pieces do not hide a run", () => {
    const flags = flagsOf(times(10, (i) => contested(i, 1, { account: i % 2 ? `retail${i}` : "fund" })));
    expect(flags).toMatchObject([{ count: 1, evidence: [{ text: expect.stringContaining("5 orders") }] }]);
  });

  test.each([
    ["four pieces", times(4, (i) => contested(i, 1))],
    ["one-lots of ten customers", times(10, (i) => contested(i, 1, { account: `retail${i}` }))],
    ["one-lots of ten firms", times(10, (i) => contested(i, 1, { firm: `B${i}` }))],
    ["one-lots a minute apart", times(10, (i) => contested(i, 1, {}, 60_000))],
    ["one-lots that nobody else wants", times(10, (i) => cross(i * 200, 1))],
    ["five-lots, whose share is 40% exactly", times(10, (i) => contested(i, 5))],
  ])("%s are not flagged", (_, flow) => expect(flagsOf(flow)).toEqual([]));

  test("the operator can set the length of a run", () => {
    const flow = times(3, (i) => contested(i, 1));
    expect(flagsOf(flow, { splitOrders: 3 })).toMatchObject([{ threshold: expect.stringMatching(/^3 or more/) }]);
  });
});

describe("early endings", () => {
  const cancel = ({ at, firm, id }) => ({ type: "cancel", at: at + 1, symbol: CALL, firm, id });
  const bid = (at, firm, price) => {
    const sent = order(at, firm, "firm", "buy", 1, price);
    return [sent, cancel(sent)];
  };
  const ended = (i, firm = "X") => [cross(i * 1000, 50), ...bid(i * 1000 + 30, firm, "1.09")];

  test("a firm whose bids end five auctions is flagged, with each of them", () => {
    const flags = flagsOf(times(5, (i) => ended(i)));
    expect(flags).toMatchObject([{ kind: "earlyEnding", firm: "X", rule: "Interpretation .02", count: 5 }]);
    expect(flags[0].evidence.map(({ auction }) => auction)).toEqual([1, 2, 3, 4, 5]);
    expect(flags[0].evidence[0].text).toMatch(/^n\d+ ended B's auction to buy 50 after 30 of 100 ms\.$/);
  });

  test("an initiator that ends its own auctions is named as such", () => {
    expect(flagsOf(times(5, (i) => ended(i, "B")))[0].evidence[0].text).toContain("ended its own auction");
  });

  test("changes to one resting order count, each once", () => {
    const move = (at, price) => ({ type: "modify", at, symbol: CALL, firm: "X", id: "o", price });
    const flags = flagsOf([
      order(0, "X", "firm", "buy", 1, "1.01", { id: "o" }),
      ...times(5, (i) => [cross(i * 1000, 50), move(i * 1000 + 30, "1.09"), move(i * 1000 + 500, "1.01")]),
    ]);
    expect(flags[0].summary).toMatch(/^5 of the 5 /);
  });

  test("all are counted, and the earliest hundred are listed", () => {
    const [{ count, evidence }] = flagsOf(times(250, (i) => ended(i)));
    expect([count, evidence.length, evidence.at(-1).auction]).toEqual([250, 100, 100]);
  });

  const busy = (i) => [
    cross(i * 1000, 50),
    ...times(5, (n) => bid(i * 1000 + 2 * n, "X", "1.01")),
    ...bid(i * 1000 + 30, "X", "1.09"),
  ];
  test.each([
    ["four endings", times(4, (i) => ended(i))],
    ["endings by ten firms", times(10, (i) => ended(i, `X${i}`))],
    ["six auctions that one order ends", [...times(6, (i) => cross(i, 50)), ...bid(30, "X", "1.09")]],
    ["endings by one in six of a busy firm's orders", times(10, busy)],
  ])("%s are not flagged", (_, flow) => expect(flagsOf(flow)).toEqual([]));
});

describe("affiliated crosses", () => {
  const family = { name: "family", members: ["ann", "bob"].map((account) => ({ firm: "B", account })) };
  const house = { name: "house", members: [{ firm: "B" }, { firm: "C", account: "cousin" }] };
  const marked = { groups: [family, house] };
  const between = (count, account, contra) =>
    times(count, (i) => cross(i * 1000, 10, { account, stop: "1.05", contra: { capacity: "customer", ...contra } }));

  test("three customer crosses within a group are flagged, in either direction", () => {
    const flow = [...between(1, "bob", { account: "ann" }), ...between(2, "ann", { account: "bob" })];
    const flags = flagsOf(flow, {}, marked);
    expect(flags).toMatchObject([{ kind: "affiliatedCross", firm: "B", group: "family", count: 3 }]);
    expect(flags[0].evidence[0].text).toMatch(/\(account bob\) bought 10 from B\/n\d+c \(account ann\) at 1\.05/);
  });

  test("an account that is affiliated with the firm is flagged against any of its customers", () => {
    const flags = flagsOf(between(3, "stranger", { firm: "C", account: "cousin" }), {}, marked);
    expect(flags).toMatchObject([{ firm: "B", group: "house", count: 3 }]);
  });

  test.each([
    ["two crosses", between(2, "ann", { account: "bob" })],
    ["crosses with a stranger", between(5, "ann", { account: "stranger" })],
    ["crosses with another firm's account of the same name", between(5, "ann", { firm: "C", account: "bob" })],
    ["crosses with no accounts", between(5, undefined, {})],
    ["auctions, in which others can compete", between(5, "ann", { account: "bob", capacity: "professional" })],
  ])("%s are not flagged", (_, flow) => expect(flagsOf(flow, {}, marked)).toEqual([]));

  test("a cross with three contras is one cross", () => {
    const contras = times(3, (i) => ({ id: `c${i}`, qty: 2, capacity: "customer", account: "bob" }));
    const flow = [{ ...cross(0, 6, { account: "ann", stop: "1.05" }), contras }];
    expect(flagsOf(flow, { affiliatedCrosses: 1 }, marked)).toMatchObject([{ count: 1 }]);
  });
});

describe("principal trades", () => {
  const customer = (at, terms = {}) => order(at, "M1", "customer", "buy", 10, "1.05", { id: "cust", ...terms });
  const own = (at, terms = {}) => order(at, "M1", "firm", "sell", 10, "1.05", { id: "own", ...terms });
  const quote = (at, id, ask) => ({ type: "quote", at, symbol: CALL, firm: "M1", id, ask, askQty: 10 });

  test("a firm that takes its customer's order at once is flagged", () => {
    const flags = flagsOf([customer(0, { account: "ann" }), own(999)]);
    expect(flags).toMatchObject([{ kind: "principalTrade", firm: "M1", rule: "Rule 22.12", count: 1 }]);
    expect(flags[0].evidence[0].text).toBe(
      "As principal, own sold 10 to the customer order cust (account ann) at 1.05; cust had been displayed for 999 ms.",
    );
  });

  const repriced = { type: "modify", at: 5000, symbol: CALL, firm: "M1", id: "cust", price: "1.05" };
  test.each([
    ["an offer put up just before the customer's order", [own(0), customer(5)]],
    ["a quote moved just before it", [quote(0, "q1", "1.09"), quote(5000, "q2", "1.05"), customer(5005)]],
    ["a customer's order that has only just come to that price", [customer(0, { price: "1.02" }), repriced, own(5005)]],
    ["an all-or-none order, which nobody saw", [customer(0, { aon: true }), own(60_000)]],
    ["a sweep of the firm's own new offer", [own(0), cross(5, 50, { firm: "M1", sweep: "sweep" })]],
  ])("%s is flagged", (_, flow) => expect(flagsOf(flow)).toMatchObject([{ kind: "principalTrade", count: 1 }]));

  test.each([
    ["a customer's order that rested for a second", [customer(0), own(1000)]],
    ["an offer that stood for a second", [own(0), customer(1000)]],
    ["a quote that was sent again at its price", [quote(0, "q1", "1.05"), quote(5000, "q2", "1.05"), customer(5005)]],
    ["a reserve order's next part", [customer(0, { display: 5 }), own(5000, { qty: 5 }), own(5001, { id: "own2" })]],
    ["a trade with another firm's customer", [customer(0, { firm: "B" }), own(0)]],
    ["a trade between two customers", [customer(0), own(0, { capacity: "customer" })]],
    ["a trade as contra in an auction", [cross(0, 50)]],
  ])("%s is not flagged", (_, flow) => {
    expect(play([...listing(), ...flow]).some(({ type }) => type === "trade")).toBe(true);
    expect(flagsOf(flow)).toEqual([]);
  });

  test("an order from before the period is still known, and evidence is in order of time", () => {
    const flow = [customer(0, { symbol: PUT }), own(500, { symbol: PUT }), customer(600), own(700)];
    expect(flagsOf(flow, { from: 400 })[0].evidence.map(({ at }) => at)).toEqual([500, 700]);
  });
});
