// Splits a net price into leg prices: whole cents, within each leg's market, and adding up exactly.
import { CENT, type Decimal, formatAmount } from "../../protocol/price.ts";
import type { LegRange } from "./leg-ranges.ts";

export interface LegTrade {
  symbol: string;
  price: Decimal;
  qty: number;
}

/** Prices in cents, with the sign that the leg has in the net price. An end is infinite if the leg has no offer. */
interface Span {
  least: number;
  most: number;
}

interface Term {
  ratio: number;
  /** Where the leg may print. */
  allowed: Span;
  /** The same without the customers' prices, if there are any and that leaves some. */
  clear: Span | undefined;
  nbbo: Span;
}

/** A leg's way from its best price toward the net price, in half cents. The legs move in proportion to `pace`. */
interface Path {
  ratio: number;
  from: number;
  to: number;
  pace: number;
}

/** Of each `ratio` contracts, `higher` print a cent above `cents`. */
interface Print {
  cents: number;
  higher: number;
}

function sum<T>(items: readonly T[], amount: (item: T) => number): number {
  return items.reduce((total, item) => total + amount(item), 0);
}

function within({ least, most }: Span, cents: number): number {
  return Math.max(least, Math.min(cents, most));
}

function negated({ least, most }: Span): Span {
  return { least: 0 - most, most: 0 - least };
}

function turned({ ratio, allowed, clear, nbbo }: Term): Term {
  return { ratio, allowed: negated(allowed), clear: clear && negated(clear), nbbo: negated(nbbo) };
}

function termOf({ side, ratio, low, high, lowCustomer, highCustomer, nbb, nbo }: LegRange): Term {
  const [least, most] = [low + Number(lowCustomer), high - Number(highCustomer)];
  const clear = (lowCustomer || highCustomer) && least <= most ? { least, most } : undefined;
  const term = { ratio, allowed: { least: low, most: high }, clear, nbbo: { least: nbb, most: nbo } };
  return side === "buy" ? term : turned(term);
}

/** Takes a leg off its customers' prices wherever the net price can still be reached. A small ratio costs least. */
function avoidCustomers(terms: Term[], net: number): void {
  for (const term of terms.filter(({ clear }) => clear).sort((a, b) => a.ratio - b.ratio)) {
    const clear = term.clear as Span;
    const reach = (end: keyof Span): number =>
      sum(terms, (each) => each.ratio * (each === term ? clear : each.allowed)[end]);
    if (reach("least") <= net && net <= reach("most")) term.allowed = clear;
  }
}

/** In half cents: the middle of the NBBO, or its bid if there is no offer. */
function middleOf({ allowed, nbbo: { least, most } }: Term): number {
  const [low, high] = [Number.isFinite(least) ? least : most, Number.isFinite(most) ? most : least];
  return within(allowed, low) === within(allowed, high) ? 2 * within(allowed, low) : low + high;
}

/** For a net price at or above that of the middles. */
function pathsOf(terms: Term[], net: number): Path[] {
  const spreads = terms.map(({ nbbo }) => nbbo.most - nbbo.least);
  const edge = ({ allowed, nbbo }: Term): number => within(allowed, nbbo.most);
  const widest = Math.max(1, ...spreads.filter(Number.isFinite));
  const reach = sum(terms, (term) => term.ratio * edge(term));
  return terms.map((term, i) => {
    const { ratio, allowed } = term;
    const spread = Number.isFinite(spreads[i]) ? (spreads[i] as number) : widest;
    if (net > reach) return { ratio, from: 2 * edge(term), to: 2 * allowed.most, pace: Math.max(1, spread) };
    // Nothing says that a leg with no offer is worth less, so it moves alone.
    const pace = Number.isFinite(reach) ? spread : Number(!Number.isFinite(edge(term)));
    return { ratio, from: middleOf(term), to: 2 * edge(term), pace };
  });
}

/** Moves the legs together until they make `net`. Gives each one's exact price, in cents, as a fraction. */
function follow(paths: Path[], net: number): { numerators: bigint[]; denominator: bigint } {
  const gap = BigInt(2 * net - sum(paths, ({ ratio, from }) => ratio * from));
  const pace = BigInt(sum(paths, (path) => path.ratio * path.pace));
  if (pace === 0n && gap > 0n) throw new Error(`a net price of ${Math.abs(net)} cents lies outside the legs' markets`);
  const scale = pace === 0n ? 1n : pace;
  const numerators = paths.map((path) => BigInt(path.from) * scale + BigInt(path.pace) * gap);
  const stopped = paths.filter(({ to }, i) => Number.isFinite(to) && (numerators[i] as bigint) > BigInt(to) * scale);
  if (stopped.length === 0) return { numerators, denominator: 2n * scale };
  for (const path of stopped) Object.assign(path, { from: path.to, pace: 0 });
  return follow(paths, net);
}

/** Rounds down, and gives the cents left over to the legs that lost most. One that cannot take a whole cent splits. */
function rounded(paths: Path[], net: number): Print[] {
  const { numerators, denominator } = follow(paths, net);
  const prints = numerators.map((numerator, i) => {
    const lost = ((numerator % denominator) + denominator) % denominator;
    return { cents: Number((numerator - lost) / denominator), higher: 0, lost, ratio: (paths[i] as Path).ratio };
  });
  let left = net - sum(prints, ({ ratio, cents }) => ratio * cents);
  const passed: Print[] = [];
  for (const print of prints.filter(({ lost }) => lost > 0n).sort((a, b) => Number(b.lost - a.lost))) {
    if (print.ratio > left) passed.push(print);
    else {
      print.cents++;
      left -= print.ratio;
    }
  }
  if (passed[0]) passed[0].higher = left;
  return prints;
}

/**
 * `net` is in cents, and within the SBBO. The legs keep off customers' prices first, then within their NBBOs, and then
 * at one fraction of their spreads. A leg with a ratio above one may split over two neighbouring prices.
 */
export function legPrices(ranges: readonly LegRange[], net: number, qty: number): LegTrade[] {
  const terms = ranges.map(termOf);
  avoidCustomers(terms, net);
  // A net price below the middle is one above it with every sign changed.
  const sign = 2 * net < sum(terms, (term) => term.ratio * middleOf(term)) ? -1 : 1;
  const prints = rounded(pathsOf(sign > 0 ? terms : terms.map(turned), sign * net), sign * net);
  const trades: LegTrade[] = [];
  for (const [i, { symbol, ratio }] of ranges.entries()) {
    const { cents, higher } = prints[i] as Print;
    const trade = (signed: number, contracts: number): LegTrade => ({
      symbol,
      price: formatAmount(Math.abs(signed) * CENT),
      qty: contracts * qty,
    });
    const main = trade(cents, ratio - higher);
    // The lower price comes first.
    if (higher === 0) trades.push(main);
    else if (cents > 0) trades.push(main, trade(cents + 1, higher));
    else trades.push(trade(cents + 1, higher), main);
  }
  return trades;
}
