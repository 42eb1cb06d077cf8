// The name of the host that holds an instrument. An instrument that has a host to itself gives it its own symbol.
import type { Placement } from "../protocol/settings.ts";
import { kindOf, termsOf } from "../protocol/symbol.ts";

/** Where a listed instrument is. It never changes. */
export interface Place {
  class: string;
  host: string;
}

/** No symbol has this character. */
const SHARED = ":";

export function isShared(host: string): boolean {
  return host.includes(SHARED);
}

/** The root and the date that the series of one expiry begin with. */
export function expiryOf(series: string): string {
  const { root, expiry } = termsOf(series);
  return root + expiry;
}

/** For a series or a stock that is listed under `placement`. A stock belongs to no expiry. */
export function hostFor(className: string, symbol: string, placement: Placement = "series"): string {
  if (placement === "class") return `${className}${SHARED}*`;
  return placement === "expiry" && kindOf(symbol) === "series" ? className + SHARED + expiryOf(symbol) : symbol;
}

/** Whether the host is one strategy, whose legs are elsewhere. */
export function isStrategyHost(host: string): boolean {
  return !isShared(host) && kindOf(host) === "strategy";
}
