// Events that format 1 stored lack some fields. They are never rewritten, since their hashes cover them as they are.
import type { Event, EventOf } from "../protocol/events.ts";
import { audienceOf } from "../protocol/visibility.ts";

function lacksId(event: Event): boolean {
  return event.type === "trade" && event.tradeId === undefined;
}

/**
 * Gives each such trade an id, in place. `publicBefore` counts the instrument's public events before these, which
 * is known wherever a reader can begin. The `p` keeps these ids apart from those that count trades.
 */
export function nameOlderTrades(events: readonly Event[], publicBefore: number): void {
  if (!events.some(lacksId)) return;
  let count = publicBefore;
  for (const event of events) {
    if (audienceOf(event) === "everyone") count++;
    if (event.type === "trade") event.tradeId ??= `${event.symbol}-p${count}`;
  }
}

function olderTrade({ tradeId: _, buy, sell, ...trade }: EventOf<"trade">): object {
  return { ...trade, buy: { firm: buy.firm, id: buy.id }, sell: { firm: sell.firm, id: sell.id } };
}

function olderAcceptance(accepted: EventOf<"accepted">, stored: EventOf<"accepted">): object {
  const { unappointed, preferred, autoMatch, autoMatchLimit, lastPriority, ...rest } = accepted;
  if (unappointed && stored.preferred === undefined) return rest;
  const hasElections = stored.autoMatch ?? stored.autoMatchLimit ?? stored.lastPriority;
  return accepted.sender !== undefined && !hasElections ? rest : accepted;
}

/** Events that have been decided again, without the fields that the stored ones are too old to have. */
export function asStored(decided: Event[], stored: readonly Event[]): object[] {
  const isOlder = stored.some(lacksId);
  return decided.map((event, i) => {
    const twin = stored[i];
    if (event.type === "trade") return isOlder ? olderTrade(event) : event;
    return event.type === "accepted" && twin?.type === "accepted" ? olderAcceptance(event, twin) : event;
  });
}
