import { env } from "cloudflare:workers";
import { FIRMS, Flow, GUARDED, MAKERS } from "./flow.ts";
import { ask, post } from "./http.ts";
import { Operator } from "./operator.ts";
import { abort, evict, ring } from "./platform.ts";
import { randomOf } from "./random.ts";
import { Stream } from "./stream.ts";

const STEPS = 36;
const AT_ONCE = 5;
/** Past a lease and a silent connection; past the alarm of an auction; past the alarm of a class's stream. */
const LEAPS_MS = [31_000, 31_000, 4000, 4000, 4000, 601_000];
const OUTAGES_MS = [100, 100, 40_000];

const TRADING = { orders: 12, quotes: 5, cross: 6, response: 14, amendment: 5, away: 1, massCancel: 1 };
const OPERATING = { halt: 1, missedHalt: 2, settings: 1 };
const TROUBLE = { abort: 5, evict: 5, alarm: 3, leap: 2, outage: 2, resume: 3 };

/** Plays a seed: firms trade, several at a time, while things break. */
export class Run {
  streams = [];
  #world;
  #random;
  #flow;
  #busy = new Set();
  #operator;

  constructor(world) {
    this.#world = world;
    this.#random = randomOf(world.seed, "steps");
    this.#flow = new Flow(world, randomOf(world.seed, "flow"));
    this.#operator = new Operator(world, randomOf(world.seed, "operator"), this.#flow);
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
      const what = weighted({ ...TRADING, ...OPERATING, ...TROUBLE });
      if (what in TRADING) this.#trade(this.#flow[what]());
      else if (what in OPERATING) this.#start(this.#operator[what]());
      else this.#trouble(what, pick(world.objects));
      if (chance(0.4) && world.isHalted) this.#start(this.#operator.reopen());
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

  #trouble(what, object) {
    const world = this.#world;
    const { pick } = this.#random;
    const troubles = {
      abort: () => abort(object),
      // An eviction waits for a running auction, and so for the clock: it must not hold up the steps.
      evict: () => void evict(object),
      alarm: () => this.#ringAlarms(),
      leap: () => {
        world.now += pick(LEAPS_MS);
      },
      outage: () => {
        if (!world.outages.has(object.name)) world.outages.set(object.name, { until: world.now + pick(OUTAGES_MS) });
      },
      resume: () => Promise.all(this.streams.map((stream) => stream.open())),
    };
    this.#start(Promise.resolve(troubles[what]()));
  }

  /** Ends on auctions that have just begun and objects that have just died, which only alarms can put right. */
  async #finish() {
    const world = this.#world;
    this.#start(this.#operator.reopen());
    await Promise.all(this.#busy);
    for (const symbol of world.symbols) this.#trade(this.#flow.cross(symbol));
    await Promise.all(this.#busy);
    await Promise.all(world.objects.filter(() => this.#random.chance(0.6)).map(abort));
    for (const stream of this.streams) if (stream.firm === GUARDED) stream.drop();
    world.isFaulty = false;
    if (world.failure) throw world.failure;
  }
}
