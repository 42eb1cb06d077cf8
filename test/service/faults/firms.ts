import { CLASS_GUARDED, CONNECTED, FIRMS, GUARDED } from "./flow.ts";
import { post } from "./http.ts";
import { Stream } from "./stream.ts";

const SOME_TYPES = ["trade", "cancelled", "auctionStarted"];

/** The firms' streams, and the way that each command takes. */
export class Firms {
  streams = [];
  #world;
  #random;

  constructor(world, random) {
    this.#world = world;
    this.#random = random;
  }

  watch(symbols) {
    const world = this.#world;
    const { pick, chance } = this.#random;
    for (const symbol of symbols) {
      const cancelOnDisconnect = world.listings.series.includes(symbol);
      this.streams.push(new Stream(world, GUARDED, { symbol, after: 0, cancelOnDisconnect }));
      const firm = pick([...FIRMS.filter((each) => each !== GUARDED && each !== CLASS_GUARDED), "operator"]);
      this.streams.push(new Stream(world, firm, { symbol, after: 0, ...(chance(0.2) && { types: SOME_TYPES }) }));
    }
  }

  /** A class connection with events makes the hosts publish, which some runs must put off. */
  connect(mayFollow) {
    const { pick } = this.#random;
    for (const firm of CONNECTED) {
      const wanted = mayFollow && pick([{ notices: true }, { notices: false }, { types: SOME_TYPES }, undefined]);
      const sending = firm === CLASS_GUARDED ? { cancelOnDisconnect: true } : { commands: true };
      this.streams.push(new Stream(this.#world, firm, { ...sending, ...(wanted || { events: false }) }));
    }
  }

  follow() {
    const { pick, chance } = this.#random;
    const streams = [
      new Stream(this.#world, "operator", { notices: true }),
      new Stream(this.#world, pick(FIRMS), { notices: chance(0.5) }),
    ];
    this.streams.push(...streams);
    return Promise.all(streams.map((stream) => stream.open()));
  }

  resume() {
    return Promise.all(this.streams.map((stream) => stream.open()));
  }

  connectionOf(firm) {
    return this.streams.find((each) => each.firm === firm && each.kind === "class connection");
  }

  /** The stream that can take a firm's command, if it has one. */
  streamFor(firm, { symbol }) {
    return (
      this.connectionOf(firm) ?? (symbol && this.streams.find((each) => each.firm === firm && each.symbol === symbol))
    );
  }

  trade([firm, commands]) {
    const { chance } = this.#random;
    const prefersStream = chance(0.7) || firm === GUARDED || firm === CLASS_GUARDED;
    const ways = Map.groupBy(commands, (command) => (prefersStream && this.streamFor(firm, command)) || undefined);
    const send = ([stream, own]) => (stream ? stream.send(own) : post(this.#world, firm, own, chance(0.7)));
    return Promise.all([...ways].map(send));
  }
}
