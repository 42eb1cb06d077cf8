import { eventsOf } from "../../../src/journal/entry.ts";
import { segmentsIn } from "../../../src/objects/storage/segment.ts";
import { CONNECTED } from "./flow.ts";
import { Listings, PLACEMENTS } from "./listings.ts";
import { gateway, host } from "./platform.ts";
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
/** These are seldom called and seldom write, so each chance must count for more. */
const SELDOM = { gateway: 5, notifier: 5 };

const START = Date.UTC(2100, 0, 1);
const DAY_MS = 86_400_000;
let runs = 0;

/** One run: a class, its clock, its faults, and what its firms have been told. */
export class World {
  /** Moves only when the run moves it, so a busy machine changes no auction's length. */
  now = START + DAY_MS * runs++;
  isFaulty = false;
  /** Outages go on, and no other fault strikes. */
  isCalm = false;
  /** Each command or quote that was answered: `{firm, command, result, events?, reply, sentAt, answeredAt}`. */
  answers = [];
  /** Quotes whose sender never had an answer, and did not ask again. */
  abandoned = [];
  /** While it is set, requests for a lease are held up on their way. It counts them. */
  heldLeases;
  /** From the answer to a class-wide halt until the reopening is sent. */
  isHalted = false;
  /** Journal rows with trades that were written in that time. */
  tradedWhileHalted = [];
  /** The quotes of connections that are known to have ended, and those among them that were still found on a book. */
  disconnected = new Set();
  outlivedConnection = [];
  /** The firms that have asked for their orders to be cancelled. */
  massCancelling = new Set();
  /** For each instrument, the objects that have written its journal. */
  writers = new Map();
  /** For each instrument, the `smallOrderQty` that it was listed with. */
  listedWith = new Map();
  /** Hosts that were to be woken, if a fault had not kept the notifier from hearing of it. */
  untold = new Set();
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
    this.placement = PLACEMENTS[seed % PLACEMENTS.length];
    this.listings = new Listings(this.name, this.placement, randomOf(seed, "placement"));
    this.feed = { kind: "feed", name: this.name };
    this.notifier = { kind: "notifier", name: this.name };
    this.registry = { kind: "registry", name: "registry" };
    this.gateways = CONNECTED.map((firm) => gateway(this.name, firm));
    this.others = [this.feed, this.notifier, this.registry];
  }

  get hosts() {
    const { listings } = this;
    return [...new Set(listings.symbols.map((symbol) => listings.hostOf(symbol)))].map(host);
  }

  get objects() {
    return [...this.hosts, ...this.gateways, ...this.others];
  }

  /** What an instrument is, and whether it has a host to itself. */
  kindOf(symbol) {
    return `${this.listings.hostOf(symbol) === symbol ? "" : "shared "}${host(symbol).kind}`;
  }

  count(what, times = 1) {
    this.#tally.set(what, (this.#tally.get(what) ?? 0) + times);
  }

  fail(error) {
    this.failure ??= error;
  }

  /** Whether a fault happens now. The caller must then make it happen. */
  strikes(fault, where) {
    const rate = this.#rates.get(fault) * (SELDOM[where] ?? 1);
    if (!this.isFaulty || this.isCalm || !this.luck.chance(rate)) return false;
    this.count(`${fault}: ${where}`);
    return true;
  }

  isCutOff(kind, name, method?) {
    const { until = 0, only = [method] } = this.outages.get(name) ?? {};
    if (!this.isFaulty || until <= this.now || !only.includes(method)) return false;
    this.count(`outage: ${kind}`);
    return true;
  }

  /** It polls, because a promise cannot be shared between objects. */
  async leaseArrives() {
    if (this.heldLeases !== undefined) this.heldLeases++;
    while (this.heldLeases !== undefined) await scheduler.wait(20);
  }

  hear(events) {
    this.#notices.push(...events.filter(({ type }) => type === "auctionStarted"));
  }

  /** The auctions that firms have heard of and whose time is not up. */
  running() {
    return this.#notices.filter(({ endsAt }) => endsAt > this.now);
  }

  /** A trade's own time can lie before a halt that it was decided after, so the write is what shows it. */
  wrote(name, query, values) {
    if (query.startsWith("INSERT INTO snapshot")) this.count("snapshots");
    if (!query.startsWith("INSERT INTO log ") || !ArrayBuffer.isView(values.at(-1))) return;
    const segments = [...segmentsIn(values.at(-1))];
    if (segments.length > 1) this.count("rows of several instruments");
    for (const { symbol, entries } of segments) {
      this.writers.set(symbol, (this.writers.get(symbol) ?? new Set()).add(name));
      const trades = eventsOf(entries).filter(({ type }) => type === "trade");
      if (trades.length > 0) this.count("writes with trades");
      if (this.isHalted) this.tradedWhileHalted.push(...trades);
      const replaced = eventsOf(entries.filter(({ command }) => command?.type === "quote"));
      const found = [...trades.flatMap(({ buy, sell }) => [buy, sell]), ...replaced];
      this.outlivedConnection.push(...found.filter(({ id }) => this.disconnected.has(id)));
    }
  }

  /** Tries until there is an answer. Each try takes some of the run's time, so that outages end. */
  async persist(what, attempt, most = 200) {
    for (let tries = 0; tries < most && !this.failure; tries++) {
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
