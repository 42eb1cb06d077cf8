import { rowOf } from "../explain/event-rows.ts";
import type { EventType } from "../protocol/events.ts";
import type { SeenEvent } from "../protocol/visibility.ts";
import { Columns, header, type Row } from "./columns.ts";
import type { Style } from "./output.ts";

/** These repeat what the other events say, or only set the scene. */
const DETAIL = new Set<EventType>(["configured", "away", "booked", "bbo", "sbbo", "auctionTerms", "allocation"]);
const STYLES: Partial<Record<EventType, Style>> = { trade: "green", rejected: "red", cancelled: "dim" };
/** No scenario's clock gets this far, and the live service's is past it: September 2001. */
const WALL_CLOCK = 1e12;
/** So that the columns stand still when events come one by one. */
const USUAL_WIDTHS = [4, 9, 4, 5, 14, 14, 13];
const DAY_MS = 86_400_000;

function timeOf(at: number): string {
  return at < WALL_CLOCK ? String(at) : new Date(at % DAY_MS).toISOString().slice(11);
}

/** Events as a table that may come in parts, under a heading wherever the instrument changes. */
export class EventTable {
  readonly #columns = new Columns("rlrrllll", USUAL_WIDTHS);
  readonly #all: boolean;
  #symbol: string | undefined;

  /** Without `all`, market data and the engine's bookkeeping are left out. */
  constructor({ all = false }: { all?: boolean } = {}) {
    this.#all = all;
  }

  format(events: readonly SeenEvent[]): string {
    const rows: Row[] = [];
    for (const event of events) {
      if (!this.#all && DETAIL.has(event.type)) continue;
      if (this.#symbol === undefined) rows.push(header("time", "event", "qty", "price", "buyer", "seller", "rule"));
      if (event.symbol !== this.#symbol) rows.push(event.symbol);
      this.#symbol = event.symbol;
      const { what, qty = "", price = "", buy = "", sell = "", rule = "", note = "" } = rowOf(event);
      rows.push([timeOf(event.at), { text: what, style: STYLES[event.type] }, qty, price, buy, sell, rule, note]);
    }
    return this.#columns.format(rows);
  }
}
