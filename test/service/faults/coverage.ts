import { instrument } from "./platform.ts";

const INSTRUMENTS = ["series", "strategy"];
const ALARMED = [...INSTRUMENTS, "feed"];
const OBJECTS = [...ALARMED, "registry"];
const STREAMS = ["instrument stream", "class stream"];

const each = (whats, wheres) => whats.flatMap((what) => wheres.map((where) => `${what}: ${where}`));

/** What must have happened for a clean result to mean anything. */
const REQUIRED = [
  ...each(["abort", "evict", "outage", "write fails", "commit fails"], OBJECTS),
  ...each(["call is slow", "call is lost", "answer is slow", "answer is lost"], OBJECTS),
  ...each(["alarm is late", "alarm rings twice"], ALARMED),
  ...each(["request is lost", "request comes twice", "reply is lost"], ["http"]),
  ...each(["socket drops", "resumes"], STREAMS),
  "reply is lost: instrument stream",
  ...each(["book trades", "auction trades", "responses filled"], INSTRUMENTS),
  ...each(["auctions ended by timer", "auctions ended by order", "auctions ended by halt"], INSTRUMENTS),
  "retries given the first result",
  "halts",
  "halts that an instrument missed",
  "snapshots",
  "writes with trades",
];

export const missingFrom = (tally) => REQUIRED.filter((what) => !tally.has(what));

/** Counts the trading that a run's faults fell on. */
export function countTrading({ world, records }) {
  for (const { result, command } of world.answers) {
    world.count("answers");
    if (result.repeat) world.count("retries given the first result");
    if (command.phase === "halted") world.count("halts");
  }
  for (const { symbol, events } of records) {
    const { kind } = instrument(symbol);
    world.count("events", events.length);
    for (const { type, auction, reason, buy, sell } of events) {
      if (type === "auctionEnded") world.count(`auctions ended by ${reason}: ${kind}`);
      if (type !== "trade") continue;
      world.count(`${auction ? "auction" : "book"} trades: ${kind}`);
      if ([buy, sell].some(({ id }) => id.startsWith("response"))) world.count(`responses filled: ${kind}`);
    }
  }
}
