import type { Entry } from "../../journal/entry.ts";
import type { AuctionDetail, AuctionSummary, AuctionsPage } from "../../protocol/http.ts";
import type { Reader, SeenEvent } from "../../protocol/visibility.ts";
import { pageOf, type Source } from "../storage/page.ts";
import { seenBy, Tally } from "../storage/tally.ts";
import { eventsOf, type Ledger } from "./ledger.ts";

/** A stored entry, with its events as one reader sees them. */
export interface Recalled {
  entry: Entry;
  seen: SeenEvent[];
}

const OPERATOR: Reader = { role: "operator" };

/** Whether an event is of an auction, or of one of the orders that `members` has seen join it. */
function belongs(event: SeenEvent, auction: number, members: Set<string>): boolean {
  const named = "auction" in event && event.auction === auction;
  if (!("id" in event)) return named;
  const member = `${event.firm}\n${event.id}`;
  if (named) members.add(member);
  return named || members.has(member);
}

/** Reads an instrument's journal as a reader may see it. */
export class History implements Source {
  readonly #ledger: Ledger;

  constructor(ledger: Ledger) {
    this.#ledger = ledger;
  }

  head(reader: Reader): number {
    return this.#ledger.tally.of(reader);
  }

  floor(): number {
    return 0;
  }

  page(reader: Reader, after: number, limit: number): SeenEvent[] {
    const span = { after, until: Math.min(after + limit, this.head(reader)) };
    return pageOf(this.#ledger.rows, reader, span, (body, seq) => seenBy(reader, eventsOf(JSON.parse(body)), seq));
  }

  /** The entries stored around the operator's event `seq`, each by the `seq` of its first event. */
  around(seq: number, reader: Reader): Map<number, Recalled> {
    const entries = this.#entries(reader, (tally) => tally.of(OPERATOR) < seq, "segment");
    return new Map([...entries].map((each) => [each.entry.events[0]?.seq ?? 0, each]));
  }

  auction(reader: Reader, auction: number): AuctionDetail | undefined {
    if (auction > this.#ledger.tally.auction) return undefined;
    const members = new Set<string>();
    const events: SeenEvent[] = [];
    for (const { seen } of this.#entries(reader, (tally) => tally.auction < auction, "from")) {
      for (const event of seen) if (belongs(event, auction, members)) events.push(event);
      if (events.some(({ type }) => type === "auctionEnded")) break;
    }
    const started = events.find((event) => event.type === "auctionStarted");
    if (!started) return undefined;
    const { type: _type, symbol: _symbol, seq: _seq, at: startedAt, ...notice } = started;
    const ended = events.find((event) => event.type === "auctionEnded");
    const filled = events.reduce((sum, event) => sum + (event.type === "trade" ? event.qty : 0), 0);
    return { ...notice, startedAt, ...(ended && { endedAt: ended.at, reason: ended.reason }), filled, events };
  }

  /** Newest first. */
  auctions(before: number | undefined, limit: number): AuctionsPage {
    const newest = Math.min(this.#ledger.tally.auction, (before ?? Number.POSITIVE_INFINITY) - 1);
    const auctions: AuctionSummary[] = [];
    for (let auction = newest; auction > Math.max(newest - limit, 0); auction--) {
      const detail = this.auction(OPERATOR, auction);
      if (!detail) continue;
      const { events: _, ...summary } = detail;
      auctions.push(summary);
    }
    return { auctions, more: newest > limit };
  }

  *#entries(reader: Reader, isEarly: (tally: Tally) => boolean, reach: "segment" | "from"): Generator<Recalled> {
    const { rows } = this.#ledger;
    const mark = rows.seek((marks) => isEarly(Tally.parse(marks)));
    if (!mark) return;
    let seq = Tally.parse(mark.marks).of(reader);
    for (const { body } of rows[reach](mark.batch)) {
      for (const entry of JSON.parse(body) as Entry[]) {
        const seen = seenBy(reader, entry.events, seq);
        seq += seen.length;
        yield { entry, seen };
      }
    }
  }
}
