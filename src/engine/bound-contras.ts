// A Sweep and AIM that left nothing to auction. Its contras stay bound for one period, since the route may come back.
import { Op, type Reason } from "../../assembly/abi.ts";
import type { Event } from "../protocol/events.ts";
import { toPrice } from "../protocol/price.ts";
import { run } from "./decode.ts";
import type { Bound, State } from "./state.ts";
import type { Ticket } from "./tickets.ts";
import { electionFlags, priceWord, sideWord } from "./words.ts";

/** Cancels the contras. */
export function unbind(state: State, agency: Ticket, reason: Reason, at: number, events: Event[]): void {
  state.unbind(agency);
  state.core.write(Op.unbind, agency.key, reason);
  run(state, at, events);
}

/** Cancels the contras whose time is up at `by`, in the order of their routes. */
export function unbindDue(state: State, by: number, reason: Reason, at: number, events: Event[]): void {
  const due = [...state.bound].filter(([, { terms }]) => terms.endsAt <= by);
  for (const [agency] of due.sort(([, a], [, b]) => a.terms.route - b.terms.route))
    unbind(state, agency, reason, at, events);
}

/** Whether a bid now stands that would have ended the auction, and that the stop would trade through: 5.37(d)(1), (e). */
export function isOutbid({ bbo }: State, { terms: { side, stop } }: Bound): boolean {
  const [near, sign] = side === "buy" ? (["bid", 1] as const) : (["ask", -1] as const);
  const best = bbo[near];
  if (best === undefined) return false;
  const excess = sign * (toPrice(best) - toPrice(stop));
  return excess > 0 || (excess === 0 && bbo[`${near}Customer`] === true);
}

/** Auctions the `qty` that has come back. */
export function reauction(state: State, agency: Ticket, bound: Bound, qty: number, at: number, events: Event[]): void {
  const { side, stop, autoMatchLimit } = bound.terms;
  state.unbind(agency);
  state.crossing = { ...bound.terms, sweep: "sweep" };
  const head = Op.reauction | sideWord(side) | electionFlags(state.crossing);
  state.under(bound.settings, () => {
    state.core.write(head, agency.key, priceWord(stop), qty, priceWord(autoMatchLimit));
    run(state, at, events);
  });
  state.crossing = undefined;
}
