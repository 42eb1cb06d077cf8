// Rule 5.32(a)(1)(B). Each gets the whole part of its exact share. The contracts left over go one each to those
// whose fraction is a half or more, then to those with any fraction; within each group by size, then by time.
import { newVector } from "../memory/vector";

/** The claims to divide among, in time order. Each is below 2^20. */
export const sizes = newVector<i32>();
/** What each claim gets. */
export const shares = newVector<i32>();
/** Each claim's standing for a leftover contract: its group and then its size, or 0 with no fraction. */
const standings = newVector<i32>();

const SIZE_BITS = 20;
const ANY_FRACTION = 1 << SIZE_BITS;
const HALF_OR_MORE = 2 << SIZE_BITS;
/** Below this total, twice a remainder fits a 32-bit lane. */
const LANE_TOTAL: i64 = 1 << 30;

function laneSum(lanes: v128): i32 {
  const pairs = i32x4.add(lanes, v128.shuffle<i32>(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
}

/** Whole parts, four at a time. Gives their sum. */
function divideInLanes(qty: i32, total: i32, bytes: usize): i32 {
  // Multiplying by qty / total in 32 binary places gives the whole part or one less; the remainder tells which.
  const ratio = i32x4.splat(i32((u64(qty) << 32) / u64(total)));
  const quantities = i32x4.splat(qty);
  const totals = i32x4.splat(total);
  const from = sizes.data;
  const toShares = shares.data;
  const toStandings = standings.data;
  let given = i32x4.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const size = v128.load(from + at);
    const low = i64x2.extmul_low_i32x4_u(size, ratio);
    const high = i64x2.extmul_high_i32x4_u(size, ratio);
    const estimate = v128.shuffle<i32>(low, high, 1, 3, 5, 7);
    const excess = i32x4.sub(i32x4.mul(size, quantities), i32x4.mul(estimate, totals));
    const short = i32x4.ge_s(excess, totals);
    const share = i32x4.sub(estimate, short);
    const remainder = i32x4.sub(excess, v128.and(short, totals));
    const half = v128.and(i32x4.ge_s(i32x4.shl(remainder, 1), totals), i32x4.splat(HALF_OR_MORE));
    const standing = v128.or(v128.or(size, half), i32x4.splat(ANY_FRACTION));
    v128.store(toShares + at, share);
    v128.store(toStandings + at, v128.and(standing, i32x4.gt_s(remainder, i32x4.splat(0))));
    given = i32x4.add(given, share);
  }
  return laneSum(given);
}

function divideWide(qty: i32, total: i64): i32 {
  let given = 0;
  for (let i = 0; i < sizes.length; i++) {
    const size = sizes.at(i);
    const product = i64(size) * qty;
    const remainder = product % total;
    shares.set(i, i32(product / total));
    standings.set(i, remainder === 0 ? 0 : size | ANY_FRACTION | (remainder * 2 >= total ? HALF_OR_MORE : 0));
    given += shares.at(i);
  }
  return given;
}

function countAbove(threshold: i32, bytes: usize): i32 {
  const thresholds = i32x4.splat(threshold);
  const from = standings.data;
  let counts = i32x4.splat(0);
  for (let at: usize = 0; at < bytes; at += 16)
    counts = i32x4.sub(counts, i32x4.gt_s(v128.load(from + at), thresholds));
  return laneSum(counts);
}

/** Finds the standing of the last claim to get a leftover, bit by bit. That needs no sort and few branches. */
function giveLeftovers(leftovers: i32, bytes: usize): void {
  const from = standings.data;
  const to = shares.data;
  let seen = i32x4.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) seen = v128.or(seen, v128.load(from + at));
  seen = v128.or(seen, v128.shuffle<i32>(seen, seen, 2, 3, 0, 1));
  let bits = (i32x4.extract_lane(seen, 0) | i32x4.extract_lane(seen, 1)) & ~ANY_FRACTION;
  let last = ANY_FRACTION;
  while (bits) {
    const bit = 1 << (31 - clz(bits));
    bits ^= bit;
    last |= select(bit, 0, countAbove((last | bit) - 1, bytes) >= leftovers);
  }
  const lasts = i32x4.splat(last);
  let ties = leftovers - countAbove(last, bytes);
  for (let at: usize = 0; at < bytes; at += 16) {
    const standing = v128.load(from + at);
    v128.store(to + at, i32x4.sub(v128.load(to + at), i32x4.gt_s(standing, lasts)));
    for (let tied = ties > 0 ? i32x4.bitmask(i32x4.eq(standing, lasts)) : 0; tied && ties > 0; tied &= tied - 1) {
      const share = to + at + (usize(ctz(tied)) << 2);
      store<i32>(share, load<i32>(share) + 1);
      ties--;
    }
  }
}

/** Divides `qty` among `sizes`, which add up to `total`, into `shares`. */
export function divide(qty: i32, total: i64): void {
  const count = sizes.length;
  const padded = (count + 3) & ~3;
  const bytes = usize(padded) << 2;
  shares.resize(count);
  if (total <= qty) {
    memory.copy(shares.data, sizes.data, bytes);
    return;
  }
  standings.resize(count);
  for (let i = count; i < padded; i++) {
    sizes.set(i, 0);
    standings.set(i, 0);
  }
  const given = total < LANE_TOTAL ? divideInLanes(qty, i32(total), bytes) : divideWide(qty, total);
  if (given < qty) giveLeftovers(qty - given, bytes);
}
