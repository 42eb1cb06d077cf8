// The makers' quotes.
import type { CommandInput } from "../../src/protocol/commands.ts";
import { CENT, formatPrice } from "../../src/protocol/price.ts";
import { batches, MAKERS, type Series } from "./chain.ts";

const BULK_QUOTES = 2500;

/**
 * One maker's bulk quotes in a round. Each round moves every price, and no two makers share a price in it, so the
 * order in which their quotes arrive decides no fill.
 */
export function bulkQuotes(chain: readonly Series[], maker: number, round: number, size = BULK_QUOTES): CommandInput[] {
  const quotes = chain.map(({ symbol, bid, ask }, i) => {
    const width = ((maker + round + i) % MAKERS.length) * CENT;
    const qty = 10 + 5 * maker + (i % 20);
    const offer = { symbol, id: `q${round}`, ask: formatPrice(ask + width), askQty: qty };
    return bid > width ? { ...offer, bid: formatPrice(bid - width), bidQty: qty } : offer;
  });
  return batches(quotes, size).map((quotes) => ({ type: "bulkQuote", firm: MAKERS[maker] as string, quotes }));
}

/** Each maker's bulk quotes, in the order of `MAKERS`. */
export function quoteRound(chain: readonly Series[], round: number): CommandInput[][] {
  return MAKERS.map((_, maker) => bulkQuotes(chain, maker, round));
}
