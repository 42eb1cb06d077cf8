import type { Event, LegMarket } from "../protocol/events.ts";
import { kindOf } from "../protocol/symbol.ts";
import { present } from "./words.ts";

const FIELDS = ["phase", "bid", "ask", "bidCustomer", "askCustomer", "quoters"] as const;

/** Whether a strategy can tell the two apart. Sizes and `seq` make no difference to it. */
export function isSameMarket(a: LegMarket, b: LegMarket | undefined): boolean {
  return FIELDS.every((field) => a[field] === b?.[field]);
}

/** A leg's market after one of the leg's own events, or nothing if the event leaves it as it was. */
export function legAfter(market: LegMarket, event: Event): LegMarket | undefined {
  const { symbol, phase, quoters } = market;
  const { seq } = event;
  if (event.type === "phase") return event.phase === phase ? undefined : { ...market, seq, phase: event.phase };
  if (event.type !== (kindOf(symbol) === "stock" ? "away" : "bbo")) return undefined;
  const { bid, ask, bidCustomer, askCustomer }: Partial<LegMarket> = event;
  const after = present({ symbol, seq, phase, bid, ask, bidCustomer, askCustomer, quoters });
  return isSameMarket(after, market) ? undefined : after;
}
