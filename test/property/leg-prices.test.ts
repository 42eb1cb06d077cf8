import * as fc from "fast-check";
import { test } from "vitest";
import { LegMarkets } from "../../src/engine/complex/leg-markets.ts";
import { CENT } from "../../src/protocol/price.ts";
import { spellLegs } from "../../src/protocol/strategy.ts";
import { legRange } from "../model/sbbo.ts";
import { flag, spell, sum, up } from "../model/terms.ts";
import { checkLegPrices } from "./leg-prices.ts";
import { runs, THEMES, TIMEOUT } from "./runs.ts";

const maybe = <T>(value: fc.Arbitrary<T>) => fc.option(value, { nil: undefined, freq: 4 });

/** Narrow markets, which customers and away quotes leave little room in. Those may be crossed or finer than a cent. */
const leg = fc.record({
  side: fc.constantFrom("buy", "sell"),
  ratio: fc.constantFrom(1, 1, 1, 2, 3, 7),
  bid: maybe(fc.integer({ min: 1, max: 20 })),
  width: maybe(fc.oneof(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 40 }))),
  customers: fc.tuple(fc.boolean(), fc.boolean()),
  away: fc.tuple(maybe(fc.integer({ min: 1, max: 60 })), maybe(fc.integer({ min: 1, max: 90 }))),
});

function marketOf({ symbol, bid, width, customers, away }) {
  const [awayBid, awayAsk] = away.map((halves) => spell(halves && halves * (CENT / 2)));
  if (symbol === "XYZ") return { symbol, bid: awayBid, ask: awayAsk };
  const prices = { bid: spell(bid && bid * CENT), ask: spell(width && ((bid ?? 0) + width) * CENT) };
  const flags = { bidCustomer: flag(bid && customers[0]), askCustomer: flag(width && customers[1]) };
  return { symbol, ...prices, ...flags, awayBid, awayAsk };
}

test(
  "any net price within the SBBO has leg prices that keep the order of preference",
  async () => {
    const property = fc.property(
      fc.array(leg, { minLength: 2, maxLength: 5 }),
      maybe(fc.integer({ min: 0, max: 3 })),
      fc.nat(),
      (drawn, stockTicks, place) => {
        const isStock = (i: number) => stockTicks !== undefined && i === drawn.length - 1;
        const legs = drawn.map((each, i) => ({ ...each, symbol: isStock(i) ? "XYZ" : `XYZ270115C0005${i}000` }));
        const legMarkets = legs.map(marketOf);
        const ranges = legMarkets.map((market) => legRange(market, stockTicks ?? 0));
        // A leg with no offer is tried up to a dollar.
        const ends = legs.map(({ side, ratio }, i) =>
          [ranges[i].bid, ranges[i].ask ?? 100 * CENT].map((price) => up(side) * ratio * price),
        );
        const [least, most] = [Math.min, Math.max].map((end) => sum(ends, (both) => end(...both)));
        const net = least + (place % ((most - least) / CENT + 1)) * CENT;
        const markets = new LegMarkets(legs);
        markets.propose(legMarkets, { stockTicks });
        markets.takeUp();
        const trade = { symbol: spellLegs(legs, false), price: spell(net), qty: 2, legMarkets };
        checkLegPrices({ ...trade, legs: markets.prices(net, 2) }, stockTicks ?? 0);
      },
    );
    await fc.assert(property, runs(THEMES[0], 3000));
  },
  TIMEOUT,
);
