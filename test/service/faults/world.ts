import { eventsOf } from "../../../src/journal/entry.ts";
import { segmentsIn } from "../../../src/objects/storage/segment.ts";
import { instrument } from "./platform.ts";
import { randomOf } from "./random.ts";

/** The chance of each fault at each opportunity, before a seed scales it. */
const RATES = {
  "write fails": 0.02,
  "commit fails": 0.01,
  "call is slow": 0.04,
  "call is lost": 0.02,
  "answer is slow": 0.04,
  "answer is lost": 0.02,
  "request is lost": 0.03,
  "reply is lost": 0.06,
  "request comes twice": 0.04,
  "socket drops": 0.01,
};

const START = Date.UTC(2100, 0, 1);
const DAY_MS = 86_400_000;
let runs = 0;

/** One run: a class, its clock, its faults, and what its firms have been told. */
export class World {
  /** Moves only when the run moves it, so a busy machine changes no auction's length. */
  now = START + DAY_MS * runs++;
  isFaulty = false;
  /** Each command that was answered: `{firm, command, result, events?, sentAt, answeredAt}`. */
  answers = [];
  /** From the answer to a class-wide halt until the reopening is sent. */
  isHalted = false;
  /** Journal rows with trades that were written in that time. */
  tradedWhileHalted = [];
  /** Objects that cannot be reached, by name: `until` when, and perhaps `only` by some methods. */
  outages = new Map();
  /** Why the run cannot go on, once it cannot. */
  failure;
  /** The service's log. */
  log = [];
  keys = {};
  #notices = [];
  #rates;
  #tally;

  constructor(seed, tally) {
    this.seed = seed;
    this.luck = randomOf(seed, "faults");
    this.#tally = tally;
    // Some seeds have none of a fault and others a great deal, since a steady mix hides what needs a quiet spell.
    this.#rates = new Map(Object.entries(RATES).map(([fault, rate]) => [fault, rate * this.luck.pick([0, 1, 1, 3])]));
    this.name = `F${seed.toString(36).toUpperCase()}`;
    this.series = [50, 55].map((strike) => `${this.name}270115C000${strike}000`);
    this.symbols = [...this.series, `B1.${this.series[0]}_S1.${this.series[1]}`];
    this.feed = { kind: "feed", name: this.name };
    this.objects = [...this.symbols.map(instrument), this.feed, { kind: "registry", name: "registry" }];
  }

  count(what, times = 1) {
    this.#tally.set(what, (this.#tally.get(what) ?? 0) + times);
  }

  fail(error) {
    this.failure ??= error;
  }

  /** Whether a fault happens now. The caller must then make it happen. */
  strikes(fault, where) {
    if (!this.isFaulty || !this.luck.chance(this.#rates.get(fault))) return false;
    this.count(`${fault}: ${where}`);
    return true;
  }

  isCutOff(kind, name, method?) {
    const { until = 0, only = [method] } = this.outages.get(name) ?? {};
    if (!this.isFaulty || until <= this.now || !only.includes(method)) return false;
    this.count(`outage: ${kind}`);
    return true;
  }

  hear(events) {
    this.#notices.push(...events.filter(({ type }) => type === "auctionStarted"));
  }

  /** The auctions that firms have heard of and whose time is not up. */
  running() {
    return this.#notices.filter(({ endsAt }) => endsAt > this.now);
  }

  /** A trade's own time can lie before a halt that it was decided after, so the write is what shows it. */
  wrote(query, values) {
    if (query.startsWith("INSERT INTO snapshot")) this.count("snapshots");
    if (!query.startsWith("INSERT INTO log ") || !ArrayBuffer.isView(values.at(-1))) return;
    const events = [...segmentsIn(values.at(-1))].flatMap(({ entries }) => eventsOf(entries));
    const trades = events.filter(({ type }) => type === "trade");
    if (trades.length > 0) this.count("writes with trades");
    if (this.isHalted) this.tradedWhileHalted.push(...trades);
  }

  /** Tries until there is an answer. Each try takes some of the run's time, so that outages end. */
  async persist(what, attempt) {
    for (let tries = 0; tries < 200 && !this.failure; tries++) {
      const triedAt = this.now;
      const answer = await attempt();
      if (answer) return answer;
      // Quick failures must not race the clock, or a lease would run out before its grant arrived.
      await scheduler.wait(20 * tries);
      this.now = Math.max(this.now, triedAt + Math.min(4 ** tries, 12_000));
    }
    throw this.failure ?? new Error(`no answer to ${what}`);
  }
}
