// A 32-way trie over whole cents. Five steps find any price or its neighbour, however far apart the prices lie,
// and memory follows the prices in use. A node is 32 children and then a mask of those that are set.
import { allocate, release } from "../memory/heap";
import { CENT } from "../rank";

const BITS = 5;
const TOP_SHIFT = 20;
const MASK_OFFSET: usize = 128;
const NODE_SIZE: usize = MASK_OFFSET + 4;

function pathOf(rank: i32): i32 {
  return rank / CENT + (1 << 24);
}

function digitOf(path: i32, shift: i32): i32 {
  return (path >> shift) & 31;
}

function childOf(node: usize, digit: i32): usize {
  return load<usize>(node + (usize(digit) << 2));
}

function setChild(node: usize, digit: i32, child: usize): void {
  store<usize>(node + (usize(digit) << 2), child);
  store<u32>(node, load<u32>(node, MASK_OFFSET) ^ (1 << digit), MASK_OFFSET);
}

/** The value at `rank`, or 0. An empty trie is 0. */
export function lookUp(root: usize, rank: i32): usize {
  const path = pathOf(rank);
  let node = root;
  for (let shift = TOP_SHIFT; shift >= 0 && node; shift -= BITS) node = childOf(node, digitOf(path, shift));
  return node;
}

/** Adds a rank that is not there, and gives the root. */
export function insert(root: usize, rank: i32, value: usize): usize {
  const path = pathOf(rank);
  const top = root ? root : allocate(NODE_SIZE);
  let node = top;
  for (let shift = TOP_SHIFT; shift > 0; shift -= BITS) {
    const digit = digitOf(path, shift);
    if (!childOf(node, digit)) setChild(node, digit, allocate(NODE_SIZE));
    node = childOf(node, digit);
  }
  setChild(node, digitOf(path, 0), value);
  return top;
}

/** Takes out a rank that is there, and gives the node, or 0 if that emptied it. */
export function remove(node: usize, rank: i32, shift: i32 = TOP_SHIFT): usize {
  const digit = digitOf(pathOf(rank), shift);
  if (shift > 0 && remove(childOf(node, digit), rank, shift - BITS)) return node;
  setChild(node, digit, 0);
  if (load<u32>(node, MASK_OFFSET)) return node;
  release(node, NODE_SIZE);
  return 0;
}

/** The value at the highest rank below `rank`, or 0. */
export function below(root: usize, rank: i32): usize {
  const path = pathOf(rank);
  let branch: usize = 0;
  let branchShift = 0;
  let node = root;
  for (let shift = TOP_SHIFT; shift >= 0 && node; shift -= BITS) {
    const digit = digitOf(path, shift);
    const lower = load<u32>(node, MASK_OFFSET) & ((u32(1) << digit) - 1);
    if (lower) {
      branch = childOf(node, 31 - clz(lower));
      branchShift = shift;
    }
    node = childOf(node, digit);
  }
  for (; branchShift > 0; branchShift -= BITS) branch = childOf(branch, 31 - clz(load<u32>(branch, MASK_OFFSET)));
  return branch;
}
