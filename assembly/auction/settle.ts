// Each step of an auction is planned, reported with its arithmetic, and then traded.
import { Out, Step } from "../abi";
import { plan } from "../allocation/plan";
import { Instrument } from "../instrument";
import { events, highWord } from "../output";
import { Auction } from "./auction";

/** Reports the planned step and makes its trades. `marks` are of `Mark`. */
export function settle(
  instrument: Instrument,
  auction: Auction,
  step: Step,
  offered: i64,
  marks: i32 = 0,
  percent: i32 = 0,
  rivals: i32 = 0,
): void {
  const balance = plan.taker.open;
  if (plan.left < balance) {
    const price = auction.priceOf(plan.rank);
    const terms = step | (percent << 8) | (marks << 16);
    const head = Out.allocation | (rivals << 5);
    events.emit(head, auction.number, price, terms, balance, balance - plan.left, i32(offered), highWord(offered));
  }
  plan.commit(instrument, auction.number, Step.prevented);
}

/** The contras are filled in the order listed. */
export function planContras(qty: i32, step: Step): void {
  let left = min(qty, plan.left);
  for (let contra = plan.taker.next; contra && left > 0; contra = contra!.next) {
    left -= plan.give(contra, min(left, contra.open), step);
  }
}
