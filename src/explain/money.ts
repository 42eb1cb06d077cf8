import { type Decimal, formatAmount, toPrice } from "../protocol/price.ts";
import type { SeenEvent } from "../protocol/visibility.ts";

/** Price times size, in ten-thousandths of a dollar. A day's total can pass what a number holds exactly. */
export function premium(price: Decimal, qty: number): bigint {
  return BigInt(toPrice(price)) * BigInt(qty);
}

/** To four places, halves away from zero. */
export function averagePrice(total: bigint, qty: number): Decimal {
  const half = total < 0n ? -BigInt(qty) : BigInt(qty);
  return formatAmount((2n * total + half) / (2n * BigInt(qty)));
}

/** An amount with no sign, such as `$1,250.00`. */
export function dollars(amount: Decimal): string {
  return `$${amount.replace("-", "").replace(/\B(?=(\d{3})+\.)/g, ",")}`;
}

/** Learns from `configured` events which instruments are minis. */
export class Multipliers {
  readonly #minis = new Set<string>();

  take(event: SeenEvent): void {
    if (event.type === "configured") this.set(event.symbol, event.settings.mini);
  }

  set(symbol: string, mini: boolean): void {
    if (mini) this.#minis.add(symbol);
    else this.#minis.delete(symbol);
  }

  /** Dollars a contract for each point of price. */
  of(symbol: string): bigint {
    return this.#minis.has(symbol) ? 10n : 100n;
  }
}
