import { InputError } from "../protocol/errors.ts";
import type { Event } from "../protocol/events.ts";
import { byText, entry } from "./collections.ts";
import { AffiliatedCrosses } from "./conduct/affiliated-crosses.ts";
import type { Check } from "./conduct/check.ts";
import { EarlyEndings } from "./conduct/early-endings.ts";
import { PrincipalTrades } from "./conduct/principal-trades.ts";
import { SplitOrders } from "./conduct/split-orders.ts";
import type { Excerpt, Span } from "./excerpt.ts";
import { QualityTables } from "./quality.ts";
import type { Affiliations, Report, ReportQuery, Thresholds } from "./schema.ts";
import { Tape } from "./tape.ts";

export const DEFAULT_THRESHOLDS: Thresholds = {
  splitQty: 5,
  splitOrders: 5,
  splitGapMs: 5000,
  earlyEndings: 5,
  earlyPercent: 20,
  affiliatedCrosses: 3,
  principalTrades: 1,
  exposureMs: 1000,
};

interface History {
  className: string;
  seq: number;
  tape: Tape;
}

/** Works out the quality and conduct reports in one pass over the operator's events. */
export class Reporter {
  readonly #query: ReportQuery;
  readonly #thresholds = { ...DEFAULT_THRESHOLDS };
  readonly #checks: Check[];
  readonly #quality = new QualityTables();
  readonly #histories = new Map<string, History>();
  readonly #span: Span = { events: 0 };

  constructor(query: ReportQuery = {}, affiliations: Affiliations = { groups: [] }) {
    const { from, to } = query;
    if (from !== undefined && to !== undefined && to <= from) throw new InputError("to", "must be later than from");
    this.#query = query;
    const limits = this.#thresholds;
    for (const name of Object.keys(limits) as (keyof Thresholds)[]) limits[name] = query[name] ?? limits[name];
    this.#checks = [
      new SplitOrders(limits),
      new EarlyEndings(limits),
      new AffiliatedCrosses(limits, affiliations),
      new PrincipalTrades(limits),
    ];
  }

  /** Takes each instrument's events from the first and in order. Instruments may come in turn, or mixed. */
  add(event: Event): void {
    if (event.seq === 0) return;
    const { className, tape } = this.#follow(event);
    if (this.#take(event, className, tape)) this.#widen({ events: 1, firstAt: event.at, lastAt: event.at });
  }

  /** In place of `add`: takes each instrument's excerpts in order. */
  addExcerpt({ symbol, class: className, mini, context, events, span }: Excerpt): void {
    const { tape } = entry(this.#histories, symbol, () => ({ className, seq: 0, tape: new Tape() }));
    tape.skipTo(symbol, mini);
    for (const event of context) tape.take(event);
    for (const event of events) this.#take(event, className, tape);
    tape.skipTo(symbol);
    if (span) this.#widen(span);
  }

  /** Call it once, after the last event. */
  finish(): Report {
    const flags = this.#checks.flatMap((check) =>
      check.flags().sort((a, b) => b.count - a.count || byText(a.firm, b.firm) || byText(a.group ?? "", b.group ?? "")),
    );
    return { ...this.#span, quality: this.#quality.tables(), conduct: { thresholds: this.#thresholds, flags } };
  }

  /** A history with a part missing, or a part twice, would give wrong figures that look right. */
  #follow(event: Event): History {
    const { symbol, seq } = event;
    let history = this.#histories.get(symbol);
    if (!history) {
      if (event.type !== "configured" || seq !== 1) {
        throw new InputError(
          "",
          `${symbol} begins with ${event.type} ${seq}; a report needs the operator's whole history`,
        );
      }
      history = { className: event.settings.name, seq: 0, tape: new Tape() };
      this.#histories.set(symbol, history);
    }
    if (seq !== history.seq + 1) {
      const fault = seq > history.seq ? "events are missing" : "its events come twice";
      throw new InputError("seq", `${symbol} goes from ${history.seq} to ${seq}: ${fault}`);
    }
    history.seq = seq;
    return history;
  }

  /** Whether the event is in the report's class and period. */
  #take(event: Event, className: string, tape: Tape): boolean {
    const { class: wanted = className, from = 0, to = Number.POSITIVE_INFINITY } = this.#query;
    if (className !== wanted || event.at >= to) return false;
    // What comes before the period still tells whose the orders are.
    if (event.at >= from) this.#count(event, className, tape);
    tape.take(event);
    return event.at >= from;
  }

  #widen({ events, firstAt, lastAt }: Span): void {
    if (firstAt === undefined || lastAt === undefined) return;
    const span = this.#span;
    span.events += events;
    span.firstAt = Math.min(span.firstAt ?? firstAt, firstAt);
    span.lastAt = Math.max(span.lastAt ?? lastAt, lastAt);
  }

  #count(event: Event, className: string, tape: Tape): void {
    for (const check of this.#checks) check.take(event, tape);
    if (event.type !== "auctionEnded") return;
    const auction = tape.auctions.get(event.auction);
    if (auction) this.#quality.add(auction, event, className, tape.multiplier(event.symbol));
  }
}
