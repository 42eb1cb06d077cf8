// What it costs the core to conclude an auction: the walk, the trades, and cancelling what is left.
import { Flag, NO_PRICE, Op, Out } from "../assembly/abi.ts";
import { CENT } from "../src/protocol/price.ts";
import { BareCore, recordsOf } from "./bare-core.ts";
import { type Effort, type Findings, medians, requireSame, seconds, seeded } from "./measure.ts";

const STOP = 110 * CENT;
const PERIOD_MS = 100;
const NOTHING = new Int32Array(0);

async function conclude(responses: number, rounds: number): Promise<number> {
  const bare = new BareCore();
  const random = seeded(responses);
  const series = Array.from({ length: Math.ceil(2000 / responses) }, () => bare.newSeries({}));
  // The order is as large as the responses, so that the walk reaches each of their five prices.
  const qty = 50 * responses;
  let key = 0;
  let auction = 0;
  const start = (): void => {
    auction++;
    for (const handle of series) {
      const cross = [Op.cross | Flag.customer, ++key, 1, STOP, qty, NO_PRICE, NO_PRICE, 1];
      const contra = [Op.contra, ++key, 0, 0, qty];
      const bids = Array.from({ length: responses }, (_, i) => {
        return [Op.response | Flag.sell, ++key, 2 + i, STOP - random(5) * CENT, 1 + random(100), 0, 0, auction];
      });
      bare.run(handle, recordsOf([cross, contra, ...bids]), auction * PERIOD_MS, () => {});
    }
  };
  const due = (): number => (auction + 1) * PERIOD_MS;

  start();
  let filled = 0;
  for (const handle of series) {
    bare.run(handle, NOTHING, due(), (type, at) => {
      if (type === Out.trade) filled += bare.core.words[at + 4] as number;
    });
  }
  requireSame("the contracts filled and ordered", filled, qty * series.length);
  const { time } = await medians(rounds, {
    time() {
      start();
      return seconds(() => {
        for (const handle of series) bare.core.wasm.execute(handle, 0, due());
      });
    },
  });
  return time / series.length;
}

export async function conclusion({ quick }: Effort): Promise<Findings> {
  const figures: Findings["figures"] = {};
  for (const count of [10, 100, 1000])
    figures[`${count} responses, µs`] = (await conclude(count, quick ? 100 : 500)) * 1e6;
  return { figures };
}
