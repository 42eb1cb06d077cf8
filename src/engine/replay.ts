// Recovery: makes the change that a stored event records. Nothing here decides anything.
import { ASK_KEY, Flag, NOBODY, Phase } from "../../assembly/abi.ts";
import type { Event, EventType, Party } from "../protocol/events.ts";
import type { Side } from "../protocol/fields.ts";
import { opposite } from "../protocol/strategy.ts";
import { isWithContra } from "../protocol/visibility.ts";
import { DUPLICATE_ID, UNKNOWN_ORDER } from "./refusals.ts";
import { closeRoute, openRoute } from "./routes.ts";
import type { State } from "./state.ts";
import { representedKey } from "./submit.ts";
import type { Ticket } from "./tickets.ts";
import { electionFlags, marketIn, orderFlags, priceWord, sideWord } from "./words.ts";

type Unstamped<E> = E extends unknown ? Omit<E, "symbol" | "at" | "seq"> : never;

/** An event without its place and time. */
export type Fact = Unstamped<Event>;
export type FactOf<T extends EventType> = Extract<Fact, { type: T }>;

export function unstamped<T extends Fact>(event: T): T {
  const { symbol: _symbol, at: _at, seq: _seq, ...fact } = event as T & Partial<Event>;
  return fact as unknown as T;
}

function ticketOf(state: State, party: Party): Ticket {
  const ticket = state.live(party);
  if (ticket === undefined) throw new Error(`a stored event of ${state.symbol} names an order that is not live`);
  return ticket;
}

function keyOf(state: State, party: Party, side: Side): number {
  const { key, terms } = ticketOf(state, party);
  return terms?.kind === "quote" && side === "sell" ? key | ASK_KEY : key;
}

function replayAccepted(state: State, terms: FactOf<"accepted">): void {
  const { core, handle } = state;
  const account = state.account(terms.sender ?? terms.firm);
  const ticket = core.open(account, terms.id, terms.firm);
  const firm = account.firm.number;
  account.accept(ticket, terms);
  if (terms.kind === "quote") {
    const { bid, bidQty = 0, ask, askQty = 0 } = terms;
    if (bid) core.wasm.replayAccepted(handle, Flag.quote, ticket.key, firm, priceWord(bid), bidQty, 0, NOBODY, 0);
    const key = ticket.key | ASK_KEY;
    if (ask) core.wasm.replayAccepted(handle, Flag.quote | Flag.sell, key, firm, priceWord(ask), askQty, 0, NOBODY, 0);
    if (ticket.parts === 0) core.finish(ticket);
    return;
  }
  const { kind, price, qty = 0, display = 0, auction = 0 } = terms;
  const flags = orderFlags(terms) | (kind === "order" ? 0 : Flag[kind]);
  const preferred = terms.unappointed ? undefined : terms.preferred;
  const named = kind === "response" ? representedKey(state, terms.firm, terms.represents) : state.numberOf(preferred);
  core.wasm.replayAccepted(handle, flags, ticket.key, firm, priceWord(price), qty, display, named, auction);
}

function replayRejected(state: State, { firm, sender = firm, id, code }: FactOf<"rejected">): void {
  if (sender === undefined || id === undefined || code === DUPLICATE_ID.code || code === UNKNOWN_ORDER.code) return;
  // A rejected change names an order that lives on.
  if (!state.account(sender).hasUsed(id)) state.remember(sender, id);
}

function replayTrade(state: State, trade: FactOf<"trade">): void {
  const { aggressor, initiator = "" } = trade;
  const side = opposite(aggressor);
  // The trades of format 1 have no id, and are not counted.
  if (trade.tradeId !== undefined) state.lastTrade++;
  const maker = isWithContra(trade) ? { firm: initiator, id: trade[side].id } : trade[side];
  state.core.wasm.replayTrade(
    state.handle,
    keyOf(state, trade[aggressor], aggressor),
    keyOf(state, maker, side),
    trade.qty,
  );
}

