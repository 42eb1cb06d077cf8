import { randomInt } from "node:crypto";
import type { Client, LiveCommand } from "../../../client/index.ts";
import { CENT, formatPrice, type Price, toPrice } from "../../../protocol/price.ts";

export const CLASS = "DEMO";

/** What each series is worth, in cents, with the stock at 50. */
const WORTH = {
  DEMO270115C00045000: 560,
  DEMO270115C00050000: 205,
  DEMO270115C00055000: 55,
  DEMO270115P00045000: 45,
  DEMO270115P00050000: 185,
  DEMO270115P00055000: 540,
};
export const SERIES = Object.keys(WORTH) as (keyof typeof WORTH)[];
export type Series = (typeof SERIES)[number];

const HALF_SPREAD = 5;
const MAX_DRIFT = 20;

export function pick<T>(choices: readonly T[]): T {
  return choices[randomInt(choices.length)] as T;
}

/** An id is used once, also across restarts on the same data. */
export function newId(): string {
  return Date.now().toString(36) + randomInt(36 ** 3).toString(36);
}

/** The other exchanges, whose prices wander near each series' worth. */
export class AwayMarket {
  readonly #drift = new Map<Series, number>();

  move(symbol: Series): void {
    const drift = (this.#drift.get(symbol) ?? 0) + randomInt(-1, 2);
    this.#drift.set(symbol, Math.max(-MAX_DRIFT, Math.min(MAX_DRIFT, drift)));
  }

  /** The away prices, or prices so many cents behind them. */
  prices(symbol: Series, behind = 0): { bid: string; ask: string } {
    const middle = WORTH[symbol] + (this.#drift.get(symbol) ?? 0);
    const half = HALF_SPREAD + behind;
    return { bid: formatPrice((middle - half) * CENT), ask: formatPrice((middle + half) * CENT) };
  }

  quote(symbol: Series): LiveCommand {
    return { type: "away", symbol, ...this.prices(symbol), bidQty: 100, askQty: 100 };
  }
}

/** The price that is so many cents better than the market for an order on `side`, but stays inside the spread. */
export async function improved(
  client: Client,
  symbol: string,
  side: "buy" | "sell",
  cents: number,
): Promise<string | undefined> {
  const { nbbo, sbbo } = await client.status(symbol);
  const { bid, ask } = nbbo ?? sbbo ?? {};
  if (bid === undefined || ask === undefined) return undefined;
  const room = Math.max(0, toPrice(ask) - toPrice(bid) - CENT);
  const step: Price = Math.min(cents * CENT, room);
  return formatPrice(side === "buy" ? toPrice(ask) - step : toPrice(bid) + step);
}
