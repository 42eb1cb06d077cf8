import { post } from "./http.ts";
import { abort, host } from "./platform.ts";

/** The calls by which a host learns of a change: its own, and that of a strategy that has heard. */
const NEWS = ["push", "readLeg"];

/** Changes the class while firms trade. It waits for the answer to one change before it sends the next. */
export class Operator {
  #world;
  #random;
  #flow;
  #queue = Promise.resolve();
  #smallOrderQty = 5;
  #placement;

  constructor(world, random, flow) {
    this.#flow = flow;
    this.#world = world;
    this.#random = random;
    this.#placement = world.listings.next.placement;
  }

  settings() {
    return this.#next(() => this.#configure());
  }

  /** Makes the next listing, under its own placement. Gives the new instruments. */
  list() {
    const world = this.#world;
    return this.#next(async () => {
      const { placement, symbols } = world.listings.next;
      if (placement !== this.#placement) {
        await this.#send({ type: "class", name: world.name, placement });
        if (world.isFaulty) world.count("placement changes in mid-run");
      }
      this.#placement = placement;
      await this.#send({ type: "list", symbols });
      const listed = world.listings.add();
      for (const symbol of listed) world.listedWith.set(symbol, this.#smallOrderQty);
      return listed;
    });
  }

  halt() {
    return this.#next(() => this.#halt());
  }

  /** The hardest halt to keep: a host cannot be told of it, and has an auction to end or firms to serve. */
  missedHalt() {
    const world = this.#world;
    const { pick, chance } = this.#random;
    return this.#next(async () => {
      const name = world.listings.hostOf(world.running().at(-1)?.symbol ?? pick(world.listings.symbols));
      const isDown = chance(0.5);
      world.outages.set(name, isDown ? { until: world.now + 200_000 } : { until: world.now + 10_000, only: NEWS });
      if (isDown) await abort(host(name));
      if (isDown) world.now += pick([0, 300, 4000]);
      if (isDown && chance(0.4)) await this.#configure();
      await this.#halt();
      world.count(`halts that a host missed: ${world.placement}`);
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
