/** Keeps a sender from choosing ids that collide. No result depends on it. Workers forbid drawing it at start-up. */
let seed = 0;

export function hashOf(account: number, id: string): number {
  seed ||= crypto.getRandomValues(new Int32Array(1))[0] as number;
  let hash = seed ^ Math.imul(account, 0x9e3779b1);
  for (let i = 0; i < id.length; i++) {
    hash = Math.imul(hash ^ id.charCodeAt(i), 0x5bd1e995);
    hash ^= hash >>> 15;
  }
  // A small integer needs no heap.
  return Math.imul(hash, 0x85ebca6b) >> 2;
}

/** Where the ids are kept. A place counts from 1. */
export interface Places {
  holds(place: number, account: number, id: string): boolean;
}

/**
 * An open-addressed table of (hash, place). A `Map` reads its strings to find, forget and rehash, which costs as much
 * as the rest of a command.
 */
export class IdTable {
  #table = new Int32Array(16);
  #count = 0;

  /** The id's place, or 0. */
  find(places: Places, account: number, id: string, hash: number): number {
    const table = this.#table;
    const mask = table.length - 2;
    for (let at = (hash << 1) & mask; ; at = (at + 2) & mask) {
      const place = table[at + 1] as number;
      if (place === 0 || (table[at] === hash && places.holds(place, account, id))) return place;
    }
  }

  add(hash: number, place: number): void {
    if (++this.#count * 4 > this.#table.length) this.#double();
    this.#insert(hash, place);
  }

  /** Moves later entries back into the gap, so that no search stops short of one. */
  remove(hash: number, place: number): void {
    const table = this.#table;
    const mask = table.length - 2;
    let gap = this.#slotOf(hash, place);
    for (let at = (gap + 2) & mask; table[at + 1] !== 0; at = (at + 2) & mask) {
      const later = table[at] as number;
      if (((at - (later << 1)) & mask) < ((at - gap) & mask)) continue;
      table[gap] = later;
      table[gap + 1] = table[at + 1] as number;
      gap = at;
    }
    table[gap + 1] = 0;
    this.#count--;
  }

  #slotOf(hash: number, place: number): number {
    const table = this.#table;
    const mask = table.length - 2;
    let at = (hash << 1) & mask;
    while (table[at + 1] !== place) at = (at + 2) & mask;
    return at;
  }

  #insert(hash: number, place: number): void {
    const at = this.#slotOf(hash, 0);
    this.#table[at] = hash;
    this.#table[at + 1] = place;
  }

  #double(): void {
    const old = this.#table;
    this.#table = new Int32Array(old.length * 2);
    for (let at = 0; at < old.length; at += 2)
      if (old[at + 1] !== 0) this.#insert(old[at] as number, old[at + 1] as number);
  }
}
