// How the core's cost and memory change with the shape of the book.
import { BareCore } from "./bare-core.ts";
import { Flow, type Shape, USUAL } from "./flow.ts";
import { type Effort, type Findings, medians, seconds } from "./measure.ts";

const SHAPES: Record<string, Shape> = {
  "4,000 resting": USUAL,
  "40,000 resting": { ...USUAL, resting: 40_000 },
  "400,000 resting": { ...USUAL, resting: 400_000 },
  "40,000 in one queue a side": { ...USUAL, resting: 40_000, levels: 1 },
  "swinging prices": { resting: 4000, levels: 20_000, spacing: 97, swing: 2000 },
};

export async function scale({ quick }: Effort): Promise<Findings> {
  const count = quick ? 200_000 : 1_000_000;
  const runs = Object.entries(SHAPES).map(([name, shape]) => {
    const flow = new Flow(shape);
    const [opening, records] = [flow.opening(), flow.next(count)];
    const run = (): number => {
      const bare = new BareCore();
      const handle = bare.newSeries();
      bare.run(handle, opening);
      return (seconds(() => bare.run(handle, records)) / count) * 1e9;
    };
    return [`${name}, ns a command`, run] as const;
  });
  return { figures: await medians(quick ? 3 : 7, Object.fromEntries(runs)) };
}

export function memory({ quick }: Effort): Findings {
  const idle = new BareCore();
  idle.newSeries();

  const full = new BareCore();
  const orders = 400_000;
  full.run(full.newSeries(), new Flow({ ...USUAL, resting: orders }).opening());

  const steady = new BareCore();
  const handle = steady.newSeries();
  const flow = new Flow();
  const millions = quick ? 2 : 10;
  const figures: Findings["figures"] = {
    "an idle series, KiB": idle.bytes / 1024,
    "a resting order, bytes": (full.bytes - idle.bytes) / orders,
  };
  steady.run(handle, flow.opening());
  for (let million = 1; million <= millions; million++) {
    steady.run(handle, flow.next(1_000_000));
    if (million === 1 || million === millions) figures[`after ${million} million commands, KiB`] = steady.bytes / 1024;
  }
  return { figures };
}
