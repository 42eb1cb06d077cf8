// The core's pro-rata beside a plain one that sorts.
import { Core } from "../src/engine/core.ts";
import { coreModule } from "../src/wasm/file.ts";
import { type Effort, type Findings, medians, requireSame, seconds, seeded } from "./measure.ts";

const COUNTS = [10, 100, 1000];
/** Enough different levels that the processor cannot learn their branches. */
const LEVELS = 256;

function plainProRata(sizes: number[], qty: number): number[] {
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const claims = sizes.map((size, time) => {
    const remainder = (size * qty) % total;
    const group = remainder === 0 ? 0 : remainder * 2 >= total ? 2 : 1;
    return { size, time, group, share: (size * qty - remainder) / total };
  });
  const leftovers = qty - claims.reduce((sum, claim) => sum + claim.share, 0);
  const ranked = claims.toSorted((a, b) => b.group - a.group || b.size - a.size || a.time - b.time);
  for (const claim of ranked.slice(0, leftovers)) claim.share++;
  return claims.map((claim) => claim.share);
}

async function compare(count: number, repeats: number): Promise<{ core: number; plain: number }> {
  const random = seeded(count);
  const levels = Array.from({ length: LEVELS }, () => {
    const sizes = Array.from({ length: count }, () => 1 + random(100));
    return { sizes, words: Int32Array.from(sizes), qty: 1 + random(sizes.reduce((sum, size) => sum + size) - 1) };
  });
  const core = new Core(coreModule());
  const input = core.wasm.reserveSizes(count) >>> 2;
  const divide = (words: Int32Array, qty: number): number => {
    core.words.set(words, input);
    return core.wasm.divideProRata(qty) >>> 2;
  };
  for (const { sizes, words, qty } of levels) {
    const at = divide(words, qty);
    requireSame("the shares", [...core.words.subarray(at, at + count)], plainProRata(sizes, qty));
  }
  const each = (times: number, work: (level: (typeof levels)[number]) => unknown): number =>
    seconds(() => {
      for (let i = 0; i < times; i++) for (const level of levels) work(level);
    }) /
    (times * LEVELS);
  return medians(5, {
    core: () => each(repeats * 10, ({ words, qty }) => divide(words, qty)),
    plain: () => each(repeats, ({ sizes, qty }) => plainProRata(sizes, qty)),
  });
}

export async function proRata({ quick }: Effort): Promise<Findings> {
  const figures: Findings["figures"] = {};
  let product = 1;
  for (const count of COUNTS) {
    const time = await compare(count, ((quick ? 1 : 5) * 1000) / count);
    product *= time.plain / time.core;
    figures[`core among ${count}, ns`] = time.core * 1e9;
    figures[`plain among ${count}, ns`] = time.plain * 1e9;
  }
  return { ratios: { proRata: product ** (1 / COUNTS.length) }, figures };
}
