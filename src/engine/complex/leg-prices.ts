// Splits a net price into leg prices: whole cents, within each leg's market, and adding up exactly.
import { CENT, type Decimal, formatAmount } from "../../protocol/price.ts";
import type { Leg } from "../../protocol/strategy.ts";

/** The prices at which a leg may print, in cents. `high` is infinite if the leg has no offer. */
export interface LegRange extends Leg {
  low: number;
  high: number;
  lowCustomer: boolean;
  highCustomer: boolean;
}

export interface LegTrade {
  symbol: string;
  price: Decimal;
  qty: number;
}

/** A leg's price with the sign that it has in the net price. */
interface Term {
  ratio: number;
  least: number;
  most: number;
  value: number;
}

/** More room than any net price needs, yet small enough for sixteen legs of it to add up exactly. */
const UNBOUNDED = 200_000_000_000;

function total(terms: Term[], field: "least" | "most" | "value"): number {
  return terms.reduce((sum, term) => sum + term.ratio * term[field], 0);
}

function termOf({ side, ratio, low, high }: LegRange): Term {
  const sign = side === "buy" ? 1 : -1;
  const ends = [sign * low, sign * Math.min(high, low + UNBOUNDED)];
  const middle = Number.isFinite(high) ? (low + high) >> 1 : low;
  return { ratio, least: Math.min(...ends), most: Math.max(...ends), value: sign * middle };
}

/** Takes each customer's price out of its leg's range, as long as the net price can still be reached. */
function avoidCustomers(ranges: readonly LegRange[], terms: Term[], net: number): void {
  for (const [i, { side, lowCustomer, highCustomer }] of ranges.entries()) {
    const term = terms[i] as Term;
    const [atLeast, atMost] = side === "buy" ? [lowCustomer, highCustomer] : [highCustomer, lowCustomer];
    if (atLeast && term.least < term.most && total(terms, "least") + term.ratio <= net) term.least++;
    if (atMost && term.least < term.most && total(terms, "most") - term.ratio >= net) term.most--;
    term.value = Math.max(term.least, Math.min(term.value, term.most));
  }
}

/** Moves whole cents toward `net`, from the middle of each market. Gives the leg, if any, that must split. */
function approach(terms: Term[], net: number): Term | undefined {
  const gap = net - total(terms, "value");
  const direction = Math.sign(gap);
  const room = (term: Term): number => (gap > 0 ? term.most - term.value : term.value - term.least);
  const allRoom = terms.reduce((sum, term) => sum + term.ratio * room(term), 0);
  if (Math.abs(gap) > allRoom) throw new Error(`a net price of ${net} cents lies outside the legs' markets`);
  if (gap === 0) return undefined;
  // Each leg gives up the same part of its room, so that none bears the whole difference.
  for (const term of terms) term.value += Number((BigInt(room(term)) * BigInt(gap)) / BigInt(allRoom));
  let left = Math.abs(net - total(terms, "value"));
  for (const term of terms.toSorted((a, b) => b.ratio - a.ratio)) {
    const cents = Math.min(room(term), Math.floor(left / term.ratio));
    term.value += direction * cents;
    left -= cents * term.ratio;
  }
  return left === 0 ? undefined : terms.find((term) => room(term) > 0);
}

/** `net` is in cents, and within the SBBO. A leg with a ratio above one may split over two neighbouring prices. */
export function legPrices(ranges: readonly LegRange[], net: number, qty: number): LegTrade[] {
  const terms = ranges.map(termOf);
  avoidCustomers(ranges, terms, net);
  const split = approach(terms, net);
  const left = net - total(terms, "value");
  return ranges.flatMap(({ symbol }, i) => {
    const term = terms[i] as Term;
    const moved = term === split ? Math.abs(left) : 0;
    const parts = [
      { cents: Math.abs(term.value), contracts: term.ratio - moved },
      { cents: Math.abs(term.value + Math.sign(left)), contracts: moved },
    ];
    return parts
      .filter(({ contracts }) => contracts > 0)
      .sort((a, b) => a.cents - b.cents)
      .map(({ cents, contracts }) => ({ symbol, price: formatAmount(cents * CENT), qty: contracts * qty }));
  });
}
