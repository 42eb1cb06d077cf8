import { post } from "./http.ts";
import { abort, instrument } from "./platform.ts";

/** The calls by which an instrument learns of a change: its own, and that of a strategy that has heard. */
const NEWS = ["push", "readLeg"];

/** Changes the class while firms trade. It waits for the answer to one change before it sends the next. */
export class Operator {
  #world;
  #random;
  #flow;
  #queue = Promise.resolve();
  #smallOrderQty = 5;

  constructor(world, random, flow) {
    this.#flow = flow;
    this.#world = world;
    this.#random = random;
  }

  settings() {
    return this.#next(() => this.#configure());
  }

  halt() {
    return this.#next(() => this.#halt());
  }

  /** The hardest halt to keep: an instrument cannot be told of it, and has an auction to end or firms to serve. */
  missedHalt() {
    const world = this.#world;
    const { pick, chance } = this.#random;
    return this.#next(async () => {
      const symbol = world.running().at(-1)?.symbol ?? pick(world.symbols);
      const isDown = chance(0.5);
      world.outages.set(symbol, isDown ? { until: world.now + 200_000 } : { until: world.now + 10_000, only: NEWS });
      if (isDown) await abort(instrument(symbol));
      if (isDown) world.now += pick([0, 300, 4000]);
      if (isDown && chance(0.4)) await this.#configure();
      await this.#halt();
      world.count("halts that an instrument missed");
    });
  }

  reopen() {
    const world = this.#world;
    return this.#next(async () => {
      if (!world.isHalted) return;
      world.isHalted = false;
      await this.#send({ type: "phase", class: world.name, phase: "regular" });
    });
  }

  #next(work) {
    this.#queue = this.#queue.then(work);
    return this.#queue;
  }

  #send(command) {
    return post(this.#world, "operator", [command]);
  }

  #configure() {
    return this.#send({ type: "class", name: this.#world.name, smallOrderQty: ++this.#smallOrderQty });
  }

  /** Then tries the halt: every instrument is reachable, its auctions run out, and it is sent orders that match. */
  async #halt() {
    const world = this.#world;
    await this.#send({ type: "phase", class: world.name, phase: "halted" });
    world.isHalted = true;
    world.outages.clear();
    world.now += 200;
    await post(world, ...this.#flow.pairs());
  }
}
