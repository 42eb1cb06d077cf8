// A day in a whole class, on the service and in the library.
import { type Findings, median, requireSame } from "../measure.ts";
import { chainOf, type DayOptions } from "./chain.ts";
import { libraryDay } from "./library.ts";
import { type Played, planOf, STEPS, type Step } from "./plan.ts";
import { type Served, serviceDay } from "./service.ts";

const MEGABYTE = 1_000_000;

function msOf(rounds: Played[], steps: readonly Step[]): number {
  return median(rounds.map(({ ms }) => steps.reduce((sum, step) => sum + ms[step], 0)));
}

export async function day({ chain, placement, quick }: DayOptions): Promise<Findings> {
  const plan = planOf(await chainOf(chain), placement);
  const library: Played[] = [];
  const service: Served[] = [];
  for (let round = 0; round < (quick || placement === "series" ? 1 : 3); round++) {
    const expected = libraryDay(plan);
    const actual = await serviceDay(plan);
    requireSame("the service's fills, cancels and halts and the library's", actual.outcome, expected.outcome);
    requireSame("the service's report and the library's", actual.quality, expected.quality);
    library.push(expected);
    service.push(actual);
  }
  const ratio = (steps: readonly Step[]): number => msOf(service, steps) / msOf(library, steps);
  const times = (name: string, steps: readonly Step[]): [string, number][] => [
    [`${name}, service, ms`, msOf(service, steps)],
    [`${name}, library, ms`, msOf(library, steps)],
  ];
  const peaks = service.flatMap(({ peakBytes }) => peakBytes ?? []);
  return {
    ratios: {
      day: ratio(STEPS),
      cancelAndHalt: ratio(["massCancel", "halt"]),
      reportToRequote: msOf(service, ["report"]) / msOf(service, ["requote"]),
    },
    figures: {
      series: plan.symbols.length,
      auctions: plan.auctions.flatMap(({ crosses }) => crosses).length,
      "fills compared": [...(library[0]?.outcome.fills.values() ?? [])].flat().length,
      ...Object.fromEntries([...STEPS.flatMap((step) => times(step, [step])), ...times("whole day", STEPS)]),
      "idle until the auctions' deadline, ms": median(service.map(({ idleMs }) => idleMs)),
      ...(peaks.length > 0 && { "workerd's peak memory, MB": median(peaks) / MEGABYTE }),
      "on disk, MB": median(service.map(({ diskBytes }) => diskBytes)) / MEGABYTE,
    },
  };
}
