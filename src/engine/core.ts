import { ASK_KEY, RECORD_WORDS } from "../../assembly/abi.ts";
import { Firm } from "./firm.ts";
import { hashOf, type Places } from "./id-table.ts";
import type { Account, Ticket } from "./tickets.ts";
import { type Exports, instantiate } from "./wasm.ts";

/** A cross and the most contras that its schema lets through. */
const INPUT_RECORDS = 101;

/** One WASM instance, for any number of instruments. After any throw its state is unknown: drop it. */
export class Core implements Places {
  readonly wasm: Exports;
  /** The indexes in `words` between which the last call's event records lie. */
  outputStart = 0;
  outputEnd = 0;
  #words: Int32Array;
  readonly #input: number;
  readonly #output: number;
  readonly #finished: number;
  #written = 0;

  // The core knows firms and orders by number. Both count from 1.
  readonly #firms = new Map<string, Firm>();
  readonly #firmNames = [""];
  readonly #tickets: (Ticket | undefined)[] = [undefined];
  readonly #unused: Ticket[] = [];

  constructor(module: WebAssembly.Module) {
    this.wasm = instantiate(module);
    this.#input = this.wasm.reserveInput(INPUT_RECORDS) >>> 2;
    this.#output = this.wasm.outputVector() >>> 2;
    this.#finished = this.wasm.finishedVector() >>> 2;
    this.#words = new Int32Array(this.wasm.memory.buffer);
  }

  /** The core's memory. Growing it empties the old view. */
  get words(): Int32Array {
    if (this.#words.length === 0) this.#words = new Int32Array(this.wasm.memory.buffer);
    return this.#words;
  }

  /** Adds a command record for the next `run`. */
  write(head: number, a = 0, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0): void {
    const { words } = this;
    const at = this.#input + RECORD_WORDS * this.#written++;
    words[at] = head;
    words[at + 1] = a;
    words[at + 2] = b;
    words[at + 3] = c;
    words[at + 4] = d;
    words[at + 5] = e;
    words[at + 6] = f;
    words[at + 7] = g;
  }

  /** Drops the records written since the last `run`. */
  discard(): void {
    this.#written = 0;
  }

  run(handle: number, at: number): void {
    const records = this.#written;
    this.discard();
    this.wasm.execute(handle, records, at);
    this.locateOutput();
  }

  /** `run` does this itself. Any other call whose records are read must be followed by it. */
  locateOutput(): void {
    const { words } = this;
    this.outputStart = (words[this.#output] as number) >>> 2;
    this.outputEnd = this.outputStart + (words[this.#output + 1] as number);
  }

  /** Lets go of the orders that the last call finished. Its records name them, so read those first. */
  collect(): void {
    const { words } = this;
    const start = (words[this.#finished] as number) >>> 2;
    const end = start + (words[this.#finished + 1] as number);
    for (let at = start; at < end; at++) {
      const ticket = this.ticket(words[at] as number);
      if (--ticket.parts === 0) this.finish(ticket);
    }
  }

  /** Uses up an id of `account`'s for an order of `firm`'s. */
  open(account: Account, id: string, firm = account.firm.name): Ticket {
    const hash = hashOf(account.number, id);
    const ticket = this.#unused.pop() ?? {
      key: this.#tickets.length,
      account,
      id,
      hash,
      firm,
      parts: 0,
      terms: undefined,
    };
    ticket.account = account;
    ticket.id = id;
    ticket.hash = hash;
    ticket.firm = firm;
    if (ticket.key === this.#tickets.length) this.#tickets.push(ticket);
    account.firm.add(ticket);
    return ticket;
  }

  finish(ticket: Ticket): void {
    ticket.account.finish(ticket);
    this.#unused.push(ticket);
  }

  ticket(key: number): Ticket {
    return this.#tickets[key & ~ASK_KEY] as Ticket;
  }

  holds(key: number, account: number, id: string): boolean {
    const ticket = this.ticket(key);
    return ticket.account.number === account && ticket.id === id;
  }

  firm(name: string): Firm {
    let firm = this.#firms.get(name);
    if (firm === undefined) {
      firm = new Firm(name, this.#firmNames.push(name) - 1, this);
      this.#firms.set(name, firm);
    }
    return firm;
  }

  get firms(): Firm[] {
    return [...this.#firms.values()];
  }

  firmName(number: number): string {
    return this.#firmNames[number] as string;
  }
}
