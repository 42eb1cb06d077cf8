import { expiryOf, hostFor, isShared } from "../../journal/placement.ts";
import type { Placement } from "../../protocol/settings.ts";
import type { Tables } from "./tables.ts";

/** A strategy takes memory in its host for ever. Past this many of one firm's there, a new one gets a host to itself. */
const STRATEGIES_OF_CREATOR = 2000;

/** Which instruments share which host. One that is not here has a host to itself. Nothing here is ever changed. */
export class Placements {
  readonly #tables: Tables;

  constructor(tables: Tables) {
    this.#tables = tables;
  }

  hostOf(symbol: string): string {
    return this.#tables.column("SELECT host FROM placements WHERE symbol = ?", symbol)[0] ?? symbol;
  }

  /** A shared host's instruments after its first `known`, in the order in which they joined it. */
  joinedAfter(host: string, known: number): string[] {
    return this.#tables.column(
      "SELECT symbol FROM placements WHERE host = ? AND number > ? ORDER BY number",
      host,
      known,
    );
  }

  /** Places new series before they are listed. An expiry stays with its first series, whatever the class says now. */
  placeSeries(className: string, symbols: string[], placement: Placement | undefined): void {
    const first = "SELECT symbol FROM series WHERE class = ? AND symbol > ? AND symbol < ? LIMIT 1";
    for (const [expiry, series] of Map.groupBy(symbols, expiryOf)) {
      const [listed] = this.#tables.column(first, className, `${expiry}C`, `${expiry}Q`);
      const host = listed === undefined ? hostFor(className, series[0] as string, placement) : this.hostOf(listed);
      if (isShared(host)) this.add(className, host, series);
    }
  }

  placeStock(className: string, placement: Placement | undefined): void {
    const host = hostFor(className, className, placement);
    if (isShared(host)) this.add(className, host, [className]);
  }

  /** Gives the new strategy's host: that of its legs, if they share one. */
  placeStrategy(className: string, symbol: string, legs: string[], creator: string): string {
    const [host = symbol, ...others] = new Set(legs.map((leg) => this.hostOf(leg)));
    if (others.length > 0) return symbol;
    const query = "SELECT count(*) FROM placements WHERE host = ? AND creator = ?";
    if ((this.#tables.column<number>(query, host, creator)[0] ?? 0) >= STRATEGIES_OF_CREATOR) return symbol;
    this.add(className, host, [symbol], creator);
    return host;
  }

  add(className: string, host: string, symbols: string[], creator?: string): void {
    const [last] = this.#tables.column<number | null>("SELECT max(number) FROM placements WHERE host = ?", host);
    this.#tables.run(
      "INSERT INTO placements SELECT value, ?, ?, ? + key + 1, ? FROM json_each(?)",
      ...[className, host, last ?? 0, creator ?? null, JSON.stringify(symbols)],
    );
  }
}
