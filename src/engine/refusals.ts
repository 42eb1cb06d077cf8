// The words for each of the core's refusals. None quotes another's response, reserve size, AON order, stop or appointment.
import { Phase, Refusal } from "../../assembly/abi.ts";
import type { Side } from "../protocol/fields.ts";
import { formatPrice as p } from "../protocol/price.ts";
import { citeRefusal } from "./paragraphs.ts";
import type { Text } from "./rulebooks.ts";

/** Why a command is rejected. */
export interface Fault {
  code: string;
  message: string;
  rule?: string | undefined;
  /** A cross's Agency Order itself fails, so not even `retain` keeps it. */
  isAgencys?: true;
}

/** The market as the sender's side sees it. */
interface Words {
  near: string;
  far: string;
  ownSide: string;
  atMost: string;
  atLeast: string;
}

type Message = (a: number, b: number, c: number, words: Words) => string;

const notTrading: Message = (phase) => `trading is not open: the phase is ${Phase[phase]}`;
const offIncrement: Message = (price, increment) => `${p(price)} is not a multiple of the increment, ${p(increment)}`;
const offSize: Message = (qty, least, most) => `${qty} contracts is outside the class's limits, ${least} to ${most}`;
const overLimit: Message = (stop, limit) => `the stop ${p(stop)} is worse than the Agency Order's limit, ${p(limit)}`;
const passesFar: Message = (stop, far, _, w) => `the stop ${p(stop)} must be ${w.atMost} the ${w.far}, ${p(far)}`;
const passesNear: Message = (stop, near, _, w) => `the stop ${p(stop)} must be ${w.atLeast} the ${w.near}, ${p(near)}`;

const MESSAGES: Record<Exclude<keyof typeof Refusal, "none">, Message> = {
  phase: notTrading,
  increment: offIncrement,
  postOnly: (best) => `a Post Only order may not reach the displayed interest at ${p(best)}`,
  reserveAon: () => "an all-or-none order is never displayed, so it cannot have a display size",
  complexOrderType: () => "a complex order cannot be reserve, all-or-none or ISO",
  unknownOrder: () => "no live order, quote or response of yours has this id",
  modifyQuote: () => "a quote is changed by sending a new one",
  pairIsFirm: () => "an Agency Order and its contras cannot be changed or cancelled",
  notAppointed: () => "quoting needs an appointment in the class",
  crossedQuote: (bid, ask) => `the bid ${p(bid)} must be below the ask ${p(ask)}`,
  crossPhase: notTrading,
  notEligible: () => "the class is not eligible for this kind of auction",
  sizeLimits: offSize,
  customerCrossSize: offSize,
  contraCount: (count, most) => `${count} contras is more than ${most}`,
  contraSize: (size, qty) => `the contras add up to ${size}, not to the Agency Order's ${qty}`,
  marketMakerContra: (index) => `contras[${index}] is for a market maker with an appointment in the class`,
  solicitedMaker: (testsAon) =>
    `a solicited contra may not be for a market maker with an appointment in the class${
      testsAon ? ", and the stop must improve on resting interest on the Agency Order's side; one of these fails" : ""
    }`,
  crossIncrement: offIncrement,
  postOnlyCross: () => "a cross cannot be Post Only",
  crossedNbbo: (bid, ask) => `the NBBO is crossed: ${p(bid)} bid, ${p(ask)} offered`,
  tooFewQuoters: (least) => `at least ${least} market makers must be quoting`,
  overlap: (auction, qty, large) =>
    `auction ${auction} is running, and ${large ? `an order for ${qty}, under ${large},` : "another"} may not overlap it`,
  lastPriorityWithAutoMatch: () => "last priority goes with a single price, not with auto-match",
  limitWithoutAutoMatch: () => "autoMatchLimit needs autoMatch",
  noStop: () => "the cross needs a stop: only a legacy auto-match as principal may take it from the market",
  noDerivedStop: () => "the cross needs a stop: neither the market nor its limit gives a price to derive one from",
  noSweep: (routes) => `this rulebook has no ${routes ? "Sweep and AIM" : "AIM ISO"} for this instrument`,
  sweepCustomers: () => "a Sweep and AIM may not pair two Priority Customers",
  sweepSize: (stop, _, away) => `the away quote at ${p(away)} beats the stop ${p(stop)}, but has no size to route for`,
  noRetain: () => "only the cboe-legacy rulebook has AIM Retained orders",
  retainIncrement: offIncrement,
  stopLimit: overLimit,
  stopLimitSmall: overLimit,
  stopSmall: (stop, needed, far, w) =>
    `the stop ${p(stop)} of a small order must be ${w.atMost} ${p(needed)}, to improve the ${w.far}, ${p(far)}`,
  stopNbbo: passesFar,
  stopThrough: passesNear,
  stopSameSide: (stop, needed, best, w) =>
    `the stop ${p(stop)} must be ${w.atLeast} ${p(needed)}, since the best ${w.ownSide} is ${p(best)}`,
  stopSameSideCustomer: (stop, needed, best, w) =>
    `the stop ${p(stop)} must be ${w.atLeast} ${p(needed)}, since a Priority Customer's ${w.ownSide} is ${p(best)}`,
  stopAon: (stop) => `the stop ${p(stop)} must improve on resting interest on the Agency Order's side`,
  stopSbbo: passesNear,
  stopSbboCustomer: (stop, needed, near, w) =>
    `the stop ${p(stop)} must be ${w.atLeast} ${p(needed)}, since a Priority Customer is on the ${w.near}, ${p(near)}`,
  stopOppositeSbbo: passesFar,
  stopOppositeCustomer: (stop, needed, far, w) =>
    `the stop ${p(stop)} must be ${w.atMost} ${p(needed)}: the ${w.far} is ${p(far)}, with a Priority Customer in a leg`,
  customerCrossIncrement: offIncrement,
  customerCrossMarket: (price, passed) =>
    `a customer cross at ${p(price)} would trade through the market at ${p(passed)}`,
  customerCrossBook: (price, passed) => `a customer cross at ${p(price)} would trade through the book at ${p(passed)}`,
  customerCrossLeg: (price) => `${p(price)} is a side of the SBBO, and a Priority Customer is at a leg's best price`,
  customerCrossCustomer: (price) =>
    `a customer cross may not trade at ${p(price)}, where a Priority Customer has priority`,
  unknownAuction: (auction, ended) => `auction ${auction} ${ended ? "has ended" : "has not begun"}`,
  responseSide: () => "a response must be on the other side from the Agency Order",
  responseIncrement: offIncrement,
  responseTif: () => "a response cannot be IOC or FOK",
  responseMtp: () => "the only MTP modifier for a response is cancelNewest",
  ownAuction: () => "the initiator may not respond to its own auction",
  responder: () => "only an appointed market maker, or the agent for an order at the top of the book, may respond",
  responseSize: (qty, most, standing) =>
    `${qty} contracts${standing > 0 ? `, with the ${standing} of your other responses at this price,` : ""} is more than the Agency Order's ${most}`,
  represents: (qty, open) =>
    open > 0
      ? `${qty} contracts is more than the ${open} of the order represented`
      : "represents must name your own order at the top of the book, on the response's side",
  noAgents: () => "only the cboe-legacy rulebook has responses that represent a booked order",
  responseFixed: () => "a response can be cancelled, but not changed",
};

