// A strategy's view of its legs, and the SBBO that they make.
import { NO_PRICE, Top } from "../../../assembly/abi.ts";
import type { EventOf, LegMarket } from "../../protocol/events.ts";
import type { Phase, Side } from "../../protocol/fields.ts";
import { CENT, formatAmount, type Price } from "../../protocol/price.ts";
import type { ClassSettings } from "../../protocol/settings.ts";
import { type Leg, opposite } from "../../protocol/strategy.ts";
import { kindOf } from "../../protocol/symbol.ts";
import type { Market } from "../../protocol/views.ts";
import { isSameMarket } from "../legs.ts";
import { present } from "../words.ts";
import { legPrices } from "./leg-prices.ts";
import { type LegRange, rangeOf } from "./leg-ranges.ts";
import { type Shape, shapeOf } from "./shapes.ts";
import { type StockTerms, stockTermsOf } from "./stock-leg.ts";

/** Beyond any order's price and within the core's word. Large ratios can take an SBBO far past both. */
const FAR: Price = 1_500_000_000;

const PHASES_BY_WEIGHT: Phase[] = ["closed", "halted", "preOpen", "global", "curb"];

export function isTrading(phase: Phase): boolean {
  return phase === "regular" || phase === "global" || phase === "curb";
}

/** A strategy trades only while it and each of its legs do: 21.22(a)(6), (d)(1)(h). */
export function phaseOf(own: Phase, markets: readonly LegMarket[]): Phase {
  return PHASES_BY_WEIGHT.find((phase) => phase === own || markets.some((leg) => leg.phase === phase)) ?? "regular";
}

/** One side of the SBBO. `price` is in cents, and infinite if a leg lacks the offer that it needs. */
function synthetic(ranges: LegRange[], side: Leg["side"]): { price: number; customers: boolean[] } {
  const usesLow = (leg: LegRange): boolean => leg.side === side;
  const amounts = ranges.map((leg) => (leg.side === "buy" ? 1 : -1) * leg.ratio * (usesLow(leg) ? leg.low : leg.high));
  return {
    price: amounts.reduce((sum, amount) => sum + amount),
    customers: ranges.map((leg) => (usesLow(leg) ? leg.lowCustomer : leg.highCustomer)),
  };
}

/** Whether a customer has just improved or joined a leg price that forms this side. */
function isByCustomer(before: LegRange[], after: LegRange[], side: Leg["side"]): boolean {
  return after.some((leg, i) => {
    const old = before[i];
    if (old === undefined) return false;
    if (leg.side === side) return leg.lowCustomer && (leg.low > old.low || (leg.low === old.low && !old.lowCustomer));
    return leg.highCustomer && (leg.high < old.high || (leg.high === old.high && !old.highCustomer));
  });
}

function wordOf(cents: number): number {
  return Number.isFinite(cents) ? Math.max(-FAR, Math.min(cents * CENT, FAR)) : NO_PRICE;
}

/** An SBBO in the core's words. */
export interface Quote {
  flags: number;
  bid: number;
  ask: number;
}

/** No price lies within it, so it ends every auction and the core trades nothing. */
const NO_MARKET: Quote = { flags: 0, bid: FAR, ask: -FAR };

interface View {
  markets: LegMarket[];
  stock: StockTerms;
  ranges: LegRange[];
  sbbo: Market;
  quote: Quote;
}

