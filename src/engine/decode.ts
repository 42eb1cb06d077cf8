// Reads the core's event records as events.
import { Flag, NOBODY, Out, Phase, RECORD_WORDS, Reason, Step, TYPE_MASK } from "../../assembly/abi.ts";
import type { Event, EventOf, Party } from "../protocol/events.ts";
import { formatPrice } from "../protocol/price.ts";
import { readAllocation, readBound, readEnded, readTerms } from "./decode-auction.ts";
import { citeAllocation, citeBook } from "./paragraphs.ts";
import { routeAgencyOrder, routeStock } from "./routes.ts";
import type { State } from "./state.ts";
import type { Ticket } from "./tickets.ts";
import { setMarket, sideIn, sizeIn } from "./words.ts";

function partyOf({ firm, id, terms }: Ticket): Party {
  return terms?.sender === undefined ? { firm, id } : { firm, id, sender: terms.sender };
}

function readTrade(state: State, words: Int32Array, i: number, at: number, events: Event[]): void {
  const head = words[i] as number;
  const taker = state.core.ticket(words[i + 1] as number);
  const maker = state.core.ticket(words[i + 2] as number);
  const price = words[i + 3] as number;
  const step = Step[words[i + 5] as number] as EventOf<"trade">["step"];
  const auction = words[i + 6] as number;
  const buyer = head & Flag.sell ? maker : taker;
  const seller = head & Flag.sell ? taker : maker;
  const trade: EventOf<"trade"> = {
    type: "trade",
    symbol: state.symbol,
    at,
    seq: ++state.seq,
    price: formatPrice(price),
    qty: words[i + 4] as number,
    tradeId: `${state.symbol}-${++state.lastTrade}`,
    buy: partyOf(buyer),
    sell: partyOf(seller),
    aggressor: sideIn(head),
    step,
    rule: citeBook(state.text, state.isComplex, step),
  };
  const running = auction === 0 ? undefined : state.auctions.get(auction);
  if (running) {
    trade.rule = running.rule;
    trade.auction = auction;
    trade.initiator = running.agency.firm;
  } else if (taker.terms?.kind === "agency") {
    trade.rule = citeAllocation(state.text, step, 0, {});
    trade.initiator = taker.firm;
  }
  events.push(trade);
  if (state.legs === undefined) return;
  trade.legs = state.legs.prices(price, trade.qty);
  trade.legMarkets = state.legs.markets;
  routeStock(state, trade, events);
}

function readBooked(state: State, words: Int32Array, i: number, at: number): Event {
  const { firm, id } = state.core.ticket(words[i + 1] as number);
  const booked: EventOf<"booked"> = {
    type: "booked",
    symbol: state.symbol,
    at,
    seq: ++state.seq,
    firm,
    id,
    side: sideIn(words[i] as number),
    price: formatPrice(words[i + 2] as number),
    qty: words[i + 3] as number,
    displayed: words[i + 4] as number,
  };
  const place = words[i + 5] as number;
  if (place !== NOBODY) booked.inPlaceOf = state.core.ticket(place).id;
  return booked;
}

function readModified(state: State, words: Int32Array, i: number, at: number): Event {
  const { firm, id } = state.core.ticket(words[i + 1] as number);
  return {
    type: "modified",
    symbol: state.symbol,
    at,
    seq: ++state.seq,
    firm,
    id,
    price: formatPrice(words[i + 2] as number),
    qty: words[i + 3] as number,
    open: words[i + 4] as number,
    keepsPriority: ((words[i] as number) & Flag.keepsPriority) !== 0,
  };
}

function readCancelled(state: State, words: Int32Array, i: number, at: number): Event {
  const { firm, id, terms } = state.core.ticket(words[i + 1] as number);
  const cancelled: EventOf<"cancelled"> = {
    type: "cancelled",
    symbol: state.symbol,
    at,
    seq: ++state.seq,
    firm,
    id,
    side: sideIn(words[i] as number),
    qty: words[i + 2] as number,
    open: words[i + 3] as number,
    reason: Reason[words[i + 4] as number] as EventOf<"cancelled">["reason"],
  };
  if ((words[i] as number) & Flag.contra && terms?.sender !== undefined) cancelled.sender = terms.sender;
  return cancelled;
}

function readBbo(state: State, words: Int32Array, i: number, at: number): Event {
  const bbo: EventOf<"bbo"> = { type: "bbo", symbol: state.symbol, at, seq: ++state.seq };
  const bid = words[i + 1] as number;
  const ask = words[i + 2] as number;
  setMarket(bbo, words[i] as number, bid, ask, sizeIn(words, i + 4), sizeIn(words, i + 6));
  state.bbo = bbo;
  return bbo;
}

function readAway(state: State, words: Int32Array, i: number, at: number): Event {
  const stamp = { symbol: state.symbol, at, seq: ++state.seq };
  if (state.legs) {
    state.legs.takeUp();
    const { type, ...report } = state.legs.report;
    return { type, ...stamp, ...report };
  }
  const [bid = 0, ask = 0, bidQty = 0, askQty = 0] = words.subarray(i + 1);
  state.away = {};
  setMarket(state.away, 0, bid, ask, bidQty, askQty);
  return { type: "away", ...stamp, ...state.away };
}

function readRarer(state: State, words: Int32Array, i: number, at: number, events: Event[]): void {
  switch ((words[i] as number) & TYPE_MASK) {
    case Out.modified:
      events.push(readModified(state, words, i, at));
      break;
    case Out.terms:
      readTerms(state, words, i, at, events);
      break;
    case Out.allocation:
      events.push(readAllocation(state, words, i, at));
      break;
    case Out.ended:
      events.push(readEnded(state, words, i, at));
      break;
    case Out.routed: {
      const [key = 0, price = 0, qty = 0] = words.subarray(i + 1);
      routeAgencyOrder(state, state.core.ticket(key), formatPrice(price), qty, at, events);
      break;
    }
    case Out.bound:
      events.push(readBound(state, words, i, at));
      break;
    case Out.away:
      events.push(readAway(state, words, i, at));
      break;
    case Out.phase:
      state.phase = Phase[words[i + 1] as number] as State["phase"];
      events.push({ type: "phase", symbol: state.symbol, at, seq: ++state.seq, phase: state.phase });
      break;
  }
}

/** Adds the events of the core's last call, but for `accepted`, which the caller has made from the command. */
export function decode(state: State, at: number, events: Event[]): void {
  const { core } = state;
  const { words, outputEnd } = core;
  for (let i = core.outputStart; i < outputEnd; i += RECORD_WORDS) {
    const type = (words[i] as number) & TYPE_MASK;
    if (type === Out.booked) events.push(readBooked(state, words, i, at));
    else if (type === Out.cancelled) events.push(readCancelled(state, words, i, at));
    else if (type === Out.trade) readTrade(state, words, i, at, events);
    else if (type === Out.bbo) events.push(readBbo(state, words, i, at));
    else if (type !== Out.accepted) readRarer(state, words, i, at, events);
  }
  core.collect();
}

/** Runs the records written so far, for a command that the core cannot refuse. */
export function run(state: State, at: number, events: Event[]): void {
  state.core.run(state.handle, at);
  decode(state, at, events);
}
