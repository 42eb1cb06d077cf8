import assert from "node:assert/strict";
import { CENT, toPrice } from "../../src/protocol/price.ts";
import { legsOf } from "../../src/protocol/strategy.ts";
import { legRange } from "../model/sbbo.ts";
import { read, sum, up } from "../model/terms.ts";

/** A leg with no offer can print above the highest price of an order, where `toPrice` stops. */
function unitsOf(price: string) {
  const [dollars, places] = price.split(".");
  return Number(dollars + places.padEnd(4, "0"));
}

const clamp = (price: number, [low, high]: number[]) => Math.max(low, Math.min(price, high));

/** A leg in cents: its prints, its market with and without the customers' prices, and its NBBO within that market. */
function describeLeg(leg, market, prints, stockTicks: number) {
  const { bid, ask = Infinity } = legRange(market, stockTicks);
  const whole = [bid / CENT, ask / CENT];
  const clear = [whole[0] + (market.bidCustomer ? 1 : 0), whole[1] - (market.askCustomer ? 1 : 0)];
  const bids = [market.bid, market.awayBid, "0.01"].filter(Boolean).map((price) => Math.ceil(read(price) / CENT));
  const asks = [market.ask, market.awayAsk].filter(Boolean).map((price) => Math.floor(read(price) / CENT));
  const nbbo = [Math.max(...bids), Math.min(...asks)].map((price) => clamp(price, whole));
  if (nbbo[0] > nbbo[1]) nbbo.reverse();
  const prices = prints.map((print) => unitsOf(print.price) / CENT);
  const isClear = prices.every((price) => price >= clear[0] && price <= clear[1]);
  const kept = isClear ? clear : whole;
  return { ...leg, prices, clear, isClear, kept, nbbo, inside: nbbo.map((price) => clamp(price, kept)) };
}

/** The least and the greatest net price, with each leg in its own range. */
function reach(legs, rangeOf) {
  const end = (high: boolean) =>
    sum(legs, (leg) => up(leg.side) * leg.ratio * rangeOf(leg)[Number(high === (leg.side === "buy"))]);
  return [end(false), end(true)];
}

/** Whether one fraction puts every print within a cent of `from` plus that fraction of `width`, as far as `range` lets it. */
function shareOneFraction(lines) {
  let [least, most] = [-Infinity, Infinity];
  for (const { prices, from, width, range } of lines.filter(({ width }) => width !== 0 && Number.isFinite(width))) {
    const under = Math.max(...prices) - 1;
    const over = Math.min(...prices) + 1;
    const ends = [under < range[0] ? -Infinity : under, over > range[1] ? Infinity : over].map(
      (p) => (p - from) / width,
    );
    least = Math.max(least, Math.min(...ends));
    most = Math.min(most, Math.max(...ends));
  }
  return least < most;
}

/** Off the customers' prices first, then within the NBBOs, then at one fraction of the spreads. */
function checkChoice(legs, net: number) {
  for (const leg of legs.filter(({ isClear, clear }) => !isClear && clear[0] <= clear[1])) {
    const [least, most] = reach(legs, (each) => (each === leg ? each.clear : each.kept));
    assert.ok(net < least || net > most, `${leg.symbol} need not print at a customer's price`);
  }
  const [least, most] = reach(legs, (leg) => leg.inside);
  const beyond = net > most ? 1 : net < least ? -1 : 0;
  const lines = legs.map(({ symbol, side, prices, nbbo: [bid, ask], inside, kept }) => {
    const rises = up(side) * (beyond || 1) > 0;
    const range = beyond === 0 ? inside : rises ? [inside[1], kept[1]] : [kept[0], inside[0]];
    const fault = beyond === 0 ? "need not print outside its NBBO" : "could take more of the net price within its NBBO";
    for (const price of prices) assert.equal(price, clamp(price, range), `${symbol} ${fault}`);
    const from = beyond === 0 ? (rises ? bid : ask) : range[rises ? 0 : 1];
    return { prices, range, from, width: (rises ? 1 : -1) * Math.max(ask - bid, Math.abs(beyond)) };
  });
  assert.ok(shareOneFraction(lines), "the legs are not at one fraction of their spreads");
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
  const printsOf = ({ symbol }) => trade.legs.filter((print) => print.symbol === symbol);
  const described = legs.map((leg, i) => describeLeg(leg, trade.legMarkets[i], printsOf(leg), stockTicks));
  checkChoice(described, toPrice(trade.price) / CENT);
}
