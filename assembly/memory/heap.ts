// Blocks of a few fixed sizes, each recycled through its own list, so a warm core never asks for memory.

const PAGE: usize = 65536;
const GRAIN: usize = 16;
const LARGEST_BLOCK = 256;
const freeLists = memory.data((LARGEST_BLOCK / 16 + 1) * 4);

let top: usize = __heap_base;

/** Fresh, zeroed memory that is never given back. `alignment` is a power of two. */
export function claim(size: usize, alignment: usize = GRAIN): usize {
  const block = (top + alignment - 1) & ~(alignment - 1);
  top = block + size;
  if (top < block) unreachable();
  const pages = memory.size();
  const missing = i32((u64(top) + PAGE - 1) / PAGE) - pages;
  // An eighth at a time keeps both the number of growths and the unused part small.
  if (missing > 0 && memory.grow(max(missing, pages >> 3)) < 0 && memory.grow(missing) < 0) unreachable();
  return block;
}

function freeListOf(size: usize): usize {
  return freeLists + ((size + GRAIN - 1) / GRAIN) * 4;
}

/** A block of at most `LARGEST_BLOCK` bytes, which may hold leftovers. */
export function reuse(size: usize): usize {
  const list = freeListOf(size);
  const block = load<usize>(list);
  if (block === 0) return claim((size + GRAIN - 1) & ~(GRAIN - 1));
  store<usize>(list, load<usize>(block));
  return block;
}

/** The same, zeroed. */
export function allocate(size: usize): usize {
  const block = reuse(size);
  // `memory.fill` is a call out of WASM, which costs more than these few stores.
  for (let at: usize = 0; at < size; at += GRAIN) v128.store(block + at, i32x4.splat(0));
  return block;
}

export function release(block: usize, size: usize): void {
  const list = freeListOf(size);
  store<usize>(block, load<usize>(list));
  store<usize>(list, block);
}
