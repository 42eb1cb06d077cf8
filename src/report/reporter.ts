import { InputError } from "../protocol/errors.ts";
import type { Event } from "../protocol/events.ts";
import { byText } from "./collections.ts";
import { AffiliatedCrosses } from "./conduct/affiliated-crosses.ts";
import type { Check } from "./conduct/check.ts";
import { EarlyEndings } from "./conduct/early-endings.ts";
import { PrincipalTrades } from "./conduct/principal-trades.ts";
import { SplitOrders } from "./conduct/split-orders.ts";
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
  readonly #span: Pick<Report, "events" | "firstAt" | "lastAt"> = { events: 0 };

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
    const { class: wanted = className, from = 0, to = Number.POSITIVE_INFINITY } = this.#query;
    if (className !== wanted || event.at >= to) return;
    // What comes before the period still tells whose the orders are.
    if (event.at >= from) this.#count(event, className, tape);
    tape.take(event);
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

  #count(event: Event, className: string, tape: Tape): void {
    const span = this.#span;
    span.events++;
    span.firstAt = Math.min(span.firstAt ?? event.at, event.at);
    span.lastAt = Math.max(span.lastAt ?? event.at, event.at);
    for (const check of this.#checks) check.take(event, tape);
    if (event.type !== "auctionEnded") return;
    const auction = tape.auctions.get(event.auction);
    if (auction) this.#quality.add(auction, event, className, tape.multiplier(event.symbol));
  }
}
