import { allocate, claim } from "./heap";

/** A growing array of 32-bit numbers or of references. The host reads `data` and `length` in place. */
@unmanaged
export class Vector<T> {
  data: usize;
  length: i32;
  capacity: i32;

  @inline
  at(index: i32): T {
    return load<T>(this.data + (usize(index) << 2));
  }

  @inline
  set(index: i32, value: T): void {
    store<T>(this.data + (usize(index) << 2), value);
  }

  @inline
  push(value: T): void {
    store<T>(this.extend(1), value);
  }

  /** Adds `count` places at the end, and gives the address of the first. */
  @inline
  extend(count: i32): usize {
    const length = this.length;
    if (length + count > this.capacity) this.grow(length + count);
    this.length = length + count;
    return this.data + (usize(length) << 2);
  }

  @inline
  resize(length: i32): void {
    if (length > this.capacity) this.grow(length);
    this.length = length;
  }

  @inline
  clear(): void {
    this.length = 0;
  }

  /** Capacity is a multiple of four, so that SIMD may read and write whole lanes past the end. */
  private grow(needed: i32): void {
    const capacity = (max(needed, this.capacity << 1) + 3) & ~3;
    const data = claim(usize(capacity) << 2);
    memory.copy(data, this.data, usize(this.length) << 2);
    this.data = data;
    this.capacity = capacity;
  }
}

export function newVector<T>(): Vector<T> {
  return changetype<Vector<T>>(allocate(offsetof<Vector<T>>()));
}
