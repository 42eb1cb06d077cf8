import { FinishedIds } from "./finished-ids.ts";
import { hashOf, IdTable, type Places } from "./id-table.ts";
import type { Account, Ticket } from "./tickets.ts";

/** In the order in which a counter gives ids: by length, and then by text. */
export function isAfter(id: string, other: string): boolean {
  return id.length === other.length ? id > other : id.length > other.length;
}

/** A firm, and the ids that it has used in all the instruments of one core. */
export class Firm {
  readonly name: string;
  readonly number: number;
  /** How many orders, responses, contras and open routes it has in this core. */
  interest = 0;
  readonly #tickets: Places;
  readonly #live = new IdTable();
  readonly #finished = new FinishedIds();
  /** No id that has been used comes after this one. */
  #last = "";

  /** `tickets` are the core's, by key. */
  constructor(name: string, number: number, tickets: Places) {
    this.name = name;
    this.number = number;
    this.#tickets = tickets;
  }

  /** The key of a live id, or 0. */
  keyOf(account: Account, id: string): number {
    return this.#live.find(this.#tickets, account.number, id, hashOf(account.number, id));
  }

  /** Whether the id is live, or finished and still remembered. */
  hasUsed({ number }: Account, id: string): boolean {
    // Most senders count their ids up, and then a new one needs no search.
    if (isAfter(id, this.#last)) return false;
    const hash = hashOf(number, id);
    return this.#live.find(this.#tickets, number, id, hash) !== 0 || this.#finished.has(number, id, hash);
  }

  add({ account, id, hash, key }: Ticket): void {
    account.keeper?.use(id);
    if (isAfter(id, this.#last)) this.#last = id;
    this.#live.add(hash, key);
  }

  finish({ account, id, hash, key }: Ticket): void {
    this.#live.remove(hash, key);
    if (account.keeper) account.keeper.finish(id);
    else this.#finished.add(account.number, id, hash);
  }

  /** The ids that are still remembered, oldest first, each after its account's number. */
  get finished(): [account: number, id: string][] {
    return this.#finished.all;
  }

  finishedIds({ number }: Account): string[] {
    return this.finished.flatMap(([account, id]) => (account === number ? id : []));
  }
}
