import type { Event, LegMarket } from "../protocol/events.ts";
import { kindOf } from "../protocol/symbol.ts";
import { present } from "./words.ts";

const FIELDS = ["phase", "bid", "ask", "bidCustomer", "askCustomer", "quoters", "awayBid", "awayAsk"] as const;

/** Whether a strategy can tell the two apart. Sizes and `seq` make no difference to it. */
export function isSameMarket(a: LegMarket, b: LegMarket | undefined): boolean {
  return FIELDS.every((field) => a[field] === b?.[field]);
}

function changeIn(market: LegMarket, event: Event): Partial<LegMarket> | undefined {
  if (event.type === "phase") return { phase: event.phase };
  const isStock = kindOf(market.symbol) === "stock";
  if (event.type === "away" && !isStock) return { awayBid: event.bid, awayAsk: event.ask };
  if (event.type !== (isStock ? "away" : "bbo")) return undefined;
  const { bid, ask, bidCustomer, askCustomer }: Partial<LegMarket> = event;
  return { bid, ask, bidCustomer, askCustomer };
}

/** A leg's market after one of the leg's own events, or nothing if the event leaves it as it was. */
export function legAfter(market: LegMarket, event: Event): LegMarket | undefined {
  const change = changeIn(market, event);
  if (change === undefined) return undefined;
  const { symbol, phase, bid, ask, bidCustomer, askCustomer, quoters, awayBid, awayAsk } = { ...market, ...change };
  const after = { symbol, seq: event.seq, phase, bid, ask, bidCustomer, askCustomer, quoters, awayBid, awayAsk };
  return isSameMarket(after, market) ? undefined : present(after);
}
