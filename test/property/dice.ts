/** Choices drawn from fast-check's seeded source. */
export class Dice {
  #source;

  constructor(source: { nextInt(min: number, max: number): number }) {
    this.#source = source;
  }

  int(min: number, max: number) {
    return this.#source.nextInt(min, max);
  }

  chance(percent: number) {
    return this.int(0, 99) < percent;
  }

  /** `value` in `percent` of draws, and otherwise nothing. */
  maybe<T>(percent: number, value: T) {
    return this.chance(percent) ? value : undefined;
  }

  pick<T>(values: readonly T[]): T | undefined {
    return values.length === 0 ? undefined : values[this.int(0, values.length - 1)];
  }

  weighted(weights: Record<string, number>) {
    return this.pick(Object.entries(weights).flatMap(([name, weight]) => Array(weight).fill(name)));
  }

  /** Some of `values`, in any order. */
  some<T>(values: readonly T[]) {
    const ranked = values.filter(() => this.chance(55)).map((value) => ({ value, rank: this.int(0, 999) }));
    return ranked.sort((a, b) => a.rank - b.rank).map(({ value }) => value);
  }
}
