import { IdTable, type Places } from "./id-table.ts";

/** A finished id is remembered until this many more of the firm's have finished. */
export const REMEMBERED_IDS = 10_000;

/** A ring of a firm's finished ids. They enter the table only when one is looked for, which rising ids never need. */
export class FinishedIds implements Places {
  readonly #table = new IdTable();
  readonly #ids: string[] = [];
  readonly #accounts: number[] = [];
  readonly #hashes: number[] = [];
  /** The ring's next index. Once the ring is full, the oldest id is there. */
  #next = 0;
  /** How many of the newest are not in the table. */
  #waiting = 0;

  add(account: number, id: string, hash: number): void {
    const next = this.#next;
    if (this.#waiting < REMEMBERED_IDS) {
      if (next < this.#ids.length) this.#table.remove(this.#hashes[next] as number, next + 1);
      this.#waiting++;
    }
    this.#ids[next] = id;
    this.#accounts[next] = account;
    this.#hashes[next] = hash;
    this.#next = next + 1 === REMEMBERED_IDS ? 0 : next + 1;
  }

  has(account: number, id: string, hash: number): boolean {
    for (; this.#waiting > 0; this.#waiting--) {
      const index = (this.#next - this.#waiting + REMEMBERED_IDS) % REMEMBERED_IDS;
      this.#table.add(this.#hashes[index] as number, index + 1);
    }
    return this.#table.find(this, account, id, hash) !== 0;
  }

  holds(place: number, account: number, id: string): boolean {
    return this.#accounts[place - 1] === account && this.#ids[place - 1] === id;
  }

  /** Oldest first. */
  get all(): [account: number, id: string][] {
    const indexes = this.#ids.map((_, i) => (this.#next + i) % this.#ids.length);
    return indexes.map((index) => [this.#accounts[index] as number, this.#ids[index] as string]);
  }
}
