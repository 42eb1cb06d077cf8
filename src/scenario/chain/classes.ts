// The class of each root in a chain.
import { termsOf } from "../../protocol/symbol.ts";
import type { SheetSeries } from "./series.ts";

/** The roots of index options that settle at the close or weekly. */
const INDEX_OF = new Map([
  ["SPXW", "SPX"],
  ["SPXQ", "SPX"],
  ["SPXPM", "SPX"],
  ["NDXP", "NDX"],
  ["RUTW", "RUT"],
  ["RUTQ", "RUT"],
  ["VIXW", "VIX"],
  ["DJXW", "DJX"],
]);

/** A root that ends in a digit is that of an adjusted contract. */
function underlyingOf(root: string): string {
  return INDEX_OF.get(root) ?? root.replace(/(?<=[A-Z])\d$/, "");
}

function shortestOf(names: string[]): string {
  return names.toSorted((a, b) => a.length - b.length || (a < b ? -1 : 1))[0] ?? "";
}

/** A root has one class however many tables it is in, so downloads that share a root share their class. */
export function classesOf(sheets: readonly SheetSeries[]): Map<string, string> {
  const classes = new Map<string, string>();
  const downloads: string[][] = [];
  for (const { series, oneClass } of sheets) {
    const roots = new Set<string>();
    for (const [symbol, { underlying }] of series) {
      const { root } = termsOf(symbol);
      if (underlying !== undefined || !classes.has(root)) classes.set(root, underlyingOf(underlying ?? root));
      roots.add(root);
    }
    if (oneClass) downloads.push([...roots]);
  }
  for (const roots of downloads) {
    const names = roots.map((root) => classes.get(root) ?? root);
    const name = shortestOf(names);
    for (const [root, old] of classes) if (names.includes(old)) classes.set(root, name);
  }
  return classes;
}
