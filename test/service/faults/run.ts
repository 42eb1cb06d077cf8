import { env } from "cloudflare:workers";
import { FIRMS, Flow, GUARDED, MAKERS } from "./flow.ts";
import { ask, post } from "./http.ts";
import { abort, evict, instrument, ring } from "./platform.ts";
import { randomOf } from "./random.ts";
import { Stream } from "./stream.ts";

const STEPS = 36;
const AT_ONCE = 5;
/** Past a lease and a silent connection; past the alarm of an auction; past the alarm of a class's stream. */
const LEAPS_MS = [31_000, 31_000, 4000, 4000, 4000, 601_000];

const TRADING = { orders: 12, quotes: 5, cross: 6, response: 14, amendment: 5, away: 1, massCancel: 1 };
const TROUBLE = { abort: 5, evict: 5, alarm: 3, leap: 2, outage: 1, halt: 1, missedHalt: 1, settings: 1, resume: 3 };

/** Plays a seed: firms trade, several at a time, while things break. */
export class Run {
  streams = [];
  #world;
  #random;
  #flow;
  #busy = new Set();
  /** The operator waits for the answer to one change before it sends the next. */
  #operator = Promise.resolve();
  #isReopening = false;
  #smallOrderQty = 5;

  constructor(world) {
    this.#world = world;
    this.#random = randomOf(world.seed, "steps");
    this.#flow = new Flow(world, randomOf(world.seed, "flow"));
  }

  async play() {
    const world = this.#world;
    const { between, chance, weighted, pick } = this.#random;
    await this.#setUp();
    world.isFaulty = true;
    const followFrom = chance(0.7) ? 0 : between(1, STEPS / 3);
    // A flood costs as much as several seeds, so they come ever more rarely.
    const floods = Number.isInteger(Math.sqrt(world.seed));
    for (let step = 0; step < STEPS && !world.failure; step++) {
      if (step === followFrom) this.#follow();
      if (step === STEPS / 2 && floods) this.#trade(this.#flow.flood());
      world.now += between(0, 14);
      const what = weighted({ ...TRADING, ...TROUBLE });
      if (what in TRADING) this.#trade(this.#flow[what]());
      else this.#trouble(what, pick(world.objects));
      if (chance(0.25) && world.isHalted) this.#reopen();
      while (this.#busy.size >= AT_ONCE) await Promise.race(this.#busy);
    }
    await this.#finish();
  }

  /** Lets time pass with alarms and no requests. */
  async wait() {
    const world = this.#world;
    for (const ms of [4000, 601_000]) {
      world.now += ms;
      await this.#ringAlarms();
    }
  }

  #ringAlarms() {
    const world = this.#world;
    const times = this.#random.pick([1, 2]);
    const reachable = world.objects.filter(({ kind, name }) => kind !== "registry" && !world.isCutOff(kind, name));
    return Promise.all(reachable.map((object) => ring(object, times)));
  }

  async #setUp() {
    const world = this.#world;
    const { pick } = this.#random;
    const operator = env.BETTERFILL_OPERATOR_KEY;
    world.keys.operator = operator;
    await ask(operator, "commands", [this.#flow.settings(), { type: "list", symbols: world.series }]);
    for (const firm of FIRMS) world.keys[firm] = (await ask(operator, "keys", { firm })).key;
    for (const symbol of world.symbols) {
      const cancelOnDisconnect = world.series.includes(symbol);
      this.streams.push(new Stream(world, GUARDED, { symbol, after: 0, cancelOnDisconnect }));
      this.streams.push(new Stream(world, pick([...FIRMS.slice(1), "operator"]), { symbol, after: 0 }));
    }
    for (const firm of MAKERS) this.#trade(this.#flow.quotes(firm, world.series));
  }

  #follow() {
    const { pick, chance } = this.#random;
    const streams = [
      new Stream(this.#world, "operator", { notices: true }),
      new Stream(this.#world, pick(FIRMS), { notices: chance(0.5) }),
    ];
    this.streams.push(...streams);
    for (const stream of streams) this.#start(stream.open());
  }

  #start(work) {
    const world = this.#world;
    const task = work.catch((error) => world.fail(error)).finally(() => this.#busy.delete(task));
    this.#busy.add(task);
  }

  #trade([firm, commands]) {
    const prefersStream = this.#random.chance(0.7) || firm === GUARDED;
    const streamFor = ({ symbol }) =>
      prefersStream && symbol && this.streams.find((each) => each.firm === firm && each.symbol === symbol);
    for (const [stream, own] of Map.groupBy(commands, (command) => streamFor(command) || undefined)) {
      this.#start(stream ? stream.send(own) : post(this.#world, firm, own));
    }
  }

  #change(command) {
    const world = this.#world;
    this.#operator = this.#operator.then(async () => {
      await post(world, "operator", [command]);
      if (command.phase === "halted") world.isHalted = true;
    });
    this.#start(this.#operator);
  }

  /** First wakes every instrument, so that one that has missed the halt has its chance to trade. */
  #reopen() {
    const world = this.#world;
    if (this.#isReopening) return;
    this.#isReopening = true;
    const read = (symbol) => world.persist("a read", () => ask(world.keys.operator, `instruments/${symbol}/book`));
    this.#operator = this.#operator.then(async () => {
      await Promise.all(world.symbols.map(read));
      world.isHalted = false;
      this.#isReopening = false;
    });
    this.#change({ type: "phase", class: world.name, phase: "regular" });
  }

  #cutOff(object, ms) {
    this.#world.outages.set(object.name, this.#world.now + ms);
    if (this.#random.chance(0.8)) this.#start(abort(object));
  }

  #trouble(what, object) {
    const world = this.#world;
    const { pick, chance } = this.#random;
    const { name } = world;
    const troubles = {
      abort: () => this.#start(abort(object)),
      // An eviction waits for a running auction, and so for the clock: it must not hold up the steps.
      evict: () => void evict(object),
      alarm: () => this.#start(this.#ringAlarms()),
      leap: () => (world.now += pick(LEAPS_MS)),
      outage: () => this.#cutOff(object, pick([100, 100, 60_000])),
      // The hardest halt to keep is one that an instrument misses while it has an auction to end.
      missedHalt: () => {
        const [{ symbol } = {}] = world.running().slice(-1);
        if (!symbol) return;
        this.#cutOff(instrument(symbol), 60_000);
        world.now += pick([0, 300, 4000]);
        if (chance(0.5)) troubles.settings();
        troubles.halt();
      },
      halt: () => this.#change({ type: "phase", class: name, phase: "halted" }),
      settings: () => this.#change({ type: "class", name, smallOrderQty: ++this.#smallOrderQty }),
      resume: () => this.#start(Promise.all(this.streams.map((stream) => stream.open()))),
    };
    troubles[what]();
  }

  /** Ends on auctions that have just begun and objects that have just died, which only alarms can put right. */
  async #finish() {
    const world = this.#world;
    await Promise.all(this.#busy);
    for (const symbol of world.symbols) this.#trade(this.#flow.cross(symbol));
    await Promise.all(this.#busy);
    await Promise.all(world.objects.filter(() => this.#random.chance(0.6)).map(abort));
    for (const stream of this.streams) if (stream.firm === GUARDED) stream.drop();
    world.isFaulty = false;
    if (world.failure) throw world.failure;
  }
}
