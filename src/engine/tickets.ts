// The names behind the core's numbers: whose order a key is.
import type { EventOf } from "../protocol/events.ts";
import type { Firm } from "./firm.ts";

export type Terms = Omit<EventOf<"accepted">, "symbol" | "at" | "seq">;

/** One id of one sender, from its arrival until it is rejected or its order is done. */
export interface Ticket {
  /** The core's name for it. */
  readonly key: number;
  readonly account: Account;
  readonly id: string;
  readonly hash: number;
  /** The sender, except on a solicited contra. */
  readonly firm: string;
  /** How many orders it still has in the core: a quote has up to two. */
  parts: number;
  /** Set on acceptance. */
  terms: Terms | undefined;
}

/** A firm in one instrument. */
export class Account {
  readonly firm: Firm;
  /** Tells the firm's instruments apart. */
  readonly number: number;
  quote: Ticket | undefined = undefined;
  orders = 0;
  responses = 0;
  auctions = 0;

  constructor(firm: Firm, number: number) {
    this.firm = firm;
    this.number = number;
  }

  /** Whether the id is live, or finished and still remembered. */
  hasUsed(id: string): boolean {
    return this.firm.find(this, id) !== 0;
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
    this.firm.finish(ticket);
  }

  #count({ kind }: Terms, change: number): void {
    if (kind === "order") this.orders += change;
    else if (kind === "response") this.responses += change;
    else if (kind === "agency") this.auctions += change;
  }
}
