// The prices at which a leg may print, and those at which it should.
import type { LegMarket } from "../../protocol/events.ts";
import { CENT, type Decimal, toPrice } from "../../protocol/price.ts";
import type { Leg } from "../../protocol/strategy.ts";
import { kindOf } from "../../protocol/symbol.ts";

/** In cents. `high` and `nbo` are infinite if there is no offer. */
export interface LegRange extends Leg {
  low: number;
  high: number;
  lowCustomer: boolean;
  highCustomer: boolean;
  /** The leg's NBBO, as far as it lies between `low` and `high`. */
  nbb: number;
  nbo: number;
}

/** A missing bid counts as one cent. */
function bidCents(bid: Decimal | undefined): number {
  return bid === undefined ? 1 : Math.ceil(toPrice(bid) / CENT);
}

function askCents(ask: Decimal | undefined): number {
  return ask === undefined ? Infinity : Math.floor(toPrice(ask) / CENT);
}

/** An away quote, and so a stock's, may be finer than a cent. A crossed one is turned round. */
export function rangeOf(leg: Leg, market: LegMarket, stockTicks: number): LegRange {
  const ticks = kindOf(leg.symbol) === "stock" ? stockTicks : 0;
  const [bid, ask] = [bidCents(market.bid), askCents(market.ask)];
  const [low, high] = [Math.max(1, Math.min(bid, ask) - ticks), Math.max(bid, ask) + ticks];
  const [nbb, nbo] = [Math.max(bid, bidCents(market.awayBid)), Math.min(ask, askCents(market.awayAsk))];
  return {
    ...leg,
    low,
    high,
    lowCustomer: market.bidCustomer === true,
    highCustomer: market.askCustomer === true,
    nbb: Math.max(low, Math.min(nbb, nbo)),
    nbo: Math.min(high, Math.max(nbb, nbo)),
  };
}
