// Reads for a report only the chapters of a journal that have auctions or trades in the period.
import { eventsOf } from "../../journal/entry.ts";
import type { Event, EventType, Party } from "../../protocol/events.ts";
import type { Excerpt, Span } from "../../report/excerpt.ts";
import type { Period, TradingCursor, TradingPage } from "../../service/objects/host.ts";
import type { Chain, Chapter } from "./chain.ts";
import { History } from "./history.ts";
import type { Journal } from "./journal.ts";

const PAGE_EVENTS = 20_000;
/** No auction lasts longer. */
const AUCTION_MS = 1000;

const UNUSED = new Set<EventType>(["bbo", "away", "sbbo", "phase", "rejected", "cancelled", "auctionStarted"]);
const TRADING = new Set<EventType>(["trade", "auctionTerms", "auctionEnded"]);

function eventsIn({ batches }: Chapter): Event[] {
  return eventsOf(batches.flatMap(({ entries }) => entries));
}

function keyOf({ firm, id, sender = firm }: Party): string {
  return `${sender}\n${id}`;
}

/** Follows orders back through their events, to where they were accepted. */
class Origins {
  readonly wanted = new Set<string>();
  readonly #displayedBy: number;

  /** It makes no difference how long before `displayedBy` an order was first displayed. */
  constructor(displayedBy: number) {
    this.#displayedBy = displayedBy;
  }

  /** A report looks up the orders of a firm that trades with itself, and each that is modified during an auction. */
  wantFor(event: Event, isInAuction: boolean): void {
    if (event.type === "modified" && isInAuction) this.wanted.add(keyOf(event));
    if (event.type === "trade" && event.buy.firm === event.sell.firm && event.auction === undefined)
      this.wanted.add(keyOf(event.buy)).add(keyOf(event.sell));
  }

  /** Takes events newest first, and tells whether each is part of a wanted order's story. */
  take(event: Event): boolean {
    if (event.type !== "accepted" && event.type !== "booked" && event.type !== "modified") return false;
    if (!this.wanted.has(keyOf(event))) return false;
    if (event.type === "accepted") this.wanted.delete(keyOf(event));
    else if (event.type === "booked" && event.inPlaceOf !== undefined && event.at > this.#displayedBy)
      this.wanted.add(keyOf({ firm: event.firm, id: event.inPlaceOf }));
    return true;
  }
}

/** A change that ends an auction is told after the end, at the same time. `running` is as the events begin. */
function duringAuctions(events: Event[], running: number): Set<Event> {
  const during = new Set<Event>();
  let [count, endedAt] = [running, -1];
  for (const event of events) {
    if (event.type === "auctionTerms") count++;
    if (event.type === "auctionEnded") [count, endedAt] = [count - 1, event.at];
    if (count > 0 || event.at === endedAt) during.add(event);
  }
  return during;
}

/** The earlier events without which a report could not follow `events`, which begin with the chapter `first`. */
function contextOf(chain: Chain, first: Chapter, events: Event[], { exposureMs }: Period): Event[] {
  const start = events[0]?.at ?? 0;
  const origins = new Origins(start - exposureMs);
  const inAuctions = duringAuctions(events, first.running);
  for (const event of events.toReversed()) {
    origins.wantFor(event, inAuctions.has(event));
    origins.take(event);
  }
  const context: Event[] = [];
  let needsAuctions = first.running > 0;
  for (let before = first.batch; before > 1 && (needsAuctions || origins.wanted.size > 0); ) {
    const chapter = chain.chapter(({ batch }) => batch < before);
    for (const event of eventsIn(chapter).reverse()) {
      needsAuctions &&= event.at >= start - AUCTION_MS;
      if (origins.take(event) || (needsAuctions && !UNUSED.has(event.type))) context.push(event);
    }
    before = chapter.batch;
  }
  return context.reverse();
}

/** How many of a journal's events are earlier than `time`. */
function countBefore({ chain, instrument }: Journal, time: number): number {
  if (time <= 0) return 0;
  for (const chapter of time > chain.end.at ? [] : chain.chapters(({ at }) => at < time)) {
    const event = eventsIn(chapter).find(({ at }) => at >= time);
    if (event) return event.seq - 1;
  }
  return instrument.seq;
}

/** `known` are events at hand, which as a rule include the period's first and last. */
function spanOf(journal: Journal, { from, to }: Period, known: Event[]): Span {
  const [before, last] = [countBefore(journal, from), countBefore(journal, to)];
  const timeOf = (seq: number): number | undefined =>
    (known[seq - (known[0]?.seq ?? 0)] ?? new History(journal).page({ role: "operator" }, seq - 1, 1)[0])?.at;
  return { events: last - before, firstAt: timeOf(before + 1), lastAt: timeOf(last) };
}

/** Runs of chapters with trading after the batch `after`, each with the number of its last batch. */
function* runsOf(chain: Chain, after: number, { from, to }: Period): Generator<[Chapter, Event[], number]> {
  let run: [first: Chapter, events: Event[], last: number] | undefined;
  for (let read = after; read < chain.end.active; ) {
    const chapter = chain.chapter(({ active, at }) => active <= read || at < from);
    if (chapter.at >= to && chapter.batch > chain.end.older) break;
    if (run && (chapter.batch !== read + 1 || run[1].length > PAGE_EVENTS)) {
      yield run;
      run = undefined;
    }
    read = chapter.batch + chapter.batches.length - 1;
    run = [run?.[0] ?? chapter, (run?.[1] ?? []).concat(eventsIn(chapter)), read];
  }
  if (run) yield run;
}

export function tradingPage(journals: Journal[], period: Period, cursor?: TradingCursor): TradingPage {
  const isInPeriod = ({ type, at }: Event): boolean => TRADING.has(type) && at >= period.from && at < period.to;
  const excerpts: Excerpt[] = [];
  let length = 0;
  for (let instrument = cursor?.instrument ?? 0; instrument < journals.length; instrument++) {
    const journal = journals[instrument] as Journal;
    const { chain } = journal;
    if (chain.end.activeAt < period.from) continue;
    const isResumed = instrument === cursor?.instrument;
    let isCounted = isResumed && cursor.isCounted;
    for (const [first, all, batch] of runsOf(chain, isResumed ? cursor.batch : 0, period)) {
      const events = all.filter(({ type }) => !UNUSED.has(type));
      const span = !isCounted && events.some(isInPeriod) ? spanOf(journal, period, all) : undefined;
      isCounted ||= span !== undefined;
      const { symbol, settings } = journal.instrument;
      const context = contextOf(chain, first, events, period);
      excerpts.push({ symbol, class: settings?.name ?? "", mini: first.mini, context, events, span });
      length += all.length + context.length;
      if (length <= PAGE_EVENTS) continue;
      // The last chapter can grow before the next page, which would then read it again.
      if (batch === chain.batches)
        return { excerpts, next: { instrument: instrument + 1, batch: 0, isCounted: false } };
      return { excerpts, next: { instrument, batch, isCounted } };
    }
  }
  return { excerpts };
}
