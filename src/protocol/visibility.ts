import type { Event, EventOf, Party } from "./events.ts";

/** Whoever holds a key. */
export type Reader = { role: "operator" } | { role: "feed" } | { role: "firm"; firm: string };

type Trade = EventOf<"trade">;
type Private = "buy" | "sell" | "aggressor" | "step" | "rule";

/** An event as some reader sees it: a trade may lack its parties, step and rule. */
export type SeenEvent = Exclude<Event, Trade> | (Omit<Trade, Private> & Partial<Pick<Trade, Private>>);

/** Who besides the operator learns that an event happened. A reader's `seq` counts exactly these. */
export type Audience = "everyone" | { feed: boolean; firms: readonly string[] };

const OPERATOR_ONLY: Audience = { feed: false, firms: [] };
const FEED: Audience = { feed: true, firms: [] };

export function audienceOf(event: Event): Audience {
  switch (event.type) {
    case "trade":
    case "bbo":
    case "phase":
    case "auctionStarted":
    case "auctionEnded":
      return "everyone";
    case "accepted":
    case "rejected":
    case "cancelled":
      if (event.firm === undefined) return FEED;
      return { feed: false, firms: event.sender === undefined ? [event.firm] : [event.firm, event.sender] };
    case "booked":
    case "modified":
    case "auctionTerms":
    case "contrasBound":
      return { feed: false, firms: [event.firm] };
    case "routed":
    case "routeReported":
      return { feed: true, firms: [event.firm] };
    case "away":
      return FEED;
    // A strategy reads its legs when a command comes, so the moment of an `sbbo` would betray a hidden command.
    case "sbbo":
    case "allocation":
    case "configured":
    case "strategyPhase":
      return OPERATOR_ONLY;
  }
}

const CONTRA_STEPS = new Set(["autoMatch", "initiatorShare", "initiatorBalance", "customerCross"]);

/** Whether the trade's resting side is one of the initiator's contras. */
export function isWithContra(trade: Pick<Trade, "step">): boolean {
  return CONTRA_STEPS.has(trade.step);
}

function seenTrade(trade: Trade, firm: string | undefined): SeenEvent {
  const { type, symbol, at, seq, price, qty, tradeId, auction, legs } = trade;
  const seen: SeenEvent = { type, symbol, at, seq, price, qty, tradeId };
  if (auction !== undefined) seen.auction = auction;
  if (legs) seen.legs = legs;
  const initiated = firm !== undefined && trade.initiator === firm;
  const own = (party: Party): boolean => party.firm === firm || (initiated && isWithContra(trade));
  if (own(trade.buy)) seen.buy = trade.buy;
  if (own(trade.sell)) seen.sell = trade.sell;
  if (!seen.buy && !seen.sell) return seen;
  seen.aggressor = trade.aggressor;
  seen.step = trade.step;
  // The paragraph of an auction trade can show last priority or auto-match: 5.37(e)(5).
  if (initiated || trade.initiator === undefined) seen.rule = trade.rule;
  return seen;
}

/**
 * The one place that decides who sees what. Gives the event as `reader` may see it, or `undefined`.
 * The result still has the operator's `seq`, which the caller must replace with the reader's own count.
 */
export function redact(event: Event, reader: Reader): SeenEvent | undefined {
  if (reader.role === "operator") return event;
  const firm = reader.role === "firm" ? reader.firm : undefined;
  const audience = audienceOf(event);
  if (audience !== "everyone" && !(firm === undefined ? audience.feed : audience.firms.includes(firm)))
    return undefined;
  switch (event.type) {
    case "trade":
      return seenTrade(event, firm);
    case "accepted": {
      if (event.unappointed === undefined) return event;
      const { unappointed: _, ...seen } = event;
      return seen;
    }
    case "auctionEnded": {
      // The paragraph would tell where the stop lay and who bid.
      const { rule: _rule, by: _by, ...seen } = event;
      return seen;
    }
    case "auctionTerms": {
      const { priorityOrders: _, ...seen } = event;
      return seen;
    }
    default:
      return event;
  }
}
