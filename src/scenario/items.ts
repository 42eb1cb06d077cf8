import { readSeries, seriesFault } from "../protocol/symbol.ts";

/** As in `XYZ 100 (Weeklys) 15 JAN 27 50 CALL`. */
const MOST_WORDS_IN_SYMBOL = 8;

/**
 * The items of a list in one cell. Spaces, commas, semicolons and bars part them, except inside a series' symbol.
 * A symbol with a fault is kept whole too, so that its message can name the cause.
 */
export function itemsOf(cell: string): string[] {
  // Words stand at the even places, and what parts them at the odd ones.
  const parts = cell.split(/(\s*[,;|]\s*|\s+)/);
  // The end of a symbol, such as 20270115C00050000, can pass for a whole one.
  const isSymbol = parts.map((part) => /^\D/.test(part) && readSeries(part) !== undefined);
  const run = (first: number, words: number): string => parts.slice(first, first + 2 * words - 1).join("");
  const wordsAt = (first: number, fits: (text: string) => unknown): number | undefined => {
    let most = 1;
    while (most < MOST_WORDS_IN_SYMBOL && first + 2 * most < parts.length && !isSymbol[first + 2 * most]) most++;
    for (let words = most; words > 0; words--) if (fits(run(first, words))) return words;
    return undefined;
  };
  const items: string[] = [];
  for (let first = 0; first < parts.length; ) {
    const words = isSymbol[first] ? 1 : (wordsAt(first, readSeries) ?? wordsAt(first, seriesFault) ?? 1);
    items.push(run(first, words));
    first += 2 * words;
  }
  return items;
}
