// The ids that a firm has used, in all the instruments of one core.
import type { Account, Ticket } from "./tickets.ts";

/** A finished id is remembered until this many more of the firm's have finished. */
export const REMEMBERED_IDS = 10_000;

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

/**
 * An open-addressed table of (hash, place), where a place is a live ticket's key or, negated, one in the ring of
 * finished ids. A `Map` reads its strings to find, forget and rehash, which took half of a command's time.
 */
export class Firm {
  readonly name: string;
  readonly number: number;
  readonly #tickets: readonly (Ticket | undefined)[];
  #table = new Int32Array(16);
  #count = 0;
  readonly #ids: string[] = [];
  readonly #accounts: Account[] = [];
  readonly #hashes: number[] = [];
  /** The ring's next place. Once the ring is full, the oldest id is there. */
  #next = 0;

  /** `tickets` are the core's, by key. */
  constructor(name: string, number: number, tickets: readonly (Ticket | undefined)[]) {
    this.name = name;
    this.number = number;
    this.#tickets = tickets;
  }

  /** The key of a live id, a negative number for a finished one, or 0. */
  find(account: Account, id: string, hash = hashOf(account.number, id)): number {
    const table = this.#table;
    const mask = table.length - 2;
    let found = 0;
    for (let at = (hash << 1) & mask; found <= 0 && table[at + 1] !== 0; at = (at + 2) & mask) {
      // Stored events can use an id again that was forgotten where they were decided. The live use then counts.
      if (table[at] === hash && this.#isAt(table[at + 1] as number, account, id)) found = table[at + 1] as number;
    }
    return found;
  }

  add({ hash, key }: Ticket): void {
    if (++this.#count * 4 > this.#table.length) this.#double();
    this.#insert(hash, key);
  }

  finish({ account, id, hash, key }: Ticket): void {
    const next = this.#next;
    if (next < this.#ids.length) this.#remove(this.#slotOf(this.#hashes[next] as number, ~next));
    this.#table[this.#slotOf(hash, key) + 1] = ~next;
    this.#ids[next] = id;
    this.#accounts[next] = account;
    this.#hashes[next] = hash;
    this.#next = next + 1 === REMEMBERED_IDS ? 0 : next + 1;
  }

  /** Oldest first. */
  finishedIds(account: Account): string[] {
    const places = this.#ids.map((_, i) => (this.#next + i) % this.#ids.length);
    return places.filter((place) => this.#accounts[place] === account).map((place) => this.#ids[place] as string);
  }

  #isAt(place: number, account: Account, id: string): boolean {
    if (place < 0) return this.#ids[~place] === id && this.#accounts[~place] === account;
    const ticket = this.#tickets[place] as Ticket;
    return ticket.id === id && ticket.account === account;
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

  /** Moves later entries back into the gap, so that no search stops short of one. */
  #remove(slot: number): void {
    const table = this.#table;
    const mask = table.length - 2;
    let gap = slot;
    for (let at = (slot + 2) & mask; table[at + 1] !== 0; at = (at + 2) & mask) {
      const hash = table[at] as number;
      if (((at - (hash << 1)) & mask) < ((at - gap) & mask)) continue;
      table[gap] = hash;
      table[gap + 1] = table[at + 1] as number;
      gap = at;
    }
    table[gap + 1] = 0;
    this.#count--;
  }

  #double(): void {
    const old = this.#table;
    this.#table = new Int32Array(old.length * 2);
    for (let at = 0; at < old.length; at += 2)
      if (old[at + 1] !== 0) this.#insert(old[at] as number, old[at + 1] as number);
  }
}
