import { PLACEMENTS } from "./listings.ts";

const INSTRUMENTS = ["series", "strategy", "shared series", "shared strategy"];
const ALARMED = ["series", "strategy", "expiry host", "class host", "feed", "gateway", "notifier"];
const OBJECTS = [...ALARMED, "registry"];
const SENDERS = ["instrument stream", "class connection"];
const STREAMS = [...SENDERS, "class stream"];

const each = (whats, wheres) => whats.flatMap((what) => wheres.map((where) => `${what}: ${where}`));

/** What must have happened for a clean result to mean anything. */
const REQUIRED = [
  ...each(["abort", "evict", "outage", "write fails", "commit fails"], OBJECTS),
  ...each(["call is slow", "call is lost", "answer is slow"], OBJECTS),
  // A gateway's only answer is a socket, whose loss is a dropped socket.
  ...each(
    ["answer is lost"],
    OBJECTS.filter((kind) => kind !== "gateway"),
  ),
  ...each(["alarm is late", "alarm rings twice"], ALARMED),
  ...each(["request is lost", "request comes twice", "reply is lost"], ["http"]),
  ...each(["socket drops", "resumes"], STREAMS),
  ...each(["reply is lost", "quotes lapse"], SENDERS),
  ...each(["results alone"], ["http", "class connection"]),
  ...each(["cancels without the registry"], ["http", ...SENDERS, ...INSTRUMENTS]),
  ...each(["mass cancels without the registry"], INSTRUMENTS),
  ...["closed", "aborted", "silent", "aborted in mid-frame"].map((how) => `last class connection is ${how}`),
  ...each(["runs", "halts that a host missed"], PLACEMENTS),
  ...each(["bulk quotes over several hosts"], ["series", "expiry", "mixed"]),
  "bulk quotes answered in part",
  "placement changes in mid-run",
  "strategies with a leg in a shared host and a leg elsewhere",
  "rows of several instruments",
  ...each(["book trades", "auction trades", "responses filled"], INSTRUMENTS),
  ...each(["auctions ended by timer", "auctions ended by order", "auctions ended by halt"], INSTRUMENTS),
  "retries given the first result",
  "halts",
  "snapshots",
  "writes with trades",
];

export const missingFrom = (tally) => REQUIRED.filter((what) => !tally.has(what));

/** Counts the trading that a run's faults fell on. */
export function countTrading({ world, records }) {
  const { listings } = world;
  world.count(`runs: ${world.placement}`);
  for (const strategy of listings.strategies.filter((symbol) => world.kindOf(symbol) === "strategy")) {
    if (listings.series.some((leg) => strategy.includes(leg) && world.kindOf(leg) === "shared series"))
      world.count("strategies with a leg in a shared host and a leg elsewhere");
  }
  for (const { result, command } of world.answers) {
    world.count("answers");
    if (result.repeat) world.count("retries given the first result");
    if (command.phase === "halted") world.count("halts");
  }
  for (const { symbol, events } of records) {
    const kind = world.kindOf(symbol);
    world.count("events", events.length);
    for (const { type, auction, reason, buy, sell } of events) {
      if (type === "auctionEnded") world.count(`auctions ended by ${reason}: ${kind}`);
      if (type !== "trade") continue;
      world.count(`${auction ? "auction" : "book"} trades: ${kind}`);
      if ([buy, sell].some(({ id }) => id.startsWith("response"))) world.count(`responses filled: ${kind}`);
    }
  }
}
