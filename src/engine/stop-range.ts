import type { Capacity, Side } from "../protocol/fields.ts";
import { CENT, type Decimal, formatAmount, toPrice } from "../protocol/price.ts";
import type { ClassSettings } from "../protocol/settings.ts";
import { legsOf } from "../protocol/strategy.ts";
import type { InstrumentStatus, Market } from "../protocol/views.ts";
import { auctionIncrementOf, largeQtyOf } from "./core-settings.ts";
import { has, textOf } from "./rulebooks.ts";
import { present } from "./words.ts";

export interface AgencyOrder {
  side: Side;
  qty: number;
  capacity: Capacity;
  sweep?: "iso" | "sweep" | undefined;
}

/** A market as a buyer sees it. A seller sees its mirror image, with every price negated. */
function seenBy(side: Side, market: Market) {
  const [near, far, sign] = side === "buy" ? (["bid", "ask", 1] as const) : (["ask", "bid", -1] as const);
  return {
    bid: market[near] === undefined ? -Infinity : sign * toPrice(market[near]),
    ask: market[far] === undefined ? Infinity : sign * toPrice(market[far]),
    bidCustomer: market[`${near}Customer`] === true,
    askCustomer: market[`${far}Customer`] === true,
  };
}

/**
 * The stops with which an auction could start, as far as public data tells: a guide for a form.
 * A hidden all-or-none order can narrow it. If `min` is above `max`, no stop will do.
 */
export function stopRange(
  settings: ClassSettings,
  status: InstrumentStatus,
  order: AgencyOrder,
): { min?: Decimal; max?: Decimal } {
  const legs = status.sbbo && legsOf(status.symbol);
  const text = textOf(settings.rulebook, legs !== undefined);
  const increment = auctionIncrementOf(settings, text);
  const own = seenBy(order.side, status.bbo);
  const market = seenBy(order.side, status.sbbo ?? status.nbbo ?? {});

  const isSmall = order.qty < largeQtyOf(settings, legs) && !has(text, "syntheticStopTests");
  const mustImprove = isSmall && (!has(text, "pennyWideTest") || market.ask - market.bid === CENT);
  const legCustomer = market.askCustomer || (market.bidCustomer && has(text, "syntheticStopTests"));
  const offer = order.sweep ? Infinity : market.ask - (legCustomer ? CENT : 0);
  const most = mustImprove ? Math.min(offer, market.ask - increment) : offer;

  const hasPriority =
    order.capacity === "customer" && (settings.overlays.includes("customer") || !has(text, "joinNeedsOverlay"));
  const mayJoin = !own.bidCustomer && (hasPriority || has(text, "anyoneMayJoin"));
  const step = has(text, "anyoneMayJoin") ? CENT : increment;
  const bid = market.bid > market.ask ? -Infinity : market.bid + (market.bidCustomer ? CENT : 0);
  // A complex order priced through the SBBO counts as priced at it.
  const best = legs ? Math.min(own.bid, market.ask - (market.askCustomer ? CENT : 0)) : own.bid;
  const least = Math.max(bid, best + (mayJoin ? 0 : step));

  const ends = [Math.ceil(least / increment) * increment, Math.floor(most / increment) * increment];
  const [low = 0, high = 0] = order.side === "buy" ? ends : ends.reverse().map((price) => 0 - price);
  const spell = (price: number): Decimal | undefined => (Number.isFinite(price) ? formatAmount(price) : undefined);
  return present({ min: spell(legs ? low : Math.max(low, increment)), max: spell(high) });
}
