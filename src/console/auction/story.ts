import { Explainer } from "../../explain/explainer.ts";
import type { Explanation } from "../../explain/explanation.ts";
import type { EventOf } from "../../protocol/events.ts";
import type { SeenEvent } from "../../protocol/visibility.ts";

/** An auction that has ended, as one reader may know it. */
export interface Story extends Explanation {
  /** Only the operator and the initiator have these. */
  hidden: EventOf<"auctionTerms"> | undefined;
}

export function storiesOf(events: readonly SeenEvent[]): Story[] {
  const explainer = new Explainer();
  const terms = new Map<string, EventOf<"auctionTerms">>();
  return events.flatMap((event) => {
    if (event.type === "auctionTerms") terms.set(`${event.symbol} ${event.auction}`, event);
    const told = explainer.take(event);
    return told ? { ...told, hidden: terms.get(`${told.symbol} ${told.auction}`) } : [];
  });
}
