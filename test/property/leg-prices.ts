import assert from "node:assert/strict";
import { CENT, toPrice } from "../../src/protocol/price.ts";
import { legsOf } from "../../src/protocol/strategy.ts";
import { legRange } from "../model/sbbo.ts";
import { sum, up } from "../model/terms.ts";

/** A leg with no offer can print above the highest price of an order, where `toPrice` stops. */
function unitsOf(price: string) {
  const [dollars, places] = price.split(".");
  return Number(dollars + places.padEnd(4, "0"));
}

/** A complex trade's leg trades are whole cents within the legs' markets, and add up to its size and its net price. */
export function checkLegPrices(trade, stockTicks: number) {
  const legs = legsOf(trade.symbol);
  let net = 0n;
  assert.deepEqual(new Set(trade.legs.map((print) => print.symbol)), new Set(legs.map((leg) => leg.symbol)));
  for (const [i, leg] of legs.entries()) {
    const prints = trade.legs.filter((print) => print.symbol === leg.symbol);
    const prices = prints.map((print) => unitsOf(print.price));
    const { bid, ask } = legRange(trade.legMarkets[i], stockTicks);
    assert.equal(
      sum(prints, (print) => print.qty),
      trade.qty * leg.ratio,
      `${leg.symbol} trades out of ratio`,
    );
    assert.ok(prints.length <= Math.min(2, leg.ratio), `${leg.symbol} is split too often`);
    assert.ok(Math.max(...prices) - Math.min(...prices) <= CENT, `${leg.symbol} is split over distant prices`);
    for (const [j, price] of prices.entries()) {
      assert.ok(prints[j].qty > 0 && price % CENT === 0, `${leg.symbol} prints ${prints[j].qty} at ${prints[j].price}`);
      assert.ok(price >= bid && !(price > ask), `${leg.symbol} prints outside its market, at ${prints[j].price}`);
      net += BigInt(up(leg.side) * price) * BigInt(prints[j].qty);
    }
  }
  assert.equal(net, BigInt(toPrice(trade.price)) * BigInt(trade.qty), "the leg prices do not add up");
}
