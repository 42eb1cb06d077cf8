/** What is left of a word when letter case and separators do not count: `Market Maker` is `marketMaker`. */
export function folded(word: string): string {
  return word.toLowerCase().replace(/[\s_-]+/g, "");
}

/** A function that gives a keyword in its own spelling, and `undefined` for any other value. */
export function keywordReader<Word extends string>(words: readonly Word[]): (value: unknown) => Word | undefined {
  const known = new Map<unknown, Word>(words.flatMap((word) => [[folded(word), word] as const, [word, word] as const]));
  return (value) => known.get(value) ?? (typeof value === "string" ? known.get(folded(value)) : undefined);
}
