import { expect } from "vitest";
import type { Event, EventOf } from "../../src/protocol/events.ts";

/** How to word events: the rule whose number goes without saying, and the way back from a mirrored price. */
export interface Wording {
  rule: string;
  price: (price: string) => string;
}

/** A paragraph of the venue's own rule loses the rule's number, so that a citation of another rule stands out. */
export function paragraph(cited: string, own: string): string {
  return cited !== own && cited.startsWith(own) ? cited.slice(own.length) : cited;
}

function tradeLine(trade: EventOf<"trade">, sent: string | undefined, { rule, price }: Wording): string {
  const [taker, maker] = trade.aggressor === "buy" ? [trade.buy, trade.sell] : [trade.sell, trade.buy];
  const ofCross = trade.initiator !== undefined;
  const lead = taker.id === (ofCross ? "ag" : sent) ? "" : `${taker.id}: `;
  const cited = ofCross ? ` ${paragraph(trade.rule, rule)}` : "";
  return `${lead}${maker.id} ${trade.qty}@${price(trade.price)} ${trade.step}${cited}`;
}

/**
 * What a command did, a line for each trade, cancellation, route and early end.
 * A trade is `MAKER QTY@PRICE STEP`, with its paragraph if it came of a cross. `TAKER: ` goes in front unless the
 * taker is the Agency Order `ag` or the order just sent. The leftovers of an auction are left out.
 */
export function outcome(events: Event[], sent: string | undefined, wording: Wording): string[] {
  return events.flatMap((event) => {
    if (event.type === "trade") return tradeLine(event, sent, wording);
    if (event.type === "routed") return `routed ${event.qty}@${wording.price(event.price)}`;
    if (event.type === "cancelled" && !["auctionEnded", "replaced"].includes(event.reason)) {
      return `${event.id} cancelled ${event.qty} ${event.reason}`;
    }
    if (event.type === "auctionEnded" && event.reason !== "timer") {
      return `auction ${event.auction} ended by ${event.reason} ${paragraph(event.rule ?? "", wording.rule)}`;
    }
    return [];
  });
}

/** Only the trades of an outcome, without steps and paragraphs. */
export function fills(lines: string[]): string[] {
  return lines.flatMap((line) => /^(\w+: )?(?!routed)\w+ \d+@\S+/.exec(line)?.[0] ?? []);
}

/** Only the early ends of an outcome. */
export function endings(lines: string[]): string[] {
  return lines.filter((line) => line.startsWith("auction "));
}

/** Thrown for every rejection, so that no test goes on from a set-up that did not take. */
export class Rejection extends Error {
  constructor(
    readonly events: EventOf<"rejected">[],
    /** Each rejection's paragraph, or its code where it cites none. */
    readonly grounds: string[],
    /** What else the command did. */
    readonly lines: string[],
  ) {
    super(events.map((event, i) => `${event.id} rejected under ${grounds[i]}: ${event.message}`).join("\n"));
  }

  get ids(): (string | undefined)[] {
    return this.events.map((event) => event.id);
  }
}

/** Expects a command to be rejected under a paragraph, or with a code and no paragraph. */
export function rejects(ground: string, send: () => unknown): Rejection {
  try {
    send();
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    expect([...new Set(error.grounds)], error.message).toEqual([ground]);
    return error;
  }
  return expect.fail(`accepted, but should be rejected under ${ground}`);
}
