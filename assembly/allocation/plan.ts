// Fills are planned before they are made. So a fill-or-kill order, or the question whether an order would rest,
// runs the same allocation as a real trade and changes nothing.
import { Flag, Mtp, Reason, Step } from "../abi";
import { book, cancel, trade } from "../book/changes";
import { Order } from "../book/order";
import { orderOf } from "../book/order-index";
import { sortByTime } from "../book/order-list";
import { Instrument } from "../instrument";
import { newVector } from "../memory/vector";

@unmanaged
class Fill {
  order: Order;
  qty: i32;
  rank: i32;
  step: Step;
}

const FILL_WORDS = 4;
const fills = newVector<i32>();
/** Reserve orders whose displayed part is used up. */
const spent = newVector<Order>();

@unmanaged
class Plan {
  taker: Order;
  /** What the taker still needs. */
  left: i32;
  /** The price of the next fills, as a rank on the makers' side. */
  rank: i32;
  /** Match trade prevention takes contracts off the taker. */
  isCut: bool;

  @inline
  begin(taker: Order): void {
    this.taker = taker;
    this.left = taker.open;
    this.isCut = false;
    fills.clear();
  }

  @inline
  get isComplete(): bool {
    return this.left === 0 && !this.isCut;
  }

  @inline
  private note(order: Order, qty: i32, step: Step): void {
    const fill = changetype<Fill>(fills.extend(FILL_WORDS));
    fill.order = order;
    fill.qty = qty;
    fill.rank = this.rank;
    fill.step = step;
  }

  /** Gives the maker up to `qty`, and says how many that was. */
  @inline
  give(maker: Order, qty: i32, step: Step): i32 {
    const given = min(qty, this.left);
    if (given > 0) this.note(maker, given, step);
    this.left -= given;
    return given;
  }

  /** The taker's modifier decides. Afterwards either the maker or the taker has nothing left. */
  prevent(maker: Order): void {
    const mtp = this.taker.mtp;
    const smaller = min(maker.open, this.left);
    let offMaker = mtp === Mtp.cancelNewest ? 0 : maker.open;
    let offTaker = mtp === Mtp.cancelOldest ? 0 : this.left;
    if (mtp === Mtp.decrement || mtp === Mtp.cancelSmallest) {
      const offLarger = mtp === Mtp.decrement ? smaller : 0;
      if (offMaker > smaller) offMaker = offLarger;
      if (offTaker > smaller) offTaker = offLarger;
    }
    if (offMaker > 0) this.note(maker, offMaker, Step.prevented);
    if (offTaker > 0) this.isCut = this.give(this.taker, offTaker, Step.prevented) > 0;
  }

  /** Makes the planned fills. `label`, unless it is `Step.prevented`, replaces their own steps. */
  @inline
  commit(instrument: Instrument, auction: i32, label: Step): void {
    const end = fills.data + (usize(fills.length) << 2);
    for (let at = fills.data; at < end; at += offsetof<Fill>()) {
      const fill = changetype<Fill>(at);
      const maker = fill.order;
      if (fill.step === Step.prevented) {
        cancel(instrument, maker, fill.qty, Reason.mtp);
        continue;
      }
      noteIfSpent(maker, fill.qty);
      trade(instrument, this.taker, maker, fill.rank, fill.qty, label ? label : fill.step, auction);
      // 6.74A(b)(1)(E): an agent's fills come off the order that it represents.
      if (maker.is(Flag.response) && maker.named > 0)
        cancel(instrument, orderOf(maker.named), fill.qty, Reason.represented);
    }
    fills.clear();
  }
}

export const plan = changetype<Plan>(memory.data(offsetof<Plan>()));

export function noteIfSpent(order: Order, qty: i32): void {
  if (order.display > 0 && order.shown > 0 && order.shown <= qty) spent.push(order);
}

/** Each reserve order that is used up shows a new part, at the back of its queue. */
export function refreshReserves(instrument: Instrument): void {
  if (spent.length === 0) return;
  sortByTime(spent);
  for (let i = 0; i < spent.length; i++) {
    const order = spent.at(i);
    if (order.open > 0) book(instrument, order, min(order.display, order.open), null);
  }
  spent.clear();
}
