import { Flag, NO_PRICE, Op, RECORD_WORDS } from "../../assembly/abi.ts";
import type { CrossCommand, OrderCommand } from "../protocol/commands.ts";
import type { Event, EventOf } from "../protocol/events.ts";
import { formatPrice } from "../protocol/price.ts";
import { opposite } from "../protocol/strategy.ts";
import { cappedStop, crossFault } from "./complex/screen.ts";
import { decode } from "./decode.ts";
import { DUPLICATE_ID, type Fault, ofDerivedStop, overLimitOf } from "./refusals.ts";
import { ownerOf, rejection } from "./rejections.ts";
import { has } from "./rulebooks.ts";
import type { State } from "./state.ts";
import { accept, finishOrder, reject, tryOrder, tryRun } from "./submit.ts";
import type { Ticket } from "./tickets.ts";
import { electionFlags, orderFlags, present, priceWord } from "./words.ts";

/** The word of the first contra's `accepted` record that holds the stop, which the core may have worked out. */
const STOP_WORD = RECORD_WORDS + 3;
const MAX_QUOTERS = 0x7fff;

function tryCross(state: State, agency: Ticket, contras: Ticket[], cross: CrossCommand, at: number): Fault | undefined {
  const { core, limits, legs } = state;
  const { account } = agency;
  if (limits && account.auctions >= limits.auctionsPerFirm)
    return overLimitOf(limits.auctionsPerFirm, "running auctions");
  const fault = legs && crossFault(state, legs, cross);
  if (fault) return fault;
  core.write(
    Op.cross | orderFlags(cross) | electionFlags(cross) | (cross.retain ? Flag.retain : 0),
    agency.key,
    account.firm.number,
    legs ? cappedStop(state, legs, cross) : priceWord(cross.stop),
    cross.qty,
    priceWord(cross.limit),
    priceWord(cross.autoMatchLimit),
    contras.length | (Math.min(legs?.quoters ?? state.quoters, MAX_QUOTERS) << 16),
  );
  for (const [i, { qty, capacity }] of cross.contras.entries()) {
    const { key, firm } = contras[i] as Ticket;
    const standing = (state.isAppointed(firm) ? Flag.appointed : 0) | (firm === cross.firm ? 0 : Flag.solicited);
    core.write(Op.contra | orderFlags({ capacity }) | standing, key, 0, 0, qty);
  }
  const derived = legs && cross.stop === undefined ? core.wasm.stopOfCross(state.handle) : NO_PRICE;
  const derivedFault =
    legs && derived !== NO_PRICE && crossFault(state, legs, { ...cross, stop: formatPrice(derived) });
  if (derivedFault) {
    core.discard();
    return ofDerivedStop(derivedFault);
  }
  const refused = tryRun(state, at, cross.side);
  return cross.stop === undefined && refused?.code.startsWith("stop") ? ofDerivedStop(refused) : refused;
}

/** A firm that another has named does not see the auction's terms, but these decide what it can be made to trade. */
function electionsOf({ autoMatch, autoMatchLimit, lastPriority }: CrossCommand): Partial<EventOf<"accepted">> {
  return { autoMatch: autoMatch || undefined, autoMatchLimit, lastPriority: lastPriority || undefined };
}

function acceptPair(
  state: State,
  agency: Ticket,
  contras: Ticket[],
  cross: CrossCommand,
  at: number,
  events: Event[],
): void {
  const { core, symbol } = state;
  const accepted = (ticket: Ticket, terms: Omit<EventOf<"accepted">, "type" | "symbol" | "at" | "seq">): void =>
    accept(state, ticket, present({ type: "accepted", symbol, at, seq: ++state.seq, ...terms }), events);
  const { firm, id, side, qty, capacity, limit, mtp, account } = cross;
  accepted(agency, { firm, id, kind: "agency", side, qty, capacity, price: limit, mtp, account });
  const price = formatPrice(core.words[core.outputStart + STOP_WORD] as number);
  for (const [i, contra] of cross.contras.entries()) {
    const terms = { side: opposite(side), qty: contra.qty, capacity: contra.capacity, price, account: contra.account };
    const owner = ownerOf(cross, contra);
    accepted(contras[i] as Ticket, { ...owner, kind: "contra", ...terms, ...(owner.sender && electionsOf(cross)) });
  }
  state.crossing = cross;
  decode(state, at, events);
  state.crossing = undefined;
}

/** 6.74A.09: the Agency Order goes on alone, unless it could not stand as an order either. */
function retain(state: State, agency: Ticket, cross: CrossCommand, at: number): OrderCommand | undefined {
  if (!cross.retain || cross.postOnly || !has(state.text, "retain")) return undefined;
  const { symbol, firm, id, side, qty, capacity, limit: price, mtp, account } = cross;
  const order: OrderCommand = { type: "order", symbol, firm, id, side, qty, capacity, price, mtp, account };
  return tryOrder(state, agency, order, at) ? undefined : order;
}

/** If the class has barred the cross, its contras are rejected as the sender's own, so that no named firm hears of it. */
export function submitCross(state: State, sent: CrossCommand, at: number, events: Event[], bar?: Fault): void {
  const cross: CrossCommand = bar ? { ...sent, contras: sent.contras.map(({ firm: _, ...contra }) => contra) } : sent;
  const { core, symbol } = state;
  const account = state.account(cross.firm);
  const ids = [cross.id, ...cross.contras.map(({ id }) => id)];
  if (ids.some((id, i) => account.hasUsed(id) || ids.indexOf(id) < i)) {
    reject(state, cross, at, DUPLICATE_ID, events);
    return;
  }
  const agency = core.open(account, cross.id);
  const contras = cross.contras.map(({ id, firm }) => core.open(account, id, firm));
  const fault = bar ?? tryCross(state, agency, contras, cross, at);
  if (fault === undefined) {
    acceptPair(state, agency, contras, cross, at, events);
    return;
  }
  const retained = fault.isAgencys ? undefined : retain(state, agency, cross, at);
  if (retained)
    for (const contra of cross.contras) events.push(rejection(symbol, at, ++state.seq, ownerOf(cross, contra), fault));
  else {
    reject(state, cross, at, fault, events);
    core.finish(agency);
  }
  for (const contra of contras) core.finish(contra);
  if (retained) finishOrder(state, agency, retained, at, events);
}
