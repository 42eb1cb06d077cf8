import { type Entry, eventsOf } from "../../journal/entry.ts";
import { nameOlderTrades } from "../../journal/older-events.ts";
import type { AuctionDetail, AuctionSummary, AuctionsPage } from "../../protocol/http.ts";
import { audienceOf, type Reader, type SeenEvent } from "../../protocol/visibility.ts";
import { pageOf, type Source } from "../storage/page.ts";
import { seenBy, seenUpTo, seqIn } from "../storage/seq-counts.ts";
import type { Chapter } from "./chain.ts";
import type { Journal } from "./journal.ts";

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
  // A contra's id is its sender's, and the firm that it names may have an order of its own under that id.
  const member = `${("sender" in event && event.sender) || event.firm}\n${event.id}`;
  if (named) members.add(member);
  return named || members.has(member);
}

function* recalledIn({ counts, batches }: Chapter, reader: Reader): Generator<Recalled> {
  let seq = seqIn(counts, reader);
  nameOlderTrades(eventsOf(batches.flatMap(({ entries }) => entries)), counts.everyone);
  for (const { entries } of batches) {
    for (const entry of entries) {
      const seen = seenBy(reader, entry.events, seq);
      seq += seen.length;
      yield { entry, seen };
    }
  }
}

/** Reads an instrument's journal as a reader may see it. All that has been recorded must have been committed. */
export class History implements Source {
  readonly #journal: Journal;

  constructor(journal: Journal) {
    this.#journal = journal;
  }

  head(reader: Reader): number {
    return this.#journal.counts.of(reader);
  }

  floor(): number {
    return 0;
  }

  page(reader: Reader, after: number, limit: number): SeenEvent[] {
    return pageOf(after, Math.min(after + limit, this.head(reader)), (reached) => {
      const { counts, batches } = this.#journal.chain.chapter((each) => seqIn(each.counts, reader) <= reached);
      const position = seqIn(counts, reader);
      const events = eventsOf(batches.flatMap(({ entries }) => entries));
      nameOlderTrades(events, counts.everyone);
      return { position, events: seenBy(reader, events, position) };
    });
  }

  /** The entries stored around the operator's event `seq`, each by the `seq` of its first event. */
  around(seq: number, reader: Reader): Map<number, Recalled> {
    const { chain } = this.#journal;
    // Most retries are of the last batch, and a bulk message has thousands.
    const [last] = chain.recent();
    const isInLast = last && (eventsOf(last.entries)[0]?.seq ?? seq + 1) <= seq;
    const recalled = isInLast
      ? this.#backwards(reader, [last])
      : recalledIn(
          chain.chapter(({ counts }) => counts.all < seq),
          reader,
        );
    return new Map(Array.from(recalled, (each) => [each.entry.events[0]?.seq ?? 0, each]));
  }

  /** What a change of the class did here. `latest` is the journal's last batch, if the caller has it at hand. */
  ofChange(position: number, reader: Reader, latest?: Entry[]): SeenEvent[] {
    if (position > (this.#journal.head.recorded ?? position)) return [];
    const isAtHand = latest?.some((entry) => entry.position === position);
    const batches = latest && isAtHand ? [{ entries: latest }] : this.#journal.chain.recent();
    for (const { entry, seen } of this.#backwards(reader, batches)) {
      if (entry.position !== undefined && entry.position <= position) return entry.position === position ? seen : [];
    }
    return [];
  }

  auction(reader: Reader, auction: number): AuctionDetail | undefined {
    if (auction > this.#journal.counts.auction) return undefined;
    const members = new Set<string>();
    const events: SeenEvent[] = [];
    for (const { seen } of this.#fromAuction(reader, auction)) {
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
    const newest = Math.min(this.#journal.counts.auction, (before ?? Number.POSITIVE_INFINITY) - 1);
    const auctions: AuctionSummary[] = [];
    for (let auction = newest; auction > Math.max(newest - limit, 0); auction--) {
      const detail = this.auction(OPERATOR, auction);
      if (!detail) continue;
      const { events: _, ...summary } = detail;
      auctions.push(summary);
    }
    return { auctions, more: newest > limit };
  }

  *#fromAuction(reader: Reader, auction: number): Generator<Recalled> {
    for (const chapter of this.#journal.chain.chapters(({ counts }) => counts.auction < auction))
      yield* recalledIn(chapter, reader);
  }

  /** `batches` are the journal's last, newest first. */
  *#backwards(reader: Reader, batches: Iterable<{ entries: Entry[] }>): Generator<Recalled> {
    let seq = this.head(reader);
    let { everyone } = this.#journal.counts;
    for (const { entries } of batches) {
      const events = eventsOf(entries);
      for (const event of events) if (audienceOf(event) === "everyone") everyone--;
      nameOlderTrades(events, everyone);
      for (let i = entries.length - 1; i >= 0; i--) {
        const entry = entries[i] as Entry;
        const seen = seenUpTo(reader, entry.events, seq);
        seq -= seen.length;
        yield { entry, seen };
      }
    }
  }
}
