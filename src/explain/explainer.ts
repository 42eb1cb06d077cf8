import type { SeenEvent } from "../protocol/visibility.ts";
import { AuctionStory } from "./auction-story.ts";
import type { Explanation } from "./explanation.ts";
import { Multipliers } from "./money.ts";

/** Follows a stream of events, and holds only the auctions that are running. */
export class Explainer {
  readonly #running = new Map<string, Map<number, AuctionStory>>();
  readonly #multipliers = new Multipliers();

  /** Gives an auction's explanation at its `auctionEnded`, if its start was among the events. */
  take(event: SeenEvent): Explanation | undefined {
    this.#multipliers.take(event);
    const stories = this.#running.get(event.symbol);
    if (event.type === "auctionTerms" || event.type === "auctionStarted") {
      if (stories?.has(event.auction)) return undefined;
      this.#running.set(event.symbol, (stories ?? new Map()).set(event.auction, new AuctionStory(event)));
    } else if (stories && event.type === "auctionEnded") {
      const story = stories.get(event.auction);
      stories.delete(event.auction);
      if (stories.size === 0) this.#running.delete(event.symbol);
      return story?.end(event, this.#multipliers.of(event.symbol));
    } else if (stories) {
      follow(stories, event);
    }
    return undefined;
  }
}

function follow(stories: Map<number, AuctionStory>, event: SeenEvent): void {
  const story = "auction" in event && event.auction !== undefined ? stories.get(event.auction) : undefined;
  switch (event.type) {
    case "allocation":
      story?.allocate(event);
      break;
    case "trade":
      story?.trade(event);
      break;
    case "routeReported":
      story?.grow(event.returned);
      break;
    case "accepted": {
      const { kind, firm, id, price, qty } = event;
      if (kind === "response" && price && qty) story?.responses.add({ firm, id, price, qty });
      break;
    }
    case "modified":
      for (const { responses } of stories.values()) responses.change(event, event.price, event.open);
      break;
    case "cancelled":
      if (event.reason === "auctionEnded" || event.reason === "halt" || event.reason === "legUnavailable") break;
      for (const { responses } of stories.values()) responses.remove(event);
      break;
  }
}

/**
 * Explains each auction that begins and ends among `events`, price by price and step by step.
 * The arithmetic comes from the engine's `allocation` events, which only the operator sees.
 *
 * @example
 * for (const { title, outcome } of explain(events)) console.log(title, outcome);
 */
export function explain(events: Iterable<SeenEvent>): Explanation[] {
  const explainer = new Explainer();
  return [...events].flatMap((event) => explainer.take(event) ?? []);
}
