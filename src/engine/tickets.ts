// The names behind the core's numbers: whose order a key is.
import type { EventOf } from "../protocol/events.ts";
import { capacity } from "../protocol/fields.ts";
import type { Firm } from "./firm.ts";

/** What an order was accepted as. Its side, size and price may be left out, since the core has them. */
export type Terms = Omit<EventOf<"accepted">, "type" | "symbol" | "at" | "seq" | "firm" | "id">;

/** One id of one sender, from its arrival until it is rejected or its order is done. Then it is used again. */
export interface Ticket {
  /** The core's name for it. */
  readonly key: number;
  account: Account;
  id: string;
  hash: number;
  /** The sender, except on a solicited contra. */
  firm: string;
  /** How many orders it still has in the core: a quote has up to two. */
  parts: number;
  /** Set on acceptance. */
  terms: Terms | undefined;
}

const QUOTE: Terms = { kind: "quote" };
const PLAIN_ORDERS = new Map(
  capacity.options.map((each): [unknown, Record<"day" | "gtc", Terms>] => [
    each,
    { day: { kind: "order", capacity: each }, gtc: { kind: "order", capacity: each, tif: "gtc" } },
  ]),
);

/**
 * Quotes and plain orders share their terms. Keeping each one's event instead would outlive the young heap,
 * and make allocating it several times dearer.
 */
function termsToKeep(terms: Terms): Terms {
  if (terms.kind === "quote") return QUOTE;
  const { kind, tif, display, postOnly, aon, preferred, mtp, account } = terms;
  if (kind !== "order" || (display ?? postOnly ?? aon ?? preferred ?? mtp ?? account) !== undefined) return terms;
  // Only day and GTC orders live past their own command.
  return PLAIN_ORDERS.get(terms.capacity)?.[tif === "gtc" ? tif : "day"] ?? terms;
}

/** Remembers a firm's ids in one instrument, for a caller that keeps them itself. */
export interface IdKeeper {
  use(id: string): void;
  finish(id: string): void;
  /** Whether the id is live, or finished and still remembered. */
  has(id: string): boolean;
}

/** A firm in one instrument. */
export class Account {
  readonly firm: Firm;
  /** Tells the firm's instruments apart. */
  readonly number: number;
  readonly keeper: IdKeeper | undefined;
  quote: Ticket | undefined = undefined;
  orders = 0;
  responses = 0;
  auctions = 0;

  constructor(firm: Firm, number: number, keeper: IdKeeper | undefined) {
    this.firm = firm;
    this.number = number;
    this.keeper = keeper;
  }

  hasUsed(id: string): boolean {
    return this.keeper ? this.keeper.has(id) : this.firm.hasUsed(this, id);
  }

  accept(ticket: Ticket, terms: Terms): void {
    ticket.terms = termsToKeep(terms);
    ticket.parts = terms.kind === "quote" ? Number(terms.bid !== undefined) + Number(terms.ask !== undefined) : 1;
    if (terms.kind === "quote") this.quote = ticket;
    else this.#count(terms, 1);
  }

  finish(ticket: Ticket): void {
    if (this.quote === ticket) this.quote = undefined;
    if (ticket.terms) this.#count(ticket.terms, -1);
    ticket.terms = undefined;
    this.firm.finish(ticket);
  }

  #count({ kind }: Terms, change: number): void {
    if (kind !== "quote") this.firm.interest += change;
    if (kind === "order") this.orders += change;
    else if (kind === "response") this.responses += change;
    else if (kind === "agency") this.auctions += change;
  }
}
