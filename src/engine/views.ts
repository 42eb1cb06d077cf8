// Questions about an instrument, which change nothing.
import { Flag, NO_PRICE, NOBODY, RECORD_WORDS } from "../../assembly/abi.ts";
import type { LegMarket } from "../protocol/events.ts";
import type { Side } from "../protocol/fields.ts";
import { type Decimal, formatPrice, toPrice } from "../protocol/price.ts";
import { kindOf } from "../protocol/symbol.ts";
import type { BookLevel, InstrumentStatus, Market, OpenOrder } from "../protocol/views.ts";
import { noticeOf } from "./decode-auction.ts";
import type { State } from "./state.ts";
import type { Terms, Ticket } from "./tickets.ts";
import { marketIn, present, sideIn, sizeIn } from "./words.ts";

/** A live order as the core holds it. */
export interface Row {
  ticket: Ticket;
  terms: Terms;
  side: Side;
  price: Decimal | undefined;
  total: number;
  open: number;
  displayed: number;
}

function ask<T>({ core }: State, question: () => void, read: (words: Int32Array, at: number) => T): T[] {
  core.wasm.beginCall();
  question();
  core.locateOutput();
  const { words, outputEnd } = core;
  const answers: T[] = [];
  for (let at = core.outputStart; at < outputEnd; at += RECORD_WORDS) answers.push(read(words, at));
  return answers;
}

export function levelsOf(state: State, side: Side): BookLevel[] {
  return ask(
    state,
    () => state.core.wasm.listLevels(state.handle, side === "sell" ? Flag.sell : 0),
    (words, at) => ({ price: formatPrice(words[at + 1] as number), qty: sizeIn(words, at + 4) }),
  );
}

/** In time priority. */
export function rowsOf(state: State, firm = NOBODY): Row[] {
  return ask(
    state,
    () => state.core.wasm.listOrders(state.handle, firm),
    (words, at) => {
      const ticket = state.core.ticket(words[at + 1] as number);
      const price = words[at + 2] as number;
      return {
        ticket,
        terms: ticket.terms as Terms,
        side: sideIn(words[at] as number),
        price: price === NO_PRICE ? undefined : formatPrice(price),
        total: words[at + 3] as number,
        open: words[at + 4] as number,
        displayed: words[at + 5] as number,
      };
    },
  );
}

/** A solicited contra is listed both for its firm and for its sender. */
export function ordersOf(state: State, firm: string | undefined): OpenOrder[] {
  const own = firm === undefined || state.deadline !== undefined ? NOBODY : state.accounts.get(firm)?.firm.number;
  if (own === undefined) return [];
  return rowsOf(state, own)
    .filter(({ ticket, terms }) => firm === undefined || ticket.firm === firm || terms.sender === firm)
    .map(
      ({
        ticket: { firm, id },
        terms: { kind, capacity = "marketMaker", sender },
        side,
        price,
        total,
        open,
        displayed,
      }) => present({ firm, id, kind, side, capacity, price, open, filled: total - open, displayed, sender }),
    );
}

function betterSide(markets: Market[], price: "bid" | "ask"): Market {
  const sign = price === "bid" ? -1 : 1;
  const rank = (market: Market): number => (market[price] === undefined ? Infinity : sign * toPrice(market[price]));
  const best = Math.min(...markets.map(rank));
  const there = markets.filter((market) => best !== Infinity && rank(market) === best);
  const qty = there.reduce((sum, market) => sum + (market[`${price}Qty`] ?? 0), 0);
  return present({ [price]: there[0]?.[price], [`${price}Qty`]: qty > 0 && qty });
}

export function statusOf(state: State): InstrumentStatus {
  const { symbol, phase, away, legs } = state;
  const bbo = marketIn(state.bbo);
  const reference = legs
    ? { sbbo: legs.sbbo }
    : { nbbo: { ...betterSide([bbo, away], "bid"), ...betterSide([bbo, away], "ask") } };
  return {
    symbol,
    class: state.configured.name,
    phase,
    bbo,
    ...reference,
    auctions: [...state.auctions.values()].map(noticeOf),
  };
}

export function legMarketOf(state: State): LegMarket {
  const { symbol, seq, phase, quoters } = state;
  const isStock = kindOf(symbol) === "stock";
  const { bid, ask, bidCustomer, askCustomer } = isStock ? state.away : state.bbo;
  const { bid: awayBid, ask: awayAsk }: Market = isStock ? {} : state.away;
  return present({ symbol, seq, phase, bid, ask, bidCustomer, askCustomer, quoters, awayBid, awayAsk });
}
