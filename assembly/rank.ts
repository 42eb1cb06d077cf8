// Inside the core a price is a rank: an offer's price, or a bid's price negated. Lower is better on both sides,
// so each rule is written once. Comments speak of a buyer; negating a rank shows it from the other side.
import { Flag, NO_PRICE } from "./abi";

export const CENT: i32 = 100;
/** Beyond every price. A market order has the rank `-WORST`. */
export const WORST: i32 = 1_000_000_000;
/** The rank of a side with no price. An increment can be added to it without overflow. */
export const NONE: i32 = 2_000_000_000;

/** Negates for a bid. The side of the next order cannot be foreseen, so this takes no branch. */
function signed(value: i32, flags: i32): i32 {
  const bid = i32((flags & Flag.sell) !== 0) - 1;
  return (value ^ bid) - bid;
}

/** The rank of `price` for an order with these flags, or `absent`. */
export function rankOf(price: i32, flags: i32, absent: i32 = NONE): i32 {
  if (price === NO_PRICE) return absent;
  return signed(price, flags);
}

export function priceOf(rank: i32, flags: i32): i32 {
  return u32(rank + WORST - 1) < u32(2 * WORST - 1) ? signed(rank, flags) : NO_PRICE;
}

/** Flags for the other side of the market. */
export function facing(flags: i32): i32 {
  return ~flags & Flag.sell;
}

export function roundDown(rank: i32, increment: i32): i32 {
  const excess = rank % increment;
  return rank - (excess < 0 ? excess + increment : excess);
}
