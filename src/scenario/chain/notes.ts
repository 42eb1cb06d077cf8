import type { Row } from "./sheet.ts";

/** A sentence about some number of rows, series or cells. `some("row")` gives "1 row" or "12 rows". */
export type Tally = (some: (noun: string) => string) => string;

/** What was left out of one file, or read in a way that its owner may not expect. */
export class Notes {
  readonly #sentences = new Set<string>();
  readonly #tallies = new Map<Tally, { count: number; first: string }>();

  say(sentence: string): void {
    this.#sentences.add(sentence);
  }

  count(tally: Tally, { line, path }: Pick<Row, "line" | "path">): void {
    const counted = this.#tallies.get(tally);
    if (counted) counted.count++;
    else this.#tallies.set(tally, { count: 1, first: path ?? `line ${line}` });
  }

  all(): string[] {
    const tallied = [...this.#tallies].map(([tally, { count, first }]) => {
      const some = (noun: string): string =>
        `${count.toLocaleString("en-US")} ${noun}${count === 1 || noun.endsWith("s") ? "" : "s"}`;
      return `${tally(some)} (${count === 1 ? "" : "first at "}${first}).`;
    });
    return [...this.#sentences, ...tallied];
  }
}
