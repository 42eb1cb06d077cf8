// The core's exports. It has no clock, no I/O and no strings: records go in and come out through linear memory.
import { RECORD_WORDS } from "./abi";
import { divide, shares, sizes } from "./allocation/pro-rata";
import { stopOf } from "./auction/stop-price";
import { input } from "./execute";
import { Instrument } from "./instrument";
import { Vector } from "./memory/vector";
import { finished, output } from "./output";
import { facing, priceOf } from "./rank";
import { CrossRecord } from "./records";

export { listLevels, listOrders } from "./book/census";
export { beginCall, execute } from "./execute";
export { newInstrument } from "./instrument";
export * from "./replay";

/** Makes room for `count` command records, and gives their address. */
export function reserveInput(count: i32): usize {
  input.resize(count * RECORD_WORDS);
  return input.data;
}

/** The stop of the cross that is first in the input, which may come from the market. */
export function stopOfCross(instrument: Instrument): i32 {
  const cross = changetype<CrossRecord>(input.data);
  return priceOf(stopOf(instrument, cross), facing(cross.flags));
}

export function outputVector(): Vector<i32> {
  return output;
}

export function finishedVector(): Vector<i32> {
  return finished;
}

export function configureBook(
  instrument: Instrument,
  options: i32,
  entitlements: i32,
  dpm: i32,
  lmm: i32,
  smallOrderQty: i32,
  tick: i32,
  tickFromThree: i32,
): void {
  instrument.options = options;
  instrument.entitlements = entitlements;
  instrument.dpm = dpm;
  instrument.lmm = lmm;
  instrument.smallOrderQty = smallOrderQty;
  instrument.tick = tick;
  instrument.tickFromThree = tickFromThree;
}

export function configureAuctions(
  instrument: Instrument,
  rules: i32,
  largeQty: i32,
  increment: i32,
  periodMs: i32,
  minQty: i32,
  maxQty: i32,
  initiatorPercent: i32,
): void {
  instrument.rules = rules;
  instrument.largeQty = largeQty;
  instrument.auctionIncrement = increment;
  instrument.periodMs = periodMs;
  instrument.minQty = minQty;
  instrument.maxQty = maxQty;
  instrument.initiatorPercent = initiatorPercent;
}

/** For measuring pro-rata by itself: makes room for `count` sizes, and gives their address. */
export function reserveSizes(count: i32): usize {
  sizes.resize(count);
  return sizes.data;
}

/** Divides `qty` among those sizes, and gives the address of the shares. */
export function divideProRata(qty: i32): usize {
  let total: i64 = 0;
  for (let i = 0; i < sizes.length; i++) total += sizes.at(i);
  divide(qty, total);
  return shares.data;
}