/** Refusals that differ only in their paragraph share a code. */
const CODES: Partial<Record<keyof typeof Refusal, string>> = {
  crossPhase: "phase",
  solicitedMaker: "marketMakerContra",
  noDerivedStop: "noStop",
  crossIncrement: "increment",
  retainIncrement: "increment",
  customerCrossIncrement: "increment",
  responseIncrement: "increment",
  stopLimitSmall: "stopLimit",
  customerCrossSize: "sizeLimits",
};

function wordsFor(side: Side, isComplex: boolean): Words {
  const [bid, ask] = isComplex ? ["SBB", "SBO"] : ["NBB", "NBO"];
  return side === "buy"
    ? { near: bid, far: ask, ownSide: "bid", atMost: "at or below", atLeast: "at or above" }
    : { near: ask, far: bid, ownSide: "offer", atMost: "at or above", atLeast: "at or below" };
}

export function faultOf(
  refusal: Refusal,
  numbers: Int32Array | number[],
  text: Text,
  isComplex: boolean,
  side: Side,
): Fault {
  const name = Refusal[refusal] as keyof typeof MESSAGES;
  const [a = 0, b = 0, c = 0] = numbers;
  return {
    code: CODES[name] ?? name,
    message: MESSAGES[name](a, b, c, wordsFor(side, isComplex)),
    rule: citeRefusal(text, name),
  };
}

/** For a fault in a stop that the sender never gave: 6.74A(b)(1)(A)(ii). */
export function ofDerivedStop(fault: Fault): Fault {
  return { ...fault, message: `${fault.message} (the cross gave no stop, so this one was derived from the market)` };
}

export const UNKNOWN_ORDER: Fault = faultOf(Refusal.unknownOrder, [], "cboe", false, "buy");

export const DUPLICATE_ID: Fault = { code: "duplicateId", message: "you have already used this id in this instrument" };

export function overLimitOf(count: number, what: string): Fault {
  return { code: "limit", message: `a firm may have at most ${count} ${what} in one instrument` };
}
