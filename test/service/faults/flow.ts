export const MAKERS = ["MM1", "MM2", "MM3", "MM4"];
export const BROKERS = ["BR1", "BR2"];
export const FIRMS = [...MAKERS, ...BROKERS];
/** It quotes only on connections that cancel on disconnect. */
export const GUARDED = "MM1";
/** It quotes only on a class connection that cancels on disconnect. */
export const CLASS_GUARDED = "MM2";
/** The firms with a class connection. */
export const CONNECTED = [CLASS_GUARDED, "MM3", "BR1"];

const SIDES = ["buy", "sell"];
const dollars = (cents) => (cents / 100).toFixed(2);
/** The price that is `cents` less eager than `value`. */
const behind = (side, value, cents) => dollars(side === "buy" ? value - cents : value + cents);

/** Makes the firms' commands, at prices near enough to each other to trade. Each gives `[firm, commands]`. */
export class Flow {
  #world;
  #listings;
  #random;
  #ids = 0;
  #orders = [];

  constructor(world, random) {
    this.#world = world;
    this.#listings = world.listings;
    this.#random = random;
  }

  settings() {
    const { pick } = this.#random;
    return {
      type: "class",
      name: this.#world.name,
      rulebook: pick(["cboe", "edgx", "edgx", "cboe-legacy", "edgx-bam"]),
      placement: this.#listings.next.placement,
      allocation: pick(["proRata", "priceTime"]),
      appointments: MAKERS.map((firm) => ({ firm, role: "mm" })),
      aim: { periodMs: pick([100, 100, 200]) },
    };
  }

  quotes(firm = this.#random.pick(MAKERS), symbols = [this.#random.pick(this.#listings.series)]) {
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

  /** A firm whose quotes must come on an instrument's stream sends them one by one. */
  bulkQuote(firm = this.#random.pick(MAKERS), symbols = this.#listings.series) {
    const [, quotes] = this.quotes(firm, symbols);
    if (firm === GUARDED) return [firm, quotes];
    return [firm, [{ type: "bulkQuote", quotes: quotes.map(({ type: _, ...quote }) => quote) }]];
  }

  /** An order in each instrument, too far from the market to trade. */
  resting(firm) {
    const order = (symbol) => {
      const price = behind("buy", this.#valueOf(symbol), 20);
      return { ...this.#start("order", symbol), side: "buy", qty: 1, price, capacity: "firm" };
    };
    return [firm, this.#listings.symbols.map(order)];
  }

  orders() {
    const { between, pick, chance } = this.#random;
    const firm = pick(FIRMS);
    // Spread evenly over a class, few orders would meet an auction.
    const busy = this.#world.running().map(({ symbol }) => symbol);
    const orders = Array.from({ length: between(1, 4) }, () => {
      const [symbol, side] = [pick([...this.#listings.symbols, ...busy, ...busy]), pick(SIDES)];
      return {
        ...this.#start("order", symbol),
        side,
        qty: between(4, 20),
        price: behind(side, this.#valueOf(symbol), between(-5, 6)),
        capacity: pick(["customer", "firm", "firm"]),
        tif: pick(["day", "day", "gtc", "ioc"]),
        ...(chance(0.15) && this.#listings.series.includes(symbol) && { display: 2 }),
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

  cross(symbol = this.#random.pick(this.#listings.symbols)) {
    const { between, pick, chance } = this.#random;
    const [side, qty] = [pick(SIDES), between(20, 90)];
    const cross = { ...this.#start("cross", symbol), side, qty, capacity: "customer", autoMatch: chance(0.3) };
    const contras = [{ id: `${cross.id}-contra`, qty, capacity: "firm" }];
    return [pick(BROKERS), [{ ...cross, stop: behind(side, this.#valueOf(symbol), between(-2, 1)), contras }]];
  }

  /** With no auction to respond to, a cross starts one. */
  response(running = this.#world.running()) {
    const { between, pick } = this.#random;
    if (running.length === 0) return this.cross();
    const [firm, qty, cents] = [pick(MAKERS), between(5, 50), between(-2, 1)];
    const { symbol, auction, side: agency } = pick(running);
    const side = agency === "buy" ? "sell" : "buy";
    const price = behind(side, this.#valueOf(symbol), cents);
    return [firm, [{ ...this.#start("response", symbol), auction, side, qty, price, capacity: "marketMaker" }]];
  }

  /** A customer's order on the side of an auction and through its stop, which ends it. */
  through({ symbol, side }) {
    const price = behind(side, this.#valueOf(symbol), -3);
    return [BROKERS[1], [{ ...this.#start("order", symbol), side, qty: 5, price, capacity: "customer" }]];
  }

  away() {
    const { between, pick } = this.#random;
    const symbol = pick(this.#listings.series);
    const [bid, ask] = SIDES.map((side) => behind(side, this.#valueOf(symbol), between(5, 12)));
    return ["operator", [{ type: "away", symbol, bid, bidQty: 50, ask, askQty: 50 }]];
  }

  massCancel(firm = this.#random.pick(FIRMS)) {
    this.#world.massCancelling.add(firm);
    return [firm, [{ type: "massCancel", class: this.#world.name, only: "orders" }]];
  }

  /** A buy and a sell at one price, in each instrument. */
  pairs() {
    const order = (symbol, side) => {
      const price = dollars(this.#valueOf(symbol));
      return { ...this.#start("order", symbol), side, qty: 1, price, capacity: "firm" };
    };
    return [BROKERS[1], this.#listings.symbols.flatMap((symbol) => SIDES.map((side) => order(symbol, side)))];
  }

  /** Enough for a batch of several rows, and for a snapshot. */
  flood() {
    const order = () => {
      const { id, ...start } = this.#start("order", this.#listings.series[0]);
      return { ...start, id: id.padEnd(64, "."), side: "buy", qty: 1, price: "0.01", capacity: "firm", tif: "ioc" };
    };
    return [BROKERS[0], Array.from({ length: 1500 }, order)];
  }

  #start(type, symbol) {
    return { type, symbol, id: `${type}-${++this.#ids}` };
  }

  #valueOf(symbol) {
    return this.#listings.valueOf(symbol);
  }
}
