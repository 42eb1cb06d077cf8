// Rule 5.32(a)(2)(B) and (C): what a DPM, LMM or PMM quote may claim at a price, after customers.
import { ENTITLEMENT_BITS, Flag, NOBODY, Option, Phase, Step } from "../abi";
import { Level } from "../book/ladder";
import { Order } from "../book/order";
import { Instrument } from "../instrument";
import { allocate } from "../memory/heap";
import { plan } from "./plan";

@unmanaged
export class Entitlement {
  quote: Order;
  qty: i32;
  step: Step;
}

const found = changetype<Entitlement>(allocate(offsetof<Entitlement>()));

function quoteAt(instrument: Instrument, level: Level, firm: i32): Order | null {
  // A firm's new quote does not meet the one that it replaces.
  if (firm === NOBODY || (plan.taker.is(Flag.quote) && plan.taker.firm === firm)) return null;
  for (let i = 0; i < instrument.quotes.length; i++) {
    const quote = instrument.quotes.at(i);
    if (quote.firm === firm && quote.level === level) return quote;
  }
  return null;
}

function holderAt(instrument: Instrument, level: Level, step: Step): Order | null {
  const taker = plan.taker;
  if (step === Step.smallOrder) {
    if (taker.total > instrument.smallOrderQty) return null;
    const quote = quoteAt(instrument, level, instrument.dpm);
    return quote ? quote : quoteAt(instrument, level, instrument.lmm);
  }
  // 5.32(a)(2)(B)(iv)
  if (instrument.phase !== Phase.regular) return null;
  if (step === Step.pmm) return taker.is(Flag.quote) ? null : quoteAt(instrument, level, taker.named);
  return quoteAt(instrument, level, step === Step.dpm ? instrument.dpm : instrument.lmm);
}

/** The other firms with displayed non-customer interest, counted as far as three. */
function othersAt(level: Level, holder: i32, preventedFirst: bool): i32 {
  let first = NOBODY;
  let second = NOBODY;
  for (let order = level.others; order; order = order!.next) {
    const firm = order.firm;
    if (firm === holder || firm === first || firm === second) continue;
    if (preventedFirst && plan.taker.avoids(order)) continue;
    if (second !== NOBODY) return 3;
    if (first === NOBODY) first = firm;
    else second = firm;
  }
  return i32(first !== NOBODY) + i32(second !== NOBODY);
}

function claimOf(step: Step, others: i32): i32 {
  const left = plan.left;
  if (step === Step.smallOrder) return left;
  // 5.32(a)(2)(B)(v): only the PMM's share rounds to the nearest contract.
  if (step === Step.pmm) return max(1, others === 0 ? 0 : (left * (others === 1 ? 60 : 40) + 50) / 100);
  return others === 0 ? 0 : (left * (60 - 10 * others)) / 100;
}

/** The first in the class's sequence whose holder quotes here. No other applies: 5.32(a)(2)(B)(i). */
export function entitlementAt(instrument: Instrument, level: Level): Entitlement | null {
  for (let sequence = instrument.entitlements; sequence; sequence >>= ENTITLEMENT_BITS) {
    const step = sequence & ((1 << ENTITLEMENT_BITS) - 1);
    const quote = holderAt(instrument, level, step);
    if (!quote) continue;
    found.quote = quote;
    found.step = step;
    found.qty = min(claimOf(step, othersAt(level, quote.firm, instrument.has(Option.proRata))), quote.shown);
    return found;
  }
  return null;
}
