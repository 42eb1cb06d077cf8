import { capacity, MAX_QTY, mtp } from "../../src/protocol/fields.ts";
import { CENT, DOLLAR, MAX_PRICE } from "../../src/protocol/price.ts";
import type { Market } from "../model/market.ts";
import { spell, up } from "../model/terms.ts";
import type { Dice } from "./dice.ts";
import { BROKERS, MAKERS } from "./venues.ts";

/**
 * How the firms of one scenario behave. The `levels` are drawn afresh each time, since a few features at once reach
 * deeper than all together. Prices follow the model's book, so that most commands are legal and meet each other.
 */
export class Habits {
  #ids = 0;
  dice: Dice;
  levels;
  #centres: Map<string, number>;

  constructor(dice: Dice, centres: Map<string, number>) {
    const habit = (often: number) => dice.pick([0, 5, often]);
    this.dice = dice;
    this.#centres = centres;
    this.levels = {
      aon: habit(30),
      display: habit(40),
      mtp: habit(70),
      customer: dice.pick([5, 25, 50]),
      sweep: dice.pick([5, 5, 70]),
      mistake: dice.pick([0, 1, 4]),
      spread: dice.pick([2, 4, 8]),
      join: dice.pick([10, 50, 80]),
      aggressive: dice.pick([5, 15, 35]),
      firms: dice.pick([
        ["M", "N", "I"],
        [...MAKERS, ...BROKERS],
        [...MAKERS, ...BROKERS],
      ]),
      largest: dice.pick([4, 12, 40, 40, 120, MAX_QTY]),
    };
  }

  has(habit: string) {
    return this.dice.chance(this.levels[habit]);
  }

  /** `wrong` now and then. */
  slip(wrong, right = undefined) {
    return this.has("mistake") ? wrong : right;
  }

  id() {
    return this.slip(`x${this.dice.int(0, this.#ids)}`, `x${++this.#ids}`);
  }

  sender(firm = this.dice.pick(this.levels.firms)) {
    return { firm, id: this.id() };
  }

  side = () => this.dice.pick(["buy", "sell"]);
  capacity = () => (this.has("customer") ? "customer" : this.dice.pick(capacity.options.slice(1)));
  mtp = () => (this.has("mtp") ? this.dice.pick(mtp.options) : undefined);

  qty() {
    const { largest } = this.levels;
    return this.dice.pick([this.dice.int(1, largest), this.dice.int(1, largest), this.dice.int(1, 6), largest]);
  }

  centre(m: Market) {
    if (!m.legs) return this.#centres.get(m.symbol);
    return m.legs.reduce((net, leg) => net + up(leg.side) * leg.ratio * this.#centres.get(leg.symbol), 0);
  }

  bookTick(m: Market) {
    const table = { penny: 1, pennyProgram: 1, standard: 5 }[m.settings.increment];
    return CENT * (m.legs ? Number(m.settings.complexIncrement.slice(2)) : table);
  }

  auctionTick = (m: Market) => CENT * Number(m.settings.aim.increment.slice(2));

  /** `ticks` from `from`, on the grid but for a slip, and within the range of prices. */
  price(m: Market, from: number, ticks: number, tick: number) {
    const price = (Math.round(from / tick) + ticks) * tick + this.slip(50, 0);
    return spell(Math.min(MAX_PRICE, m.legs ? price : Math.max(CENT, price)));
  }

  /** Mostly on its own side of the centre, and now and then across it. */
  limit(m: Market, side) {
    const { spread } = this.levels;
    if (m.best(side) !== undefined && this.has("join")) return this.price(m, m.best(side), 0, this.bookTick(m));
    // Near the limits of the price checks, wherever the legs are.
    if (m.legs && this.dice.chance(25)) return this.price(m, this.dice.int(-1, 1) * DOLLAR, this.dice.int(-3, 3), CENT);
    const ticks = this.has("aggressive") ? this.dice.int(0, spread + 1) : -this.dice.int(spread >> 1, spread);
    return this.price(m, this.centre(m), up(side) * ticks * (m.legs ? this.dice.int(0, 3) : 1), this.bookTick(m));
  }
}
