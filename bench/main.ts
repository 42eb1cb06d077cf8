import { availableParallelism, cpus } from "node:os";
import { Argument, Command, Option } from "commander";
import { placement } from "../src/protocol/settings.ts";
import { book } from "./book.ts";
import { conclusion } from "./conclusion.ts";
import type { DayOptions } from "./day/chain.ts";
import { dayCost } from "./day/cost.ts";
import { day } from "./day/day.ts";
import { dayGrowth } from "./day/growth.ts";
import { dayLateness } from "./day/lateness.ts";
import { lobster } from "./lobster.ts";
import type { Findings } from "./measure.ts";
import { proRata } from "./pro-rata.ts";
import { memory, scale } from "./scale.ts";
import { storage, wakeUp } from "./service/storage.ts";
import { throughput } from "./service/throughput.ts";
import { timing } from "./service/timing.ts";

type Benchmark = (options: DayOptions) => Findings | Promise<Findings>;

const WITH_RATIOS: Record<string, Benchmark> = { book, proRata, throughput };
const DAY: Record<string, Benchmark> = { day, dayLateness, dayCost, dayGrowth };
const ALL: Record<string, Benchmark> = { ...WITH_RATIOS, conclusion, scale, memory, timing, storage, wakeUp, ...DAY };

const program = new Command("npm run bench --")
  .description("Measures Betterfill. Each ratio is of two medians from this run, taken after checking the results.")
  .addArgument(new Argument("[names...]", "the benchmarks to run; by default all").choices(Object.keys(ALL)))
  .option("--quick", "smaller workloads, and by default only book, proRata and throughput")
  .option("--json", "print one JSON object")
  .option("--chain <file>", "for the day's benchmarks: a chain file, in place of a generated chain of 7,686 series")
  .addOption(
    new Option("--placement <name>", "for day, dayLateness and dayCost").choices(placement.options).default("expiry"),
  )
  .option("--lobster <files...>", "instead, replay a LOBSTER message file against its top-of-book file")
  .parse();
const options = program.opts<Omit<DayOptions, "quick"> & { quick?: true; json?: true; lobster?: string[] }>();

function chosen(): [string, Benchmark][] {
  if (options.lobster) {
    const [messages, tops] = options.lobster;
    if (!messages || !tops) return program.error("--lobster takes the message file and then the order book file");
    return [["lobster", () => lobster(messages, tops)]];
  }
  if (program.args.length > 0) return Object.entries(ALL).filter(([name]) => program.args.includes(name));
  return Object.entries(options.quick ? WITH_RATIOS : ALL);
}

function rounded(values: Record<string, number> = {}): Record<string, number> {
  const round = (value: number): number => (value >= 100 ? Math.round(value) : Number(value.toPrecision(3)));
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, round(value)]));
}

function print(values: Record<string, number>, suffix: string): void {
  for (const [name, value] of Object.entries(values)) {
    console.log(`  ${name.padEnd(48)}${value.toLocaleString("en-US").padStart(12)}${suffix}`);
  }
}

const machine = `${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.versions.node}`;
const report = { ratios: {}, figures: {} as Record<string, Findings["figures"]>, machine };
if (!options.json) console.log(machine);
for (const [name, run] of chosen()) {
  const { ratios, figures } = await run({ ...options, quick: options.quick === true });
  Object.assign(report.ratios, rounded(ratios));
  report.figures[name] = rounded(figures);
  if (options.json) continue;
  console.log(`\n${name}`);
  print(rounded(ratios), "×");
  print(rounded(figures), "");
}
if (options.json) console.log(JSON.stringify(report));
