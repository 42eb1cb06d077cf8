import { reset } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { CHECKS } from "./checks.ts";
import { countTrading, missingFrom } from "./coverage.ts";
import { gather } from "./evidence.ts";
import { enter, install } from "./platform.ts";
import { Run } from "./run.ts";
import { World } from "./world.ts";

const DEFAULT_SEEDS = "12";
const SPARE_SEEDS = 100;

/** FAULT_SEEDS is how many seeds to run, such as `1000`, or which, such as `417-420`. */
function seedsOf(setting) {
  const [, first = 1, last] = /^(?:(\d+)-)?(\d+)$/.exec(setting) ?? [];
  if (!(Number(last) >= Number(first))) throw new Error(`FAULT_SEEDS must be like 1000 or 417-420, not ${setting}`);
  return Array.from({ length: last - first + 1 }, (_, i) => Number(first) + i);
}

const seeds = seedsOf(env.FAULT_SEEDS || DEFAULT_SEEDS);
const tally = new Map();
let world: World;

beforeAll(() => {
  for (const level of ["log", "error"]) vi.spyOn(console, level).mockImplementation((line) => world.log.push(line));
  return install();
});

afterAll(() => {
  const lines = [...tally].map(([what, count]) => `${what}: ${count}`);
  if (env.FAULT_SEEDS) console.info(lines.sort().join("\n"));
});

async function simulate(seed) {
  world = new World(seed, tally);
  const run = new Run(world);
  enter(world);
  try {
    const unprompted = await run.play();
    const evidence = await gather(world, run.streams, unprompted);
    countTrading(evidence);
    const broken = [];
    for (const check of CHECKS) {
      try {
        check(evidence);
      } catch (error) {
        broken.push(
          Object.assign(error, { message: `seed ${seed} (${world.placement}), ${check.name}: ${error.message}` }),
        );
      }
    }
    if (broken.length > 0) throw new AggregateError(broken);
  } finally {
    for (const stream of run.streams) stream.drop();
    vi.clearAllMocks();
    await reset();
  }
}

test.for(seeds)("seed %i loses nothing, repeats nothing and keeps its halts", simulate);

test.runIf(seeds[0] === 1)(
  "every kind of fault has happened, to every kind of object and under every placement",
  async () => {
    // The runtime decides the order of concurrent work, so a short run can miss a rare kind by chance.
    for (let spare = 1; spare <= SPARE_SEEDS && missingFrom(tally).length > 0; spare++)
      await simulate(seeds.length + spare);
    expect(missingFrom(tally)).toEqual([]);
  },
  SPARE_SEEDS * 5000,
);
