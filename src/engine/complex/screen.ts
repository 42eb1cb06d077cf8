// What a command on a strategy must pass before the core sees it.
import { NO_PRICE, Top } from "../../../assembly/abi.ts";
import type { CrossCommand } from "../../protocol/commands.ts";
import type { Side } from "../../protocol/fields.ts";
import { CENT, type Decimal, formatPrice, MAX_PRICE, type Price, readPrice, toPrice } from "../../protocol/price.ts";
import type { ClassSettings } from "../../protocol/settings.ts";
import { opposite } from "../../protocol/strategy.ts";
import type { Market } from "../../protocol/views.ts";
import { auctionIncrementOf } from "../core-settings.ts";
import type { Fault } from "../refusals.ts";
import type { State } from "../state.ts";
import type { Terms } from "../tickets.ts";
import { priceWord } from "../words.ts";
import { crossesAtOnce, eligibilityFault } from "./eligibility.ts";
import type { LegMarkets } from "./leg-markets.ts";
import { asSent, buyBuyFault, debitCreditFault, maxValueFault, maxValueOf } from "./price-checks.ts";
import { sharesFault, stockQuoteFault } from "./stock-leg.ts";

const STALE: Fault = { code: "legUnavailable", message: "a leg's market cannot be read", isAgencys: true };

function staleFault(legs: LegMarkets): Fault | undefined {
  return legs.areReachable && legs.markets.length > 0 ? undefined : STALE;
}

function limitFault({ configured }: State, legs: LegMarkets, limit: Decimal | undefined): Fault | undefined {
  if (limit === undefined) return undefined;
  const price = toPrice(limit);
  return (
    debitCreditFault(configured, legs, price) ??
    buyBuyFault(configured, legs, price) ??
    maxValueFault(configured, legs, price)
  );
}

/** The acceptable derived net market of 6.53C.08(f), which is the SBBO, if the class checks it. */
function derivedMarket({ priceChecks }: ClassSettings, { stock }: LegMarkets, sbbo: Market): Market {
  return stock && priceChecks.stockOption ? sbbo : {};
}

/** For a price that could trade only outside that market. */
function outsideFault(
  legs: LegMarkets,
  { bid, ask }: Market,
  side: Side,
  price: Decimal | undefined,
): Fault | undefined {
  const edge = side === "buy" ? bid : ask;
  if (price === undefined || edge === undefined) return undefined;
  // An SBBO can lie beyond the highest price, and then so does the edge.
  const beyond = (readPrice(edge) ?? (edge.startsWith("-") ? -Infinity : Infinity)) - toPrice(price);
  if (side === "buy" ? beyond <= 0 : beyond >= 0) return undefined;
  const negated = edge.startsWith("-") ? edge.slice(1) : edge === "0.00" ? edge : `-${edge}`;
  const end = legs.isSentFlipped ? negated : edge;
  const message = `${asSent(legs, toPrice(price))} is outside the acceptable derived net market, which ends at ${end}`;
  return { code: "stockOption", message, rule: "6.53C.08(f)" };
}

export function orderFault(state: State, legs: LegMarkets, limit: Decimal | undefined): Fault | undefined {
  return (legs.stock && sharesFault(legs.legs)) ?? staleFault(legs) ?? limitFault(state, legs, limit);
}

/** The most that a market order may pay: 6.53C.08(g). */
export function marketLimit(state: State, legs: LegMarkets, side: Side): number {
  const most = maxValueOf(state.configured, legs.shape);
  return most === undefined || most > MAX_PRICE ? NO_PRICE : side === "buy" ? most : -most;
}

/** Only paragraphs (d) and (f) speak of responses. They go by the settings and the market as the auction began. */
export function responseFault(
  state: State,
  legs: LegMarkets,
  response: Pick<Terms, "auction" | "side">,
  price: Decimal,
): Fault | undefined {
  const running = state.auctions.get(response.auction ?? 0);
  if (running === undefined) return undefined;
  const { settings, terms } = running;
  const market = derivedMarket(settings, legs, terms.initial);
  return buyBuyFault(settings, legs, toPrice(price)) ?? outsideFault(legs, market, response.side ?? "buy", price);
}

export function changeFault(
  state: State,
  legs: LegMarkets,
  terms: Terms,
  price: Decimal | undefined,
): Fault | undefined {
  if (terms.kind === "order") return orderFault(state, legs, price);
  return terms.kind === "response" && price !== undefined ? responseFault(state, legs, terms, price) : undefined;
}

/** The Agency Order is checked at its limit, and the contras at the stop. */
export function crossFault(state: State, legs: LegMarkets, cross: CrossCommand): Fault | undefined {
  const { side, limit, stop } = cross;
  const { configured } = state;
  const market = derivedMarket(configured, legs, legs.sbbo);
  const agency =
    orderFault(state, legs, limit) ??
    (configured.priceChecks.stockOption && stockQuoteFault(legs.markets)) ??
    outsideFault(legs, market, side, limit);
  if (agency) return { ...agency, isAgencys: true };
  return (
    eligibilityFault(configured, legs, cross) ??
    limitFault(state, legs, stop) ??
    outsideFault(legs, market, opposite(side), stop)
  );
}

/** 6.53C.08(g): the cross with its auto-match stopped at the last auction increment within the maximum value. */
export function withinMaxValue({ configured, text }: State, { shape }: LegMarkets, cross: CrossCommand): CrossCommand {
  const most = cross.autoMatch ? maxValueOf(configured, shape) : undefined;
  if (most === undefined || most > MAX_PRICE) return cross;
  const increment = auctionIncrementOf(configured, text);
  const sign = cross.side === "buy" ? -1 : 1;
  const limit = cross.autoMatchLimit === undefined ? undefined : toPrice(cross.autoMatchLimit);
  // A limit off the increment stays, for the core to refuse.
  if (limit !== undefined && (sign * limit <= most || limit % increment !== 0)) return cross;
  return { ...cross, autoMatchLimit: formatPrice(sign * (most - (most % increment)) + 0) };
}

/**
 * 6.53C.08(f): a marketable contra is capped at the price inside the derived net market.
 * Not so in a customer cross, whose stop is the price that both customers agreed to.
 */
export function cappedStop(state: State, legs: LegMarkets, cross: CrossCommand): Price {
  const { side, stop } = cross;
  const { flags, bid, ask } = legs.quote;
  const edge = side === "buy" ? bid : ask;
  const price = priceWord(stop);
  const isChecked = legs.stock && state.configured.priceChecks.stockOption && !crossesAtOnce(state.configured, cross);
  if (stop === undefined || Math.abs(edge) >= MAX_PRICE || !isChecked) return price;
  if (side === "buy") return Math.max(price, edge + (flags & Top.bidCustomer ? CENT : 0));
  return Math.min(price, edge - (flags & Top.askCustomer ? CENT : 0));
}
