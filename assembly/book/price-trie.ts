// A 32-way trie over whole cents. Five steps find any price or its neighbour, however far apart the prices lie,
// and memory follows the prices in use. A node is a mask, its parent and 32 children; only those in the mask count.
import { release, reuse } from "../memory/heap";
import { CENT } from "../rank";

const BITS = 5;
const TOP_SHIFT = 20;
const CHILDREN: usize = 8;
const PARENT: usize = 4;
const NODE_SIZE: usize = CHILDREN + 32 * 4;

function pathOf(rank: i32): i32 {
  return rank / CENT + (1 << 24);
}

function digitOf(path: i32, shift: i32): i32 {
  return (path >> shift) & 31;
}

function childOf(node: usize, digit: i32): usize {
  return load<usize>(node + (usize(digit) << 2), CHILDREN);
}

function setChild(node: usize, digit: i32, child: usize): void {
  store<usize>(node + (usize(digit) << 2), child, CHILDREN);
  store<u32>(node, load<u32>(node) | (1 << digit));
}

function newNode(parent: usize): usize {
  const node = reuse(NODE_SIZE);
  store<u32>(node, 0);
  store<usize>(node, parent, PARENT);
  return node;
}

export function newTrie(): usize {
  return newNode(0);
}

/** Adds a rank that is not there. Gives its leaf, for `remove`. */
export function insert(root: usize, rank: i32, value: usize): usize {
  const path = pathOf(rank);
  let node = root;
  for (let shift = TOP_SHIFT; shift > 0; shift -= BITS) {
    const digit = digitOf(path, shift);
    if (!(load<u32>(node) & (1 << digit))) setChild(node, digit, newNode(node));
    node = childOf(node, digit);
  }
  setChild(node, digitOf(path, 0), value);
  return node;
}

/** Takes a rank out of its leaf, and frees the nodes that this empties, but for the root. */
export function remove(leaf: usize, rank: i32): void {
  let node = leaf;
  for (let path = pathOf(rank); ; path >>= BITS) {
    const mask = load<u32>(node) & ~(1 << digitOf(path, 0));
    const parent = load<usize>(node, PARENT);
    store<u32>(node, mask);
    if (mask || !parent) return;
    release(node, NODE_SIZE);
    node = parent;
  }
}

/** The value at `rank`, or else at the highest rank below it, or 0. */
export function atOrBelow(root: usize, rank: i32): usize {
  const path = pathOf(rank);
  let branch: usize = 0;
  let branchMask: u32 = 0;
  let branchShift = 0;
  for (let shift = TOP_SHIFT, node = root; ; shift -= BITS) {
    const digit = digitOf(path, shift);
    const mask = load<u32>(node);
    const lower = mask & ((u32(1) << digit) - 1);
    branch = select(node, branch, lower);
    branchMask = select(lower, branchMask, lower);
    branchShift = select(shift, branchShift, lower);
    if (!(mask & (1 << digit))) break;
    node = childOf(node, digit);
    if (shift === 0) return node;
  }
  if (!branch) return 0;
  branch = childOf(branch, 31 - clz(branchMask));
  for (; branchShift > 0; branchShift -= BITS) branch = childOf(branch, 31 - clz(load<u32>(branch)));
  return branch;
}
