// Reads the event records of an auction's life.
import { Ending, Flag, Mark, NO_PRICE, NOBODY, Out, RECORD_WORDS, Step, TYPE_MASK } from "../../assembly/abi.ts";
import type { Event, EventOf } from "../protocol/events.ts";
import { type Decimal, formatPrice } from "../protocol/price.ts";
import type { Notice } from "../protocol/views.ts";
import { citeAllocation, citeEnding } from "./paragraphs.ts";
import { has } from "./rulebooks.ts";
import type { Bound, Running, State } from "./state.ts";
import { present, sideIn, sizeIn } from "./words.ts";

/** Every other ending comes of an order or a quote. */
const REASONS: Partial<Record<keyof typeof Ending, EventOf<"auctionEnded">["reason"]>> = {
  timer: "timer",
  close: "close",
  halt: "halt",
  lateHalt: "halt",
  legUnavailable: "legUnavailable",
};

const POOLS = ["initiatingFirm", "lockedResponses", "responses", "laterOrders"] as const;

function priceIn(word: number): Decimal | undefined {
  return word === NO_PRICE ? undefined : formatPrice(word);
}

function flagIn(head: number, flag: Flag): true | undefined {
  return head & flag ? true : undefined;
}

/** What the rulebook tells the market: 5.37(c)(2), 21.19(c)(2), 21.22(c)(2), 6.74A(b)(1)(B). */
export function noticeOf({ terms, agency, text }: Running): Notice {
  const notice: Notice = { auction: terms.auction, side: terms.side, qty: terms.qty, endsAt: terms.endsAt };
  if (has(text, "noticeShowsPrice")) notice.price = terms.stop;
  if (has(text, "noticeShowsCapacity")) notice.capacity = agency.terms?.capacity;
  return notice;
}

/** The `priority` records just before `i`. */
function priorityOrdersBefore(state: State, words: Int32Array, i: number): { firm: string; qty: number }[] | undefined {
  const found = [];
  const first = state.core.outputStart;
  for (
    let at = i - RECORD_WORDS;
    at >= first && ((words[at] as number) & TYPE_MASK) === Out.priority;
    at -= RECORD_WORDS
  ) {
    found.push({ firm: state.core.firmName(words[at + 1] as number), qty: words[at + 2] as number });
  }
  return found.length > 0 ? found.reverse() : undefined;
}

/** As the core sets it: never before that of an auction that began earlier. */
function deadlineOf(state: State, at: number): number {
  let endsAt = at + state.configured.aim.periodMs;
  for (const { terms } of state.auctions.values()) endsAt = Math.max(endsAt, terms.endsAt);
  return endsAt;
}

export function readTerms(state: State, words: Int32Array, i: number, at: number, events: Event[]): void {
  const [head = 0, key = 0, auction = 0, stop = 0, qty = 0, bid = 0, ask = 0, disseminated = 0] = words.subarray(i);
  const agency = state.core.ticket(key);
  const { symbol, configured } = state;
  const terms = present<Running["terms"]>({
    type: "auctionTerms",
    auction,
    firm: agency.firm,
    id: agency.id,
    side: sideIn(head),
    qty,
    stop: formatPrice(stop),
    endsAt: deadlineOf(state, at),
    rulebook: configured.rulebook,
    autoMatch: flagIn(head, Flag.autoMatch),
    autoMatchLimit: state.crossing?.autoMatchLimit,
    lastPriority: flagIn(head, Flag.lastPriority),
    sweep: state.crossing?.sweep,
    initial: present({ bid: priceIn(bid), ask: priceIn(ask), legCustomer: flagIn(head, Flag.marked) }),
    disseminated: priceIn(disseminated),
    priorityOrders: priorityOrdersBefore(state, words, i),
  });
  const running = state.startAuction(terms, agency);
  const { type, ...fields } = terms;
  events.push({ type, symbol, at, seq: ++state.seq, ...fields });
  events.push({ type: "auctionStarted", symbol, at, seq: ++state.seq, ...noticeOf(running) });
}

/** The sweep's route is the last one opened. */
export function readBound(state: State, words: Int32Array, i: number, at: number): Event {
  const [head = 0, key = 0, stop = 0] = words.subarray(i);
  const agency = state.core.ticket(key);
  const { symbol, lastRoute: route, crossing } = state;
  const terms = present<Bound["terms"]>({
    type: "contrasBound",
    route,
    firm: agency.firm,
    id: agency.id,
    side: sideIn(head),
    qty: state.routes.get(route)?.qty ?? 0,
    stop: formatPrice(stop),
    endsAt: at + state.configured.aim.periodMs,
    autoMatch: crossing?.autoMatch || undefined,
    autoMatchLimit: crossing?.autoMatchLimit,
    lastPriority: crossing?.lastPriority || undefined,
  });
  state.bind(agency, terms);
  const { type, ...fields } = terms;
  return { type, symbol, at, seq: ++state.seq, ...fields };
}

export function readAllocation(state: State, words: Int32Array, i: number, at: number): Event {
  const auction = words[i + 1] as number;
  const packed = words[i + 3] as number;
  const running = state.auctions.get(auction) as Running;
  const marks = packed >> 16;
  const step = Step[packed & 0xff] as EventOf<"allocation">["step"];
  running.rule = citeAllocation(running.text, step, marks, running.terms);
  const allocation: EventOf<"allocation"> = {
    type: "allocation",
    symbol: state.symbol,
    at,
    seq: ++state.seq,
    auction,
    price: formatPrice(words[i + 2] as number),
    step,
    rule: running.rule,
    balance: words[i + 4] as number,
    qty: words[i + 5] as number,
    of: sizeIn(words, i + 6),
  };
  if (step === "initiatorShare") {
    allocation.percent = (packed >> 8) & 0xff;
    allocation.rivals = (words[i] as number) >>> 5;
  }
  const among = marks >= Mark.lockedResponses && POOLS.find((pool) => marks & Mark[pool]);
  if (among) allocation.among = among;
  return allocation;
}

export function readEnded(state: State, words: Int32Array, i: number, at: number): Event {
  const [auction = 0, code = 0, by = NOBODY] = words.subarray(i + 1);
  const { text } = state.auctions.get(auction) as Running;
  const ending = Ending[code] as keyof typeof Ending;
  const ticket = by === NOBODY ? undefined : state.core.ticket(by);
  state.endAuction(auction);
  return present<EventOf<"auctionEnded">>({
    type: "auctionEnded",
    symbol: state.symbol,
    at,
    seq: ++state.seq,
    auction,
    reason: REASONS[ending] ?? "order",
    rule: citeEnding(text, ending),
    by: ticket && { firm: ticket.firm, id: ticket.id },
  });
}
