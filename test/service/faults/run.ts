import { env } from "cloudflare:workers";
import { Ending } from "./ending.ts";
import { Firms } from "./firms.ts";
import { FIRMS, Flow, MAKERS } from "./flow.ts";
import { ask, post } from "./http.ts";
import { Operator } from "./operator.ts";
import { abort, evict, ringAll } from "./platform.ts";
import { randomOf } from "./random.ts";
import { cancelWithoutRegistry } from "./registry-outage.ts";

const STEPS = 36;
const AT_ONCE = 5;
/** A flood costs as much as several seeds. The number is odd, so that floods come under every placement. */
const FLOOD_EVERY = 25;
/** Past a lease and a silent connection; past the alarm of an auction; past the alarm of a class's stream. */
const LEAPS_MS = [31_000, 31_000, 4000, 4000, 4000, 601_000];
const OUTAGES_MS = [100, 100, 40_000];

const TRADING = { orders: 12, quotes: 3, bulkQuote: 4, cross: 6, response: 14, amendment: 5, away: 1, massCancel: 1 };
const OPERATING = { halt: 1, missedHalt: 2, settings: 1 };
const TROUBLE = { abort: 7, evict: 6, alarm: 3, leap: 2, outage: 3, resume: 2 };

/** Plays a seed: firms trade, several at a time, while things break. */
export class Run {
  #world;
  #random;
  #flow;
  #firms;
  #operator;
  #busy = new Set();

  constructor(world) {
    this.#world = world;
    this.#random = randomOf(world.seed, "steps");
    this.#flow = new Flow(world, randomOf(world.seed, "flow"));
    this.#firms = new Firms(world, randomOf(world.seed, "firms"));
    this.#operator = new Operator(world, randomOf(world.seed, "operator"), this.#flow);
  }

  get streams() {
    return this.#firms.streams;
  }

  /** Gives what the class's stream held after each part of the ending. */
  async play() {
    const world = this.#world;
    const [flow, firms, operator] = [this.#flow, this.#firms, this.#operator];
    const { between, chance, weighted } = this.#random;
    const followFrom = chance(0.7) ? 0 : between(1, 12);
    const contestAt = between(3, STEPS - 1);
    const listAt = between(5, 25);
    const registryFailsAt = chance(0.6) ? between(1, STEPS - 1) : undefined;
    await this.#setUp(followFrom === 0);
    world.isFaulty = true;
    for (let step = 0; step < STEPS && !world.failure; step++) {
      if (step === followFrom) this.#start(firms.follow());
      if (step === listAt) this.#start(operator.list().then((symbols) => firms.watch(symbols)));
      if (step === STEPS / 2 && world.seed % FLOOD_EVERY === 1) this.#start(firms.trade(flow.flood()));
      if (step === contestAt) await this.#contest();
      if (step === registryFailsAt) {
        await this.#settle();
        await cancelWithoutRegistry(world, randomOf(world.seed, "outage"), { flow, firms });
      }
      world.now += between(0, 14);
      const what = weighted({ ...TRADING, ...OPERATING, ...TROUBLE });
      if (what in TRADING) this.#start(firms.trade(flow[what]()));
      else if (what in OPERATING) this.#start(operator[what]());
      else this.#trouble(what);
      if (chance(0.4) && world.isHalted) this.#start(operator.reopen());
      while (this.#busy.size >= AT_ONCE) await Promise.race(this.#busy);
    }
    await this.#settle();
    return new Ending(world, randomOf(world.seed, "ending"), { flow, firms, operator }).play();
  }

  async #setUp(isFollowed) {
    const world = this.#world;
    const operator = env.BETTERFILL_OPERATOR_KEY;
    world.keys.operator = operator;
    await ask(operator, "commands", this.#flow.settings());
    for (let listing = 0; listing < 2; listing++) this.#firms.watch(await this.#operator.list());
    for (const firm of FIRMS) world.keys[firm] = (await ask(operator, "keys", { firm })).key;
    this.#firms.connect(isFollowed);
    for (const firm of MAKERS) this.#start(this.#firms.trade(this.#flow.bulkQuote(firm, world.listings.series)));
  }

  #start(work) {
    const world = this.#world;
    const task = work.catch((error) => world.fail(error)).finally(() => this.#busy.delete(task));
    this.#busy.add(task);
  }

  /** Waits until the class is open and everything has been answered. */
  async #settle() {
    this.#start(this.#operator.reopen());
    await Promise.all(this.#busy);
    if (this.#world.failure) throw this.#world.failure;
  }

  /** Auctions in several instruments get responses and are cut short, which chance alone seldom brings about. */
  async #contest() {
    const world = this.#world;
    const flow = this.#flow;
    const { strategies, series } = world.listings;
    await this.#settle();
    const symbols = [...strategies, this.#random.pick(series)];
    await Promise.all(symbols.map((symbol) => post(world, ...flow.cross(symbol))));
    const auctions = symbols.flatMap((symbol) => world.running().findLast((each) => each.symbol === symbol) ?? []);
    await Promise.all(auctions.map((auction) => this.#firms.trade(flow.response([auction]))));
    if (this.#random.chance(0.4)) await this.#operator.halt();
    else await Promise.all(auctions.map((auction) => this.#firms.trade(flow.through(auction))));
  }

  #trouble(what) {
    const world = this.#world;
    const { pick } = this.#random;
    // By kind first, so that a class's only host is struck as often as many are.
    const object = pick(pick([world.hosts, world.hosts, world.hosts, world.gateways, world.others, world.others]));
    const troubles = {
      abort: () => abort(object),
      // An eviction waits for a running auction, and so for the clock: it must not hold up the steps.
      evict: () => void evict(object),
      alarm: () => ringAll(world.objects, pick([1, 2])),
      leap: () => {
        world.now += pick(LEAPS_MS);
      },
      outage: () => {
        if (!world.outages.has(object.name)) world.outages.set(object.name, { until: world.now + pick(OUTAGES_MS) });
      },
      resume: () => this.#firms.resume(),
    };
    this.#start(Promise.resolve(troubles[what]()));
  }
}
