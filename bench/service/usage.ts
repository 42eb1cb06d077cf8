// Reads the counts of counting-worker.js.
import { setTimeout as sleep } from "node:timers/promises";

/** Long enough for a backstop alarm to ring, so that what it uses is counted. */
const SETTLE_MS = 3500;

export interface Usage {
  rows: number;
  objectRequests: number;
  workerRequests: number;
  journalBytes: number;
}

/** What `work` uses, for each of the `count` things that it does. */
export async function usageOf(url: string, count: number, work: () => Promise<unknown>): Promise<Usage> {
  const read = async (): Promise<Usage> => (await fetch(`${url}/usage`)).json();
  const before = await read();
  await work();
  await sleep(SETTLE_MS);
  const after = await read();
  const each = (item: keyof Usage): number => (after[item] - before[item]) / count;
  return {
    rows: each("rows"),
    objectRequests: each("objectRequests"),
    workerRequests: each("workerRequests"),
    journalBytes: each("journalBytes"),
  };
}
