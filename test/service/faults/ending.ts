import { published } from "./evidence.ts";
import { CLASS_GUARDED, GUARDED } from "./flow.ts";
import { abort, gateway, host, ringAll } from "./platform.ts";

const PAST_A_LEASE_MS = 31_000;
/** Time for a gateway's alarm, then the notifier's, then those of the hosts that it has woken. */
const RELAY_MS = [PAST_A_LEASE_MS, 11_000, 4000];

/**
 * Ends a run on work that only alarms can finish. Each kind comes by itself, because one would wake the hosts for
 * another. What the class's stream holds after each is kept for the checks.
 */
export class Ending {
  #world;
  #random;
  #flow;
  #firms;
  #operator;

  constructor(world, random, { flow, firms, operator }) {
    this.#world = world;
    this.#random = random;
    this.#flow = flow;
    this.#firms = firms;
    this.#operator = operator;
  }

  async play() {
    const unprompted = {};
    for (const [what, leave] of Object.entries({
      auctions: () => this.#leaveAuctions(),
      quotes: () => this.#leaveQuotes(),
      change: () => this.#leaveChange(),
    })) {
      this.#world.now++;
      this.#world.isFaulty = true;
      await leave();
      const { now: at, untold } = this.#world;
      unprompted[what] = { at, untold: new Set(untold), events: await published(this.#world, this.#firms.streams) };
    }
    return unprompted;
  }

  /** Auctions have just begun, and objects have just died. */
  async #leaveAuctions() {
    const world = this.#world;
    await Promise.all(world.listings.symbols.map((symbol) => this.#firms.trade(this.#flow.cross(symbol))));
    await this.#abortSome(world.objects);
    for (const stream of this.#firms.streams) if (stream.firm === GUARDED) stream.drop();
    await this.#wait([4000, 601_000], [...world.hosts, world.feed]);
  }

  /** A firm has quoted the whole class, and its connection ends. */
  async #leaveQuotes() {
    const world = this.#world;
    const { pick, chance } = this.#random;
    await this.#firms.trade(this.#flow.bulkQuote(CLASS_GUARDED, world.listings.series));
    const how = pick(["closed", "aborted", "silent", "aborted in mid-frame"]);
    if (how === "aborted in mid-frame") await this.#abortInMidFrame();
    if (chance(0.5)) world.now += PAST_A_LEASE_MS;
    if (chance(0.5)) world.outages.set(pick([world.registry, ...world.hosts]).name, { until: Infinity });
    if (how === "closed") this.#firms.connectionOf(CLASS_GUARDED).drop();
    if (how === "aborted") await abort(gateway(world.name, CLASS_GUARDED));
    world.count(`last class connection is ${how}`);
    world.now += 4000;
    await ringAll(world.objects);
    await this.#abortSome(world.objects);
    await this.#wait(RELAY_MS, world.objects);
  }

  /** The gateway dies with new quotes in hosts that wait for a lease, and its alarm rings before they have one. */
  async #abortInMidFrame() {
    const world = this.#world;
    const own = gateway(world.name, CLASS_GUARDED);
    const connection = this.#firms.connectionOf(CLASS_GUARDED);
    const [, commands] = this.#flow.bulkQuote(CLASS_GUARDED);
    await connection.open();
    world.now += PAST_A_LEASE_MS;
    world.heldLeases = 0;
    world.abandoned.push(...commands[0].quotes.map((quote) => ({ type: "quote", ...quote })));
    let isOver = false;
    void connection.sendOnce(commands).finally(() => {
      isOver = true;
    });
    while (!isOver && world.heldLeases === 0) await scheduler.wait(20);
    await abort(own);
    world.now++;
    await ringAll([own]);
    world.heldLeases = undefined;
  }

  /** The class changes while its hosts are idle, and one of them cannot be reached. */
  async #leaveChange() {
    const world = this.#world;
    world.now += PAST_A_LEASE_MS;
    const away = host(world.listings.hostOf(this.#random.pick(world.listings.symbols)));
    world.outages.set(away.name, { until: Infinity, only: ["renew"] });
    await this.#operator.settings();
    await this.#abortSome([world.notifier, away]);
    await this.#wait(RELAY_MS, world.objects);
  }

  #abortSome(objects) {
    return Promise.all(objects.filter(() => this.#random.chance(0.6)).map(abort));
  }

  /** Lets time pass with alarms, and with no requests and no faults. */
  async #wait(spans, objects) {
    const world = this.#world;
    world.isFaulty = false;
    world.outages.clear();
    if (world.failure) throw world.failure;
    for (const ms of spans) {
      world.now += ms;
      await ringAll(objects, this.#random.pick([1, 2]));
    }
  }
}
