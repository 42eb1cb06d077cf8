// A made-up chain with the size and shape of a large ETF's: many strikes near the money, and wider markets in dear series.
import type { CommandInput } from "../../src/protocol/commands.ts";
import { CENT, DOLLAR, formatPrice, type Price } from "../../src/protocol/price.ts";
import { seeded } from "../measure.ts";

const ROOT = "XYZ";
/** With a call and a put at each, 7,686 series. */
const STRIKES = 3843;
const EXPIRIES = 31;
const SPOT_DOLLARS = 430;
const FIRST_EXPIRY = Date.UTC(2027, 0, 4);
const DAY_MS = 86_400_000;

type Dice = (bound: number) => number;

const quotient = (dividend: number, divisor: number): number => (dividend - (dividend % divisor)) / divisor;

/** Most expiries have 90 to 150 strikes, and a few up to twice that. */
function strikeCounts(dice: Dice): number[] {
  const weights = Array.from({ length: EXPIRIES }, (_, i) => (i % 10 === 9 ? 190 + dice(50) : 75 + dice(75)));
  const total = weights.reduce((sum, weight) => sum + weight);
  const counts = weights.map((weight) => quotient(weight * STRIKES, total));
  const rest = STRIKES - counts.reduce((sum, count) => sum + count);
  return counts.map((count, i) => (i < rest ? count + 1 : count));
}

/** The strike that is `steps` from the money: a dollar apart near it, and three beyond. */
function strikeAt(steps: number): number {
  return SPOT_DOLLARS + steps + 2 * Math.sign(steps) * Math.max(0, Math.abs(steps) - 25);
}

function marketOf(inTheMoney: number, expiry: number, dice: Dice): { bid: Price; ask: Price } {
  const reach = 4 + expiry + quotient(expiry * expiry, 16);
  const timeCents = quotient(50 * reach ** 4, reach ** 3 + Math.abs(inTheMoney) ** 3);
  const bid = Math.max(0, inTheMoney) * DOLLAR + timeCents * CENT;
  return { bid, ask: bid + (1 + dice(Math.min(2 + quotient(bid, 20 * CENT), 250))) * CENT };
}

/** The `list` and `away` commands, as `readChain` gives them for a file. They are the same on every run. */
export function generatedChain(): CommandInput[] {
  const dice = seeded(STRIKES);
  const quotes = strikeCounts(dice).flatMap((count, expiry) => {
    const days = expiry + quotient(expiry ** 3, 30);
    const date = new Date(FIRST_EXPIRY + days * DAY_MS).toISOString().slice(2, 10).replaceAll("-", "");
    const strikes = Array.from({ length: count }, (_, i) => strikeAt(i - quotient(count * 3, 5)));
    return strikes.flatMap((strike) =>
      ["C", "P"].map((right) => {
        const { bid, ask } = marketOf((SPOT_DOLLARS - strike) * (right === "C" ? 1 : -1), expiry, dice);
        const symbol = `${ROOT}${date}${right}${String(strike * 1000).padStart(8, "0")}`;
        return { type: "away", symbol, bid: formatPrice(bid), ask: formatPrice(ask) } as const;
      }),
    );
  });
  return [{ type: "list", symbols: quotes.map(({ symbol }) => symbol) }, ...quotes];
}
