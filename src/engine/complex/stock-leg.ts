// What a class asks of a strategy's stock leg: 6.53C.08(f).
import type { EventOf, LegMarket } from "../../protocol/events.ts";
import { toPrice } from "../../protocol/price.ts";
import type { ClassSettings } from "../../protocol/settings.ts";
import type { Leg } from "../../protocol/strategy.ts";
import { kindOf } from "../../protocol/symbol.ts";
import type { Fault } from "../refusals.ts";

/** Beyond this the sender meant shares. */
const MOST_LOTS_PER_CONTRACT = 10;

/** What the stock leg does to the SBBO. */
export type StockTerms = Pick<EventOf<"sbbo">, "stockTicks" | "noStockMarket">;

function isStock({ symbol }: { symbol: string }): boolean {
  return kindOf(symbol) === "stock";
}

export function sharesFault(legs: readonly Leg[]): Fault | undefined {
  const lots = legs.find(isStock)?.ratio ?? 0;
  const contracts = legs.reduce((sum, leg) => sum + leg.ratio, 0) - lots;
  if (lots <= MOST_LOTS_PER_CONTRACT * contracts) return undefined;
  const options = contracts === 1 ? "1 option contract" : `${contracts} option contracts`;
  const message = `a stock leg's ratio counts lots of 100 shares, so ${lots} is ${100 * lots} shares against ${options}; for 100 shares give 1`;
  return { code: "stockRatio", message, isAgencys: true };
}

/** With no sound quote for the stock there is no derived net market to trade in. */
export function stockQuoteFault(markets: readonly LegMarket[]): Fault | undefined {
  const stock = markets.find(isStock);
  if (stock === undefined) return undefined;
  const { symbol, bid, ask } = stock;
  if (bid !== undefined && ask !== undefined && toPrice(bid) <= toPrice(ask)) return undefined;
  const lack = bid === undefined ? (ask === undefined ? "has no quote" : "has no bid") : "has no offer";
  const state = bid === undefined || ask === undefined ? lack : `is crossed, ${bid} bid and ${ask} offered`;
  const message = `the stock ${symbol} ${state}, so there is no acceptable derived net market`;
  return { code: "stockOption", message, rule: "6.53C.08(f)", isAgencys: true };
}

/** 6.53C.08(f)(1). The premium is the highest of the option legs' best bids. */
function tickDistance({ priceChecks: { stockOption } }: ClassSettings, markets: readonly LegMarket[]): number {
  const premium = Math.max(...markets.map((leg) => (isStock(leg) || leg.bid === undefined ? 0 : toPrice(leg.bid))));
  return (stockOption?.byPremium?.findLast(({ from }) => toPrice(from) <= premium) ?? stockOption)?.ticks ?? 0;
}

/** `held` is the tick distance of running auctions, and `settings` then are those under which they began. */
export function stockTermsOf(
  legs: readonly Leg[],
  markets: readonly LegMarket[],
  settings: readonly ClassSettings[],
  held?: number,
): StockTerms {
  if (!legs.some(isStock)) return {};
  const stockTicks = held ?? Math.max(...settings.map((each) => tickDistance(each, markets)));
  const isChecked = settings.some(({ priceChecks }) => priceChecks.stockOption);
  const fault = sharesFault(legs) ?? (isChecked ? stockQuoteFault(markets) : undefined);
  return { ...(stockTicks > 0 && { stockTicks }), ...(fault && { noStockMarket: true }) };
}
