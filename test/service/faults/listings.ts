const SHARING = ["series", "expiry", "class"];
export const PLACEMENTS = [...SHARING, "mixed"];

/** Each listing's series and their values in cents. The last comes in mid-run, and adds to an expiry that is in use. */
const LISTINGS = [
  { "270115C00050000": 250, "270115C00055000": 100 },
  { "270219C00055000": 180 },
  { "270115C00060000": 45, "270319C00055000": 210 },
];
/** The spreads that each listing makes possible: within an expiry, across two, and on a late leg. */
const SPREADS = [
  ["270115C00050000", "270115C00055000"],
  ["270115C00050000", "270219C00055000"],
  ["270115C00055000", "270115C00060000"],
];

/** A class's instruments so far, and the host that the rules of placement give each. */
export class Listings {
  series = [];
  strategies = [];
  #name;
  #placements;
  #values = new Map();
  #hosts = new Map();

  constructor(name, placement, { pick }) {
    this.#name = name;
    const other = (last) => pick(SHARING.filter((each) => each !== last));
    const second = pick(SHARING);
    const mixed = [other(second), second, other(second)];
    this.#placements = placement === "mixed" ? mixed : LISTINGS.map(() => placement);
    if (this.#placements[0] === "class") this.#hosts.set(name, `${name}:*`);
  }

  get symbols() {
    return [...this.series, ...this.strategies];
  }

  /** Nothing is sent to the class's stock, so it has a journal only as part of a class's host. */
  get journals() {
    return this.#placements[0] === "class" ? [this.#name, ...this.symbols] : this.symbols;
  }

  /** The next listing, and the placement that the class must have for it. */
  get next() {
    const done = this.strategies.length;
    return { placement: this.#placements[done], symbols: Object.keys(LISTINGS[done]).map((each) => this.#name + each) };
  }

  /** Call it once the next listing has been acknowledged. Gives its instruments. */
  add() {
    const done = this.strategies.length;
    const { placement, symbols } = this.next;
    for (const symbol of symbols) {
      this.#hosts.set(symbol, this.#place(symbol, placement));
      this.#values.set(symbol, LISTINGS[done][symbol.slice(this.#name.length)]);
      this.series.push(symbol);
    }
    const [bought, sold] = SPREADS[done].map((each) => this.#name + each);
    const strategy = `B1.${bought}_S1.${sold}`;
    this.#hosts.set(strategy, this.hostOf(bought) === this.hostOf(sold) ? this.hostOf(bought) : strategy);
    this.#values.set(strategy, this.valueOf(bought) - this.valueOf(sold));
    this.strategies.push(strategy);
    return [...symbols, strategy];
  }

  valueOf(symbol) {
    return this.#values.get(symbol);
  }

  hostOf(symbol) {
    return this.#hosts.get(symbol);
  }

  /** An expiry stays as its first series was placed. */
  #place(symbol, placement) {
    const expiry = symbol.slice(0, this.#name.length + 6);
    const first = this.series.find((each) => each.startsWith(expiry));
    if (first) return this.hostOf(first) === first ? symbol : this.hostOf(first);
    return { series: symbol, expiry: `${this.#name}:${expiry}`, class: `${this.#name}:*` }[placement];
  }
}
