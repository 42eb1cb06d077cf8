import { termsOf } from "../../protocol/symbol.ts";
import { expiryName } from "../format.ts";

export interface ChainRow {
  strike: number;
  C?: string;
  P?: string;
}

/** An expiry of one root, such as `270115 XYZ`. These sort by date. */
export function expiryOf(symbol: string): string {
  const { expiry, root } = termsOf(symbol);
  return `${expiry} ${root}`;
}

export function expiryLabel(expiry: string, className: string): string {
  const [date = "", root] = expiry.split(" ");
  return root === className ? expiryName(date) : `${expiryName(date)} (${root})`;
}

/** The strikes of each expiry, both in rising order. */
export function chainOf(series: readonly string[]): Map<string, ChainRow[]> {
  const expiries = [...Map.groupBy(series, expiryOf)].sort(([a], [b]) => (a < b ? -1 : 1));
  return new Map(
    expiries.map(([expiry, symbols]) => {
      const rows = new Map<number, ChainRow>();
      for (const symbol of symbols) {
        const { strike, right } = termsOf(symbol);
        rows.set(strike, { ...rows.get(strike), strike, [right]: symbol });
      }
      return [expiry, [...rows.values()].sort((a, b) => a.strike - b.strike)];
    }),
  );
}
