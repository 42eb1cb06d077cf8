// A firm's commands on one id: each is written as a record, run, and read back as events.
import { Flag, GONE, NOBODY, Op, Out, Reason, TYPE_MASK } from "../../assembly/abi.ts";
import type {
  CancelCommand,
  InstrumentCommand,
  ModifyCommand,
  OrderCommand,
  QuoteCommand,
  ResponseCommand,
} from "../protocol/commands.ts";
import type { Event, EventOf } from "../protocol/events.ts";
import type { Side } from "../protocol/fields.ts";
import { flippedFaultOf } from "./complex/flipped.ts";
import { changeFault, marketLimit, orderFault, responseFault } from "./complex/screen.ts";
import { decode } from "./decode.ts";
import { DUPLICATE_ID, type Fault, faultOf, overLimitOf, UNKNOWN_ORDER } from "./refusals.ts";
import { rejectionsOf } from "./rejections.ts";
import type { State } from "./state.ts";
import type { Ticket } from "./tickets.ts";
import { orderFlags, present, priceWord } from "./words.ts";

type Accepted = EventOf<"accepted">;

export function reject(state: State, command: InstrumentCommand, at: number, fault: Fault, events: Event[]): void {
  events.push(...rejectionsOf(command, at, fault, () => ++state.seq));
}

/** Runs the records written so far. Gives the core's refusal, which is then the call's only record. */
export function tryRun(state: State, at: number, side: Side | undefined): Fault | undefined {
  const { core } = state;
  core.run(state.handle, at);
  const { words, outputStart: i } = core;
  if (i === core.outputEnd || ((words[i] as number) & TYPE_MASK) !== Out.refused) return undefined;
  const text = state.auctions.get(words[i + 6] as number)?.text ?? state.text;
  if (state.legs?.isSentFlipped)
    return flippedFaultOf(words[i + 2] as number, words.subarray(i + 3), text, side ?? "buy");
  return faultOf(words[i + 2] as number, words.subarray(i + 3), text, state.isComplex, side ?? "buy");
}

/** Uses up the command's id, or rejects the command if that has been done before. */
function admit(
  state: State,
  command: OrderCommand | QuoteCommand | ResponseCommand,
  at: number,
  events: Event[],
): Ticket | undefined {
  const account = state.account(command.firm);
  if (!account.hasUsed(command.id)) return state.core.open(account, command.id);
  reject(state, command, at, DUPLICATE_ID, events);
  return undefined;
}

function turnDown(
  state: State,
  ticket: Ticket,
  command: InstrumentCommand,
  at: number,
  fault: Fault,
  events: Event[],
): void {
  reject(state, command, at, fault, events);
  state.core.finish(ticket);
}

/** Rejects new interest that its class has barred. Its id is used up, as by any rejection. */
export function turnAway(
  state: State,
  command: OrderCommand | QuoteCommand | ResponseCommand,
  at: number,
  bar: Fault,
  events: Event[],
): void {
  const ticket = admit(state, command, at, events);
  if (ticket) turnDown(state, ticket, command, at, bar, events);
}

export function accept(state: State, ticket: Ticket, accepted: Accepted, events: Event[]): void {
  events.push(accepted);
  ticket.account.accept(ticket, accepted);
  // A quote with no sides only pulls the old one.
  if (ticket.parts === 0) state.core.finish(ticket);
}

function acceptedOrder(state: State, order: OrderCommand, at: number): Accepted {
  const accepted: Accepted = {
    type: "accepted",
    symbol: state.symbol,
    at,
    seq: ++state.seq,
    firm: order.firm,
    id: order.id,
    kind: "order",
    side: order.side,
    qty: order.qty,
    capacity: order.capacity,
    price: order.price,
  };
  if (order.price === undefined) delete accepted.price;
  if (order.tif !== undefined) accepted.tif = order.tif;
  if (order.display !== undefined) accepted.display = order.display;
  if (order.postOnly) accepted.postOnly = true;
  if (order.aon) accepted.aon = true;
  if (order.iso) accepted.iso = true;
  if (order.preferred !== undefined) {
    // It is echoed either way, or the sender could learn who is appointed.
    accepted.preferred = order.preferred;
    if (!state.isAppointed(order.preferred)) accepted.unappointed = true;
  }
  if (order.mtp !== undefined) accepted.mtp = order.mtp;
  if (order.account !== undefined) accepted.account = order.account;
  return accepted;
}

