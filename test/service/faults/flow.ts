export const MAKERS = ["MM1", "MM2", "MM3", "MM4"];
export const BROKERS = ["BR1", "BR2"];
export const FIRMS = [...MAKERS, ...BROKERS];
/** It quotes only on connections that cancel on disconnect. */
export const GUARDED = "MM1";

/** In cents: the two series, and the spread between them. */
const VALUES = [250, 100, 150];
const SIDES = ["buy", "sell"];
const dollars = (cents) => (cents / 100).toFixed(2);
/** The price that is `cents` less eager than `value`. */
const behind = (side, value, cents) => dollars(side === "buy" ? value - cents : value + cents);

/** Makes the firms' commands, at prices near enough to each other to trade. Each gives `[firm, commands]`. */
export class Flow {
  #world;
  #random;
  #ids = 0;
  #orders = [];

  constructor(world, random) {
    this.#world = world;
    this.#random = random;
  }

  settings() {
    const { pick } = this.#random;
    return {
      type: "class",
      name: this.#world.name,
      rulebook: pick(["cboe", "edgx", "edgx", "cboe-legacy", "edgx-bam"]),
      allocation: pick(["proRata", "priceTime"]),
      appointments: MAKERS.map((firm) => ({ firm, role: "mm" })),
      aim: { periodMs: pick([100, 100, 200]) },
    };
  }

  quotes(firm = this.#random.pick(MAKERS), symbols = [this.#random.pick(this.#world.series)]) {
    const { between } = this.#random;
    const quote = (symbol) => ({
      ...this.#start("quote", symbol),
      bid: behind("buy", this.#valueOf(symbol), between(4, 9)),
      ask: behind("sell", this.#valueOf(symbol), between(4, 9)),
      bidQty: between(10, 40),
      askQty: between(10, 40),
    });
    return [firm, symbols.map(quote)];
  }

  orders() {
    const { between, pick, chance } = this.#random;
    const firm = pick(FIRMS);
    const orders = Array.from({ length: between(1, 3) }, () => {
      const [symbol, side] = [pick(this.#world.symbols), pick(SIDES)];
      return {
        ...this.#start("order", symbol),
        side,
        qty: between(4, 20),
        price: behind(side, this.#valueOf(symbol), between(-5, 6)),
        capacity: pick(["customer", "firm", "firm"]),
        tif: pick(["day", "day", "gtc", "ioc"]),
        ...(chance(0.15) && this.#world.series.includes(symbol) && { display: 2 }),
      };
    });
    this.#orders.push(...orders.map((order) => [firm, order]));
    return [firm, orders];
  }

  /** An order is amended once at most: a second amendment would have to wait for the answer to the first. */
  amendment() {
    const { between, chance } = this.#random;
    if (this.#orders.length === 0) return this.orders();
    const [[firm, { symbol, id, side }]] = this.#orders.splice(between(0, this.#orders.length - 1), 1);
    const terms = { qty: between(4, 20), price: behind(side, this.#valueOf(symbol), between(-5, 6)) };
    return [firm, [chance(0.5) ? { type: "cancel", symbol, id } : { type: "modify", symbol, id, ...terms }]];
  }

  cross(symbol = this.#random.pick(this.#world.symbols)) {
    const { between, pick, chance } = this.#random;
    const [side, qty] = [pick(SIDES), between(20, 90)];
    const cross = { ...this.#start("cross", symbol), side, qty, capacity: "customer", autoMatch: chance(0.3) };
    const contras = [{ id: `${cross.id}-contra`, qty, capacity: "firm" }];
    return [pick(BROKERS), [{ ...cross, stop: behind(side, this.#valueOf(symbol), between(-2, 1)), contras }]];
  }

  /** With no auction to respond to, a cross starts one. */
  response() {
    const { between, pick } = this.#random;
    const running = this.#world.running();
    if (running.length === 0) return this.cross();
    const [firm, qty, cents] = [pick(MAKERS), between(5, 50), between(-2, 1)];
    const { symbol, auction, side: agency } = pick(running);
    const side = agency === "buy" ? "sell" : "buy";
    const price = behind(side, this.#valueOf(symbol), cents);
    return [firm, [{ ...this.#start("response", symbol), auction, side, qty, price, capacity: "marketMaker" }]];
  }

  away() {
    const { between, pick } = this.#random;
    const symbol = pick(this.#world.series);
    const [bid, ask] = SIDES.map((side) => behind(side, this.#valueOf(symbol), between(5, 12)));
    return ["operator", [{ type: "away", symbol, bid, bidQty: 50, ask, askQty: 50 }]];
  }

  massCancel() {
    return [this.#random.pick(FIRMS), [{ type: "massCancel", class: this.#world.name, only: "orders" }]];
  }

  /** A buy and a sell at one price, in each instrument. */
  pairs() {
    const order = (symbol, side) => {
      const price = dollars(this.#valueOf(symbol));
      return { ...this.#start("order", symbol), side, qty: 1, price, capacity: "firm" };
    };
    return [BROKERS[1], this.#world.symbols.flatMap((symbol) => SIDES.map((side) => order(symbol, side)))];
  }

  /** Enough for a batch of several rows, and for a snapshot. */
  flood() {
    const order = () => {
      const { id, ...start } = this.#start("order", this.#world.series[0]);
      return { ...start, id: id.padEnd(64, "."), side: "buy", qty: 1, price: "0.01", capacity: "firm", tif: "ioc" };
    };
    return [BROKERS[0], Array.from({ length: 1500 }, order)];
  }

  #start(type, symbol) {
    return { type, symbol, id: `${type}-${++this.#ids}` };
  }

  #valueOf(symbol) {
    return VALUES[this.#world.symbols.indexOf(symbol)];
  }
}
