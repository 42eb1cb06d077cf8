// The names behind the core's numbers: whose order a key is, and which ids a firm has used.
import type { EventOf } from "../protocol/events.ts";

/** A finished id is remembered until this many more of the firm's have finished. */
export const REMEMBERED_IDS = 10_000;

export type Terms = Omit<EventOf<"accepted">, "symbol" | "at" | "seq">;

/** One id of one sender. */
export class Ticket {
  /** The core's name for it while it is live; otherwise 0. */
  key = 0;
  /** How many orders it still has in the core: a quote has up to two. */
  parts = 0;
  /** Set from acceptance until it finishes. */
  terms: Terms | undefined = undefined;
  readonly account: Account;
  readonly id: string;
  /** The sender, except on a solicited contra. */
  readonly firm: string;

  constructor(account: Account, id: string, firm: string) {
    this.account = account;
    this.id = id;
    this.firm = firm;
  }
}

export class Firm {
  readonly name: string;
  readonly number: number;
  /** A ring, whose oldest entry is at `#oldest`. */
  readonly #finished: Ticket[] = [];
  #oldest = 0;

  constructor(name: string, number: number) {
    this.name = name;
    this.number = number;
  }

  remember(ticket: Ticket): void {
    if (this.#finished.length < REMEMBERED_IDS) {
      this.#finished.push(ticket);
      return;
    }
    const forgotten = this.#finished[this.#oldest] as Ticket;
    const { tickets } = forgotten.account;
    // Events from a venue that had forgotten the id sooner may have used it again.
    if (tickets.get(forgotten.id) === forgotten) tickets.delete(forgotten.id);
    this.#finished[this.#oldest] = ticket;
    this.#oldest = (this.#oldest + 1) % REMEMBERED_IDS;
  }

  /** Oldest first. */
  finishedIds(account: Account): string[] {
    const tickets = [...this.#finished.slice(this.#oldest), ...this.#finished.slice(0, this.#oldest)];
    return tickets.filter((ticket) => ticket.account === account).map((ticket) => ticket.id);
  }
}

/** A firm in one instrument. */
export class Account {
  readonly firm: Firm;
  readonly tickets = new Map<string, Ticket>();
  quote: Ticket | undefined = undefined;
  orders = 0;
  responses = 0;
  auctions = 0;

  constructor(firm: Firm) {
    this.firm = firm;
  }

  /** Uses up an id. */
  issue(id: string, firm = this.firm.name): Ticket {
    const ticket = new Ticket(this, id, firm);
    this.tickets.set(id, ticket);
    return ticket;
  }

  accept(ticket: Ticket, terms: Terms): void {
    ticket.terms = terms;
    ticket.parts = terms.kind === "quote" ? Number(terms.bid !== undefined) + Number(terms.ask !== undefined) : 1;
    if (terms.kind === "quote") this.quote = ticket;
    else this.#count(terms, 1);
  }

  finish(ticket: Ticket): void {
    if (this.quote === ticket) this.quote = undefined;
    if (ticket.terms) this.#count(ticket.terms, -1);
    ticket.terms = undefined;
    this.firm.remember(ticket);
  }

  #count({ kind }: Terms, change: number): void {
    if (kind === "order") this.orders += change;
    else if (kind === "response") this.responses += change;
    else if (kind === "agency") this.auctions += change;
  }
}