function openAuction(state: State, terms: FactOf<"auctionTerms">, agency: Ticket): void {
  const { core, handle } = state;
  const { auction, initial } = terms;
  const flags = sideWord(terms.side) | electionFlags(terms) | (initial.legCustomer ? Flag.marked : 0);
  const prices = [terms.stop, terms.autoMatchLimit, initial.bid, initial.ask, terms.disseminated].map(priceWord);
  core.wasm.replayTerms(handle, agency.key, flags, auction, terms.qty, terms.endsAt, ...prices);
  for (const { firm, qty } of terms.priorityOrders ?? [])
    core.wasm.replayPriorityOrder(handle, auction, core.firm(firm).number, qty);
  state.startAuction(unstamped(terms), agency);
}

function replayTerms(state: State, terms: FactOf<"auctionTerms">): void {
  const agency = ticketOf(state, terms);
  const bound = state.bound.get(agency);
  state.unbind(agency);
  if (bound) state.under(bound.settings, () => openAuction(state, terms, agency));
  else openAuction(state, terms, agency);
}

function replayOrderChange(state: State, fact: FactOf<"booked" | "modified" | "cancelled">): void {
  const { wasm } = state.core;
  const { handle } = state;
  if (fact.type === "booked") {
    const place =
      fact.inPlaceOf === undefined ? NOBODY : keyOf(state, { firm: fact.firm, id: fact.inPlaceOf }, fact.side);
    wasm.replayBooked(handle, keyOf(state, fact, fact.side), fact.qty, fact.displayed, place);
  } else if (fact.type === "modified") {
    wasm.replayModified(
      handle,
      ticketOf(state, fact).key,
      priceWord(fact.price),
      fact.qty,
      fact.open,
      fact.keepsPriority,
    );
  } else if (fact.reason !== "routeReturned") {
    wasm.replayCancelled(handle, keyOf(state, { firm: fact.sender ?? fact.firm, id: fact.id }, fact.side), fact.qty);
  }
}

function change(state: State, fact: Fact): void {
  const { core, handle } = state;
  switch (fact.type) {
    case "accepted":
      replayAccepted(state, fact);
      break;
    case "rejected":
      replayRejected(state, fact);
      break;
    case "booked":
    case "modified":
    case "cancelled":
      replayOrderChange(state, fact);
      break;
    case "trade":
      replayTrade(state, fact);
      break;
    case "bbo":
      state.bbo = marketIn(fact);
      core.wasm.replayTop(handle);
      break;
    case "auctionTerms":
      replayTerms(state, fact);
      break;
    case "auctionEnded":
      state.endAuction(fact.auction);
      core.wasm.replayEnded(handle, fact.auction);
      break;
    case "routed": {
      const { type: _, ...route } = unstamped(fact);
      if (fact.stock === undefined) core.wasm.replayRouted(handle, ticketOf(state, fact).key, fact.qty);
      openRoute(state, route);
      break;
    }
    case "contrasBound": {
      const agency = ticketOf(state, fact);
      core.wasm.replayBound(handle, agency.key, fact.qty);
      state.bind(agency, unstamped(fact));
      break;
    }
    case "routeReported":
      closeRoute(state, fact);
      break;
    case "away":
      state.away = marketIn(fact);
      core.wasm.replayAway(handle, 0, priceWord(fact.bid), priceWord(fact.ask), fact.bidQty ?? 0, fact.askQty ?? 0);
      break;
    case "sbbo": {
      const { flags, bid, ask } = state.strategy.propose(fact.legMarkets, fact);
      state.strategy.takeUp();
      core.wasm.replayAway(handle, flags, bid, ask, 0, 0);
      break;
    }
    case "phase":
      state.phase = fact.phase;
      core.wasm.replayPhase(handle, Phase[fact.phase]);
      break;
    case "strategyPhase":
      state.strategy.ownPhase = fact.phase;
      break;
    case "configured":
      state.configure(fact.settings);
      break;
    case "auctionStarted":
    case "allocation":
      break;
  }
}

export function replay(state: State, fact: Fact): void {
  state.core.wasm.beginCall();
  change(state, fact);
  state.core.collect();
  // An Agency Order that waits for its route finishes with its last contra.
  if (state.bound.size > 0) for (const agency of state.bound.keys()) if (!agency.terms) state.unbind(agency);
}