function viewOf(legs: readonly Leg[], markets: LegMarket[], { stockTicks = 0, noStockMarket }: StockTerms): View {
  const ranges = legs.map((leg, i) => {
    const market = markets[i];
    if (market?.symbol !== leg.symbol) throw new Error(`no market was given for the leg ${leg.symbol}`);
    return rangeOf(leg, market, stockTicks);
  });
  const stock = present<StockTerms>({ stockTicks: stockTicks || undefined, noStockMarket });
  if (noStockMarket) return { markets, stock, ranges, sbbo: {}, quote: NO_MARKET };
  const bid = synthetic(ranges, "buy");
  const ask = synthetic(ranges, "sell");
  const spell = (cents: number) => (Number.isFinite(cents) ? formatAmount(cents * CENT) : undefined);
  const sbbo = present({
    bid: spell(bid.price),
    ask: spell(ask.price),
    bidCustomer: (Number.isFinite(bid.price) && bid.customers.includes(true)) || undefined,
    askCustomer: (Number.isFinite(ask.price) && ask.customers.includes(true)) || undefined,
  }) as Market;
  const flags =
    (sbbo.bidCustomer ? Top.bidCustomer : 0) |
    (sbbo.askCustomer ? Top.askCustomer : 0) |
    ([...bid.customers, ...ask.customers].includes(true) ? Top.legCustomer : 0);
  return { markets, stock, ranges, sbbo, quote: { flags, bid: wordOf(bid.price), ask: wordOf(ask.price) } };
}

export function sbboOf(legs: readonly Leg[], markets: LegMarket[], stock: StockTerms): Market {
  return viewOf(legs, markets, stock).sbbo;
}

/** The SBBO of a strategy in which no auction runs. */
export function idleSbboOf(legs: readonly Leg[], markets: LegMarket[], settings: ClassSettings): Market {
  return sbboOf(legs, markets, stockTermsOf(legs, markets, [settings]));
}

export class LegMarkets {
  readonly legs: readonly Leg[];
  readonly stock: Leg | undefined;
  readonly shape: Shape;
  ownPhase: Phase = "regular";
  areReachable = true;
  /** Whether the command being decided had every leg the other way round. Messages then do too. */
  isSentFlipped = false;
  #view: View = { markets: [], stock: {}, ranges: [], sbbo: {}, quote: { flags: 0, bid: NO_PRICE, ask: NO_PRICE } };
  #proposed = this.#view;

  constructor(legs: readonly Leg[]) {
    this.legs = legs;
    this.stock = legs.find((leg) => kindOf(leg.symbol) === "stock");
    this.shape = shapeOf(legs);
  }

  get markets(): LegMarket[] {
    return this.#view.markets;
  }

  get sbbo(): Market {
    return { ...this.#view.sbbo };
  }

  get quote(): Quote {
    return this.#view.quote;
  }

  /** In cents, the side of the SBBO against which an order would trade. It is infinite if it has no price. */
  centsTo(side: Side): number {
    return synthetic(this.#view.ranges, opposite(side)).price;
  }

  /** Those of the least quoted option leg. */
  get quoters(): number {
    return Math.min(...this.markets.filter(({ symbol }) => symbol !== this.stock?.symbol).map((leg) => leg.quoters));
  }

  /** Works out new markets without yet using them: the auctions that they end trade on the old ones. */
  propose(markets: LegMarket[], stock: StockTerms): Quote & { isNew: boolean } {
    const old = this.#view;
    this.#proposed = viewOf(this.legs, markets, stock);
    const { ranges, quote } = this.#proposed;
    const causes =
      (isByCustomer(old.ranges, ranges, "buy") ? Top.bidByCustomer : 0) |
      (isByCustomer(old.ranges, ranges, "sell") ? Top.askByCustomer : 0);
    const isOld = (leg: LegRange, i: number): boolean =>
      leg.low === old.ranges[i]?.low && leg.high === old.ranges[i].high;
    const isNew =
      stock.noStockMarket !== old.stock.noStockMarket ||
      !ranges.every(isOld) ||
      !markets.every((market, i) => isSameMarket(market, old.markets[i]));
    return { ...quote, flags: quote.flags | causes, isNew };
  }

  takeUp(): void {
    this.#view = this.#proposed;
  }

  /** What an `sbbo` event says of the markets in use. */
  get report(): Omit<EventOf<"sbbo">, "symbol" | "at" | "seq"> {
    const { sbbo, markets, stock } = this.#view;
    return { type: "sbbo", ...sbbo, legMarkets: markets, ...stock };
  }

  prices(net: Price, qty: number): NonNullable<EventOf<"trade">["legs"]> {
    return legPrices(this.#view.ranges, net / CENT, qty);
  }
}
