import { expect, test } from "vitest";
import { redact } from "../../src/protocol/visibility.ts";
import { report } from "../../src/report/schema.ts";
import { CALL, cross, listing, order, PUT, play, reportOf, response } from "./flow.ts";

const MINI = "ABC270115C00050000";
const day = () =>
  play([
    ...listing(),
    ...listing({ name: "ABC", mini: true }),
    // 20 at 1.05. Of the other 80, against one rival, the initiator has 50%, and so has M2.
    cross(0, 100),
    response(10, 1, "M1", 20, "1.05"),
    response(10, 1, "M2", 100, "1.08"),
    // Nobody responds, and a bid through the stop ends it. The stop is the offer, so nothing is saved.
    cross(1000, 50, { stop: "1.10", symbol: PUT }),
    { type: "away", at: 1010, symbol: PUT, bid: "1.00", ask: "1.20" },
    order(1020, "X", "firm", "buy", 1, "1.11", { symbol: PUT }),
    // A sale, 3 cents over the bid, in contracts of 10 shares.
    cross(2000, 9, { firm: "C", side: "sell", stop: "1.03", symbol: MINI }),
  ]);

test("the totals are those of the auctions' trades", () => {
  expect(reportOf(day()).quality.total).toEqual({
    auctions: 3,
    filled: 159,
    measured: 159,
    improved: 109,
    improvedPercent: 68.6,
    // 20 × $5 + 80 × $2 + 9 × $0.30
    saved: "262.70",
    // (20 × 0.05 + 80 × 0.02 + 9 × 0.03) / 159
    meanImprovement: "0.0181",
    savedOnStop: "60.00",
    withResponse: 1,
    withResponsePercent: 33.3,
    initiatorFilled: 40 + 50 + 9,
    initiatorPercent: 62.3,
    endedEarly: 1,
    endedEarlyPercent: 33.3,
    endedByOrder: 1,
  });
});

test("auctions are grouped by class, by initiating firm and by size", () => {
  const { byClass, byFirm, bySize } = report.parse(reportOf(day())).quality;
  const brief = (rows) => rows.map(({ name, auctions, saved }) => `${name} ${auctions} ${saved}`);
  expect(brief(byClass)).toEqual(["ABC 1 2.70", "XYZ 2 260.00"]);
  expect(brief(byFirm)).toEqual(["B 2 260.00", "C 1 2.70"]);
  expect(brief(bySize)).toEqual(["1-9 1 2.70", "50-249 2 260.00"]);
});

test("a class and a period leave other auctions out, and an auction counts when it ends", () => {
  const filled = (query) => reportOf(day(), query).quality.total.filled;
  expect(filled({ class: "ABC" })).toBe(9);
  expect(filled({ from: 100, to: 1020 })).toBe(100);
  expect(filled({ from: 101, to: 1021 })).toBe(50);
});

test("a halted auction ends early with nothing filled, and has no percentages of contracts", () => {
  const { total } = reportOf(
    play([...listing(), cross(0, 10), { type: "phase", class: "XYZ", phase: "halted" }]),
  ).quality;
  expect(total).toMatchObject({ auctions: 1, filled: 0, endedEarly: 1, endedByOrder: 0, saved: "0.00" });
  expect([total.improvedPercent, total.initiatorPercent, total.meanImprovement]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});

test("with no offer to improve on, contracts are filled but not measured", () => {
  const events = play([...listing(), { type: "away", symbol: CALL, bid: "1.00" }, cross(0, 10)]);
  expect(reportOf(events).quality.total).toMatchObject({ filled: 10, measured: 0, saved: "0.00" });
});

test("a strategy's saving is measured from its SBBO", () => {
  const markets = [CALL, PUT].map((symbol) => {
    return { type: "quote", firm: "M1", id: "q", symbol, bid: "1.00", bidQty: 10, ask: "1.10", askQty: 10 };
  });
  const straddle = cross(0, 10, { symbol: `B1.${CALL}_B1.${PUT}`, stop: "2.15" });
  const { byClass } = reportOf(play([...listing({ rulebook: "edgx" }), ...markets, straddle])).quality;
  expect(byClass).toMatchObject([{ name: "XYZ", filled: 10, saved: "50.00" }]);
});

test("responses that trade with the order that ended a legacy auction are not the customer's contracts", () => {
  const events = play([
    ...listing({ rulebook: "cboe-legacy" }),
    cross(0, 50),
    response(10, 1, "M1", 50, "1.06"),
    response(10, 1, "M2", 50, "1.06"),
    order(20, "X", "firm", "buy", 10, "1.10"),
  ]);
  expect(events.some(({ step }) => step === "leftover")).toBe(true);
  expect(reportOf(events).quality.total).toMatchObject({ filled: 50, saved: "200.00" });
});

test("instruments give the same report mixed as one after another", () => {
  const events = day();
  expect(reportOf(events.toSorted((a, b) => b.symbol.localeCompare(a.symbol)))).toEqual(reportOf(events));
});

test("a history with a gap, with a repeat, or as a firm sees it is refused", () => {
  const events = day().filter(({ symbol }) => symbol === CALL);
  expect(() => reportOf(events.toSpliced(3, 1))).toThrow(`${CALL} goes from 3 to 5: events are missing`);
  expect(() => reportOf([...events, ...events])).toThrow("its events come twice");
  const seen = events.flatMap((event) => redact(event, { role: "firm", firm: "B" }) ?? []);
  expect(() => reportOf(seen)).toThrow("needs the operator's whole history");
});
