import { expect, test } from "vitest";
import { legsOf, quoted, stockOf, strategy } from "./strategies.ts";

/** A vertical whose legs are quoted only away, unless our own markets are given too. */
function vertical(long: string, short: string, legs = "B1.C50 S1.C55") {
  const v = strategy(legs);
  for (const [i, leg] of legsOf(v).entries()) if ([long, short][i]) leg.away(...[long, short][i].split("-"));
  return v;
}

const lastPrints = (v) =>
  v
    .all("trade")
    .at(-1)
    .legs.map(({ qty, price }) => `${qty}@${price}`);

function printsAt(v, price: string) {
  v.sell(`a${price}`, 1, price);
  v.buy(`b${price}`, 1, price);
  return lastPrints(v);
}

test("legs print within their away quotes, at one fraction of their spreads", () => {
  // The away markets make 1.40 to 1.70.
  const v = vertical("3.00-3.20", "1.50-1.60");
  expect(printsAt(v, "1.55")).toEqual(["1@3.10", "1@1.55"]);
  expect(printsAt(v, "1.46")).toEqual(["1@3.04", "1@1.58"]);
  expect(printsAt(v, "1.70")).toEqual(["1@3.20", "1@1.50"]);
});

test("the NBBO is the better of our own market and the away quote on each side", () => {
  const v = quoted(vertical("3.00-3.60", "1.00-1.60"), ["2.00", "3.20"], ["1.50", "2.50"]);
  expect(printsAt(v, "1.46")).toEqual(["1@3.04", "1@1.58"]);
});

test("what does not fit within the NBBOs is spread over the legs", () => {
  const v = vertical("3.00-3.20", "1.50-1.60");
  expect(printsAt(v, "2.00")).toEqual(["1@3.40", "1@1.40"]);
  expect(printsAt(v, "1.10")).toEqual(["1@2.80", "1@1.70"]);
});

test("a leg never leaves our own market, so the others take the rest", () => {
  const v = quoted(vertical("3.00-3.20", "1.50-1.60"), ["2.00", "3.25"], ["1.00", "2.00"]);
  expect(printsAt(v, "2.00")).toEqual(["1@3.25", "1@1.25"]);
});

test("a customer's price is avoided even if another leg must then leave its NBBO", () => {
  const v = vertical("", "1.50-1.60");
  legsOf(v)[0].sell("c1", 1, "3.20");
  expect(printsAt(v, "1.70")).toEqual(["1@3.19", "1@1.49"]);
});

test("a leg that cannot avoid its customers leaves the room to one that can", () => {
  const v = quoted(vertical("", ""), ["3.00", "3.01"], ["1.50", "1.60"]);
  const [long, short] = legsOf(v);
  long.buy("c1", 1, "3.00");
  long.sell("c2", 1, "3.01");
  short.sell("c3", 1, "1.60");
  expect(printsAt(v, "1.41")).toEqual(["1@3.00", "1@1.59"]);
});

test("a leg with no offer anywhere takes what the middle of the others leaves", () => {
  expect(printsAt(vertical("", "9.00-11.40"), "1.55")).toEqual(["1@11.75", "1@10.20"]);
});

test("an away quote that is crossed or finer than a cent still guides its leg", () => {
  expect(printsAt(vertical("3.20-3.00", "1.495-1.605"), "1.46")).toEqual(["1@3.04", "1@1.58"]);
});

test("a leg splits over two neighbouring prices if whole cents cannot make the net price", () => {
  // Three at 1.00 to 1.01 against two at exactly 1.00.
  const v = vertical("1.00-1.01", "1.00-1.00", "B3.C50 S2.C55");
  expect(printsAt(v, "1.01")).toEqual(["2@1.00", "1@1.01", "2@1.00"]);
});

test("the stock prints within its quote, and uses the tick distance only when it must", () => {
  const v = quoted(strategy("B1.P50 B1.XYZ", { stockOption: { ticks: 10 } }), ["0.50", "0.60"]);
  stockOf(v).away("50.00", "50.10");
  expect(printsAt(v, "50.68")).toEqual(["1@0.59", "1@50.09"]);
  expect(printsAt(v, "50.75")).toEqual(["1@0.60", "1@50.15"]);
});

test("an auction's legs print on the away quotes of its end, which neither end it nor bound it", () => {
  const v = vertical("3.00-3.20", "1.50-1.60");
  v.cross(10, "1.55");
  expect(legsOf(v)[0].away("3.60", "3.80")).toEqual([]);
  legsOf(v)[1].away("2.10", "2.20");
  v.end();
  expect(lastPrints(v).map((print) => print.split("@")[1])).toEqual(["3.70", "2.15"]);
});
