import type { EventOf, Party, Step } from "../protocol/events.ts";
import type { Capacity } from "../protocol/fields.ts";

export const STEP_NAMES: Record<Step, string> = {
  customer: "Priority Customer",
  pmm: "PMM entitlement",
  dpm: "DPM entitlement",
  lmm: "LMM entitlement",
  smallOrder: "small-order entitlement",
  priceTime: "price-time",
  proRata: "pro-rata",
  reserve: "reserve size",
  aon: "all-or-none",
  autoMatch: "auto-match",
  initiatorShare: "initiator's share",
  priorityOrder: "Priority Order",
  unchanged: "unchanged quote or order",
  initiatorBalance: "initiator's balance",
  midpoint: "midpoint",
  lockedCustomer: "same-side customer",
  leftover: "leftover responses",
  sweep: "sweep",
  customerCross: "customer cross",
};

export const CAPACITY_NAMES: Record<Capacity, string> = {
  customer: "customer",
  professional: "professional",
  firm: "firm",
  brokerDealer: "broker-dealer",
  marketMaker: "market maker",
  awayMarketMaker: "away market maker",
};

export const CANCEL_CAUSES: Record<EventOf<"cancelled">["reason"], string> = {
  requested: "on request",
  massCancel: "by a mass cancel",
  unfilled: "unfilled",
  awayMarket: "would lock or cross the away market",
  mtp: "match trade prevention",
  replaced: "replaced by a new quote",
  modified: "modified to no more than was filled",
  expired: "expired",
  auctionEnded: "left when the auction ended",
  halt: "trading halted",
  represented: "filled through its response",
  routeReturned: "came back from another market",
  priceCheck: "failed a price check",
  appointmentEnded: "the appointment ended",
  legUnavailable: "a leg was unavailable",
};

export function nameOf({ firm, id }: Party): string {
  return `${firm}/${id}`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Completes "ended …". */
export function endCause({ reason, by }: EventOf<"auctionEnded">): string {
  const causes = {
    timer: "when its period ran out",
    order: `early, on ${by ? nameOf(by) : "an unrelated order or quote"}`,
    close: "at the close",
    halt: "on a halt",
    legUnavailable: "because a leg was unavailable",
  };
  return causes[reason];
}
