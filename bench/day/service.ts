// The day on a fresh service.
import { join } from "node:path";
import type { Client, Stream } from "../../src/client/index.ts";
import { elapsedMs, now } from "../measure.ts";
import { inFolder, withService } from "../service/servers.ts";
import { CLASS } from "./chain.ts";
import { bytesUnder, peakBytes } from "./footprint.ts";
import { Outcome } from "./outcome.ts";
import type { Plan, Played } from "./plan.ts";
import { PATIENCE_MS, post, Venue } from "./venue.ts";

const READERS = 8;

export interface Served extends Played {
  /** Spent waiting for the first auction's deadline, and so in no step. */
  idleMs: number;
  peakBytes: number | undefined;
  diskBytes: number;
}

/** Waits for `count` auctions to end, and gives the earliest deadline. */
async function endings(stream: Stream, count: number): Promise<number> {
  const deadlines: number[] = [];
  for await (const { at } of stream) if (deadlines.push(at) === count) return Math.min(...deadlines);
  throw new Error(`only ${deadlines.length} of ${count} auctions ended`);
}

/** Gives the idle time. Everything from the first deadline on counts as work, although some of it is waiting. */
async function runAuctions(venue: Venue, { auctions }: Plan): Promise<number> {
  const signal = AbortSignal.timeout(PATIENCE_MS);
  const stream = venue.watcher.classStream(CLASS, { types: ["auctionEnded"], signal });
  const respond = async (): Promise<number> => {
    for (const { crosses, responses } of auctions) {
      await post(venue.broker, crosses);
      // One maker after another, because time breaks a tie in a pro-rata share.
      for (const [maker, commands] of responses.entries()) await venue.send(maker, commands);
    }
    return now();
  };
  try {
    await stream.opened;
    const count = auctions.flatMap(({ crosses }) => crosses).length;
    const [responded, deadline] = await Promise.all([respond(), endings(stream, count)]);
    return Math.max(0, deadline - responded);
  } finally {
    stream.close();
  }
}

/** Reads the history of every series, so that a fill where none belongs is found too. */
async function outcomeOf(operator: Client, symbols: string[]): Promise<Outcome> {
  const outcome = new Outcome();
  const queue = symbols.values();
  const read = async (): Promise<void> => {
    for (const symbol of queue) for await (const event of operator.events(symbol)) outcome.add(event);
  };
  await Promise.all(Array.from({ length: READERS }, read));
  return outcome;
}

async function play(venue: Venue, plan: Plan, data: string, pid: number): Promise<Served> {
  const load = await elapsedMs(() => venue.load(plan.load, plan.placement));
  const quote = await elapsedMs(() => venue.quote(plan.quote));
  const requote = await elapsedMs(() => venue.quote(plan.requote));
  const auctionsStart = now();
  const idleMs = await runAuctions(venue, plan);
  const auctions = now() - auctionsStart - idleMs;
  const massCancel = await elapsedMs(() => venue.send(0, [plan.massCancel]));
  const halt = await elapsedMs(() => post(venue.operator, [plan.halt]));
  const reportStart = now();
  const { quality } = await venue.operator.report({ class: CLASS });
  const report = now() - reportStart;
  // Before the histories are read, which is no part of the day.
  const footprint = { peakBytes: peakBytes(pid), diskBytes: bytesUnder(join(data, "objects")) };
  const outcome = await outcomeOf(venue.operator, plan.symbols);
  return { ms: { load, quote, requote, auctions, massCancel, halt, report }, idleMs, ...footprint, outcome, quality };
}

export function serviceDay(plan: Plan): Promise<Served> {
  return inFolder((data) => withService(data, (url, pid) => Venue.at(url, (venue) => play(venue, plan, data, pid))));
}
