import { expect, test } from "vitest";
import { redact } from "../../src/protocol/visibility.ts";

const stamp = { symbol: "XYZ270115C00050000", at: 100, seq: 9, tradeId: "t1" };
const firm = (name) => ({ role: "firm", firm: name });
const print = { type: "trade", ...stamp, price: "1.08", qty: 5, auction: 1 };
const buy = { firm: "I", id: "agency" };
const sell = { firm: "M", id: "m" };
const how = { aggressor: "buy", step: "proRata" };
const trade = { ...print, ...how, buy, sell, rule: "5.37(e)(1)(D)", initiator: "I" };

test.each([
  ["the operator sees everything", { role: "operator" }, trade],
  ["the feed sees no party", { role: "feed" }, print],
  ["another firm sees no party", firm("N"), print],
  ["the responder sees its side and the step, but not the paragraph", firm("M"), { ...print, ...how, sell }],
  ["the initiator sees its side and the paragraph", firm("I"), { ...print, ...how, buy, rule: trade.rule }],
])("of an auction's trade, %s", (_, reader, seen) => {
  expect(redact(trade, reader)).toStrictEqual(seen);
});

test("a response is seen by its sender alone", () => {
  const accepted = { type: "accepted", ...stamp, ...sell, kind: "response" };
  const seen = [firm("M"), firm("I"), { role: "feed" }].map((reader) => redact(accepted, reader));
  expect(seen).toEqual([accepted, undefined, undefined]);
});

test("no firm sees an allocation's arithmetic, or who ended an auction", () => {
  const ended = { type: "auctionEnded", ...stamp, auction: 1, reason: "order" };
  expect(redact({ ...ended, by: sell, rule: "5.37(d)(1)(B)" }, firm("I"))).toStrictEqual(ended);
  expect(redact({ type: "allocation", ...stamp }, firm("I"))).toBeUndefined();
});
