import { deepStrictEqual } from "node:assert";

/** What a benchmark found. */
export interface Findings {
  ratios?: Record<string, number>;
  /** By a name that includes the unit. */
  figures: Record<string, number>;
}

export interface Effort {
  /** Smaller workloads and fewer rounds. */
  quick: boolean;
}

export function percentile(values: readonly number[], percent: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.min(Math.floor((sorted.length * percent) / 100), sorted.length - 1)] ?? Number.NaN;
}

export function median(values: readonly number[]): number {
  return percentile(values, 50);
}

export function seconds(work: () => void): number {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

export async function elapsedMs(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The service's clock, with fractions of a millisecond. */
export function now(): number {
  return performance.timeOrigin + performance.now();
}

/** Takes each measurement in turn, `rounds` times over, so that a drift of the machine touches all alike. */
export async function medians<Name extends string>(
  rounds: number,
  measurements: Record<Name, () => number | Promise<number>>,
): Promise<Record<Name, number>> {
  const samples = (Object.keys(measurements) as Name[]).map((name) => ({ name, values: [] as number[] }));
  for (let round = 0; round < rounds; round++) {
    for (const { name, values } of samples) values.push(await measurements[name]());
  }
  return Object.fromEntries(samples.map(({ name, values }) => [name, median(values)])) as Record<Name, number>;
}

export function requireSame(what: string, actual: unknown, expected: unknown): void {
  deepStrictEqual(actual, expected, `${what} differ, so there is nothing to compare`);
}

/** Whole numbers below `bound`, from a seed (xorshift). */
export function seeded(seed: number): (bound: number) => number {
  let state = seed;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % bound;
  };
}