/** Runs an order under a ticket that is open. If it is not refused, its events are waiting for `finishOrder`. */
export function tryOrder(state: State, ticket: Ticket, order: OrderCommand, at: number): Fault | undefined {
  const { account } = ticket;
  const { limits, legs } = state;
  const flags = orderFlags(order) | (order.price === undefined ? Flag.market : 0);
  if (limits && account.orders >= limits.ordersPerFirm && !(flags & (Flag.market | Flag.ioc | Flag.fok))) {
    return overLimitOf(limits.ordersPerFirm, "resting orders");
  }
  const fault = legs && orderFault(state, legs, order.price);
  if (fault) return fault;
  const price = legs && order.price === undefined ? marketLimit(state, legs, order.side) : priceWord(order.price);
  // A name with no appointment is dropped, so that made-up ones cannot fill memory.
  const isPreferred = order.preferred !== undefined && state.isAppointed(order.preferred);
  const preferred = isPreferred ? state.numberOf(order.preferred) : NOBODY;
  state.core.write(Op.order | flags, ticket.key, account.firm.number, price, order.qty, order.display, preferred);
  return tryRun(state, at, order.side);
}

export function finishOrder(state: State, ticket: Ticket, order: OrderCommand, at: number, events: Event[]): void {
  accept(state, ticket, acceptedOrder(state, order, at), events);
  decode(state, at, events);
}

export function submitOrder(state: State, order: OrderCommand, at: number, events: Event[]): void {
  const ticket = admit(state, order, at, events);
  if (ticket === undefined) return;
  const fault = tryOrder(state, ticket, order, at);
  if (fault) turnDown(state, ticket, order, at, fault, events);
  else finishOrder(state, ticket, order, at, events);
}

export function submitQuote(state: State, quote: QuoteCommand, at: number, events: Event[]): void {
  const ticket = admit(state, quote, at, events);
  if (ticket === undefined) return;
  const { firm, id, bid, bidQty, ask, askQty } = quote;
  const head = Op.quote | (state.isAppointed(firm) ? Flag.appointed : 0);
  const { firm: sender, quote: old } = ticket.account;
  state.core.write(head, ticket.key, sender.number, priceWord(bid), bidQty, priceWord(ask), askQty, old?.key ?? NOBODY);
  const fault = tryRun(state, at, undefined);
  if (fault) {
    turnDown(state, ticket, quote, at, fault, events);
    return;
  }
  const accepted: Accepted = { type: "accepted", symbol: state.symbol, at, seq: ++state.seq, firm, id, kind: "quote" };
  if (bid !== undefined) Object.assign(accepted, { bid, bidQty });
  if (ask !== undefined) Object.assign(accepted, { ask, askQty });
  accept(state, ticket, accepted, events);
  decode(state, at, events);
}

/** The key of the order that a response names in `represents`. */
export function representedKey(state: State, firm: string, id: string | undefined): number {
  if (id === undefined) return NOBODY;
  const ticket = state.live({ firm, id });
  return ticket?.terms?.kind === "order" ? ticket.key : GONE;
}

function tryResponse(state: State, ticket: Ticket, response: ResponseCommand, at: number): Fault | undefined {
  const { firm, side, price, qty, auction } = response;
  const { limits, legs } = state;
  if (limits && ticket.account.responses >= limits.responsesPerFirm)
    return overLimitOf(limits.responsesPerFirm, "responses");
  const fault = legs && responseFault(state, legs, response, price);
  if (fault) return fault;
  const head = Op.response | orderFlags(response) | (state.isAppointed(firm) ? Flag.appointed : 0);
  const represented = representedKey(state, firm, response.represents);
  state.core.write(head, ticket.key, ticket.account.firm.number, priceWord(price), qty, 0, represented, auction);
  return tryRun(state, at, side);
}

export function submitResponse(state: State, response: ResponseCommand, at: number, events: Event[]): void {
  const ticket = admit(state, response, at, events);
  if (ticket === undefined) return;
  const fault = tryResponse(state, ticket, response, at);
  if (fault) {
    turnDown(state, ticket, response, at, fault, events);
    return;
  }
  const { firm, id, side, qty, capacity, price, tif, mtp, auction, represents } = response;
  const terms = { firm, id, kind: "response", side, qty, capacity, price, tif, mtp, auction, represents } as const;
  accept(state, ticket, present({ type: "accepted", symbol: state.symbol, at, seq: ++state.seq, ...terms }), events);
  decode(state, at, events);
}

function tryAmendment(state: State, command: ModifyCommand | CancelCommand, at: number): Fault | undefined {
  const ticket = state.live(command);
  if (ticket === undefined) return UNKNOWN_ORDER;
  if (command.type === "cancel") state.core.write(Op.cancel, ticket.key, Reason.requested);
  else {
    const fault = state.legs && ticket.terms && changeFault(state, state.legs, ticket.terms, command.price);
    if (fault) return fault;
    state.core.write(Op.modify, ticket.key, NOBODY, priceWord(command.price), command.qty);
  }
  return tryRun(state, at, undefined);
}

export function amend(state: State, command: ModifyCommand | CancelCommand, at: number, events: Event[]): void {
  const fault = tryAmendment(state, command, at);
  if (fault) reject(state, command, at, fault, events);
  else decode(state, at, events);
}
