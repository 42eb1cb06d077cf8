// A seeded stream of price-time commands: 52% limit orders (a tenth of them marketable), 38% cancels, 10% IOC.
import { Flag, NO_PRICE, Op, Out, RECORD_WORDS, Reason, TYPE_MASK } from "../assembly/abi.ts";
import type { CommandInput } from "../src/protocol/commands.ts";
import { CENT, formatPrice } from "../src/protocol/price.ts";
import { BareCore } from "./bare-core.ts";
import { seeded } from "./measure.ts";

export const SYMBOL = "XYZ270115C00050000";
const FIRMS = 8;
const NAMES = Array.from({ length: FIRMS }, (_, i) => `F${i}`);

export interface Shape {
  resting: number;
  /** Price levels on each side. */
  levels: number;
  /** Cents between levels. */
  spacing: number;
  /** The middle of the market jumps by up to this many cents at each command. */
  swing: number;
}

export const USUAL: Shape = { resting: 4000, levels: 125, spacing: 1, swing: 0 };

/** Keeps a book, so that each cancel names a live order and the book stays near its size. */
export class Flow {
  readonly #shape: Shape;
  readonly #random = seeded(20270115);
  readonly #bare = new BareCore();
  readonly #handle = this.#bare.newSeries();
  readonly #live: number[] = [];
  readonly #places = new Map<number, number>();
  readonly #best = { bid: NO_PRICE, ask: NO_PRICE };
  readonly #centre: number;
  #middle: number;
  #key = 0;

  constructor(shape: Shape = USUAL) {
    this.#shape = shape;
    this.#centre = shape.spacing > 1 ? 5_000_000 : 1000;
    this.#middle = this.#centre;
  }

  get resting(): number {
    return this.#live.length;
  }

  /** The orders that fill the book to begin with. */
  opening(): Int32Array {
    return this.#make(this.#shape.resting, () => this.#passive());
  }

  next(count: number): Int32Array {
    return this.#make(count, () => {
      const draw = this.#random(1000);
      if (draw < 380 && this.resting > 0) return this.#cancel();
      if (draw < 480) return this.#marketable(Flag.ioc);
      return draw < 532 ? this.#marketable(0) : this.#passive();
    });
  }

  #order(flags: number, price: number, qty: number): number[] {
    return [Op.order | flags, ++this.#key, 1 + (this.#key % FIRMS), price, qty];
  }

  #passive(): number[] {
    const { levels, spacing, swing } = this.#shape;
    const moved = this.#middle + this.#random(2 * swing + 1) - swing;
    this.#middle = Math.max(this.#centre / 2, Math.min(moved, this.#centre * 1.5));
    const away = (1 + this.#random(levels)) * spacing;
    const sells = this.#random(2) === 1;
    return this.#order(sells ? Flag.sell : 0, (this.#middle + (sells ? away : -away)) * CENT, 1 + this.#random(100));
  }

  /** Takers are larger while the book is above its size, which holds it there. */
  #marketable(flags: number): number[] {
    const sells = this.#random(2) === 1;
    const best = sells ? this.#best.bid : this.#best.ask;
    if (best === NO_PRICE) return this.#passive();
    const qty = 1 + this.#random(this.resting > this.#shape.resting ? 120 : 20);
    return this.#order(flags | (sells ? Flag.sell : 0), best + (sells ? -1 : 1) * this.#random(3) * CENT, qty);
  }

  #cancel(): number[] {
    return [Op.cancel, this.#live[this.#random(this.resting)] as number, Reason.requested];
  }

  #make(count: number, command: () => number[]): Int32Array {
    const records = new Int32Array(count * RECORD_WORDS);
    const { core } = this.#bare;
    for (let at = 0; at < records.length; at += RECORD_WORDS) {
      records.set(command(), at);
      this.#bare.run(this.#handle, records.subarray(at, at + RECORD_WORDS), 0, (type, i) => {
        const first = core.words[i + 1] as number;
        if (type === Out.booked) this.#places.set(first, this.#live.push(first) - 1);
        if (type === Out.bbo) Object.assign(this.#best, { bid: first, ask: core.words[i + 2] });
      });
      for (const key of this.#bare.finishedKeys) this.#forget(key);
    }
    return records;
  }

  #forget(key: number): void {
    const place = this.#places.get(key);
    if (place === undefined) return;
    const last = this.#live.pop() as number;
    this.#places.set(last, place);
    this.#places.delete(key);
    if (last !== key) this.#live[place] = last;
  }
}

/** The records as a user would send them. */
export function commandsOf(
  records: Int32Array,
  firmOf = (key: number): string => NAMES[key % FIRMS] as string,
): CommandInput[] {
  const commands: CommandInput[] = [];
  for (let at = 0; at < records.length; at += RECORD_WORDS) {
    const [head = 0, key = 0, , price = 0, qty = 0] = records.subarray(at);
    const [symbol, firm, id] = [SYMBOL, firmOf(key), `o${key}`];
    const side = head & Flag.sell ? "sell" : "buy";
    const tif = head & Flag.ioc ? "ioc" : "day";
    commands.push(
      (head & TYPE_MASK) === Op.cancel
        ? { type: "cancel", symbol, firm, id }
        : { type: "order", symbol, firm, id, side, qty, price: formatPrice(price), capacity: "firm", tif },
    );
  }
  return commands;
}

export function joined(first: Int32Array, second: Int32Array): Int32Array {
  const records = new Int32Array(first.length + second.length);
  records.set(first);
  records.set(second, first.length);
  return records;
}
