import { counted } from "../../explain/words.ts";
import type { Event, EventOf, Party } from "../../protocol/events.ts";
import { entry } from "../collections.ts";
import type { Flag, Thresholds } from "../schema.ts";
import type { Tape } from "../tape.ts";
import { type Check, Dossier, evidenceAt } from "./check.ts";

/** An order, a quote or a change to an order that came while an auction ran. */
interface Arrival extends Party {
  at: number;
  ended: boolean;
}

interface Firm {
  arrivals: number;
  /** Arrivals that ended an auction. One that ends several is still one act. */
  enders: number;
  dossier: Dossier;
}

/** Interpretation .02: a pattern of orders or quotes that end auctions before their time. */
export class EarlyEndings implements Check {
  readonly #limits: Thresholds;
  readonly #firms = new Map<string, Firm>();
  readonly #latest = new Map<string, Arrival>();

  constructor(limits: Thresholds) {
    this.#limits = limits;
  }

  take(event: Event, tape: Tape): void {
    if (tape.auctions.size === 0) return;
    if (event.type === "accepted" && (event.kind === "order" || event.kind === "quote")) this.#arrive(event, event);
    else if (event.type === "modified" && tape.modifiedOrder(event)) this.#arrive(event, event);
    else if (event.type === "auctionEnded" && event.by) this.#end(event, event.by, tape);
  }

  flags(): Flag[] {
    const { earlyEndings, earlyPercent } = this.#limits;
    return [...this.#firms]
      .filter(([, { enders, arrivals }]) => enders >= earlyEndings && enders * 100 >= arrivals * earlyPercent)
      .map(([firm, { enders, arrivals, dossier }]) => ({
        kind: "earlyEnding",
        firm,
        rule: "Interpretation .02",
        summary: `${enders} of the ${arrivals} orders, quotes and changes that ${firm} sent during auctions ended ${counted(dossier.count, "auction")} early.`,
        threshold: `${earlyEndings} or more that end an auction, and at least ${earlyPercent}% of those sent during one.`,
        ...dossier.contents(),
      }));
  }

  #firm(name: string): Firm {
    return entry(this.#firms, name, () => ({ arrivals: 0, enders: 0, dossier: new Dossier() }));
  }

  /** An order's `accepted` comes before the auctions that it ends, and a `modified` after them. Either counts once. */
  #arrive({ symbol, at }: Event, { firm, id }: Party): Arrival {
    const latest = this.#latest.get(symbol);
    if (latest?.firm === firm && latest.id === id && latest.at === at) return latest;
    const arrival = { firm, id, at, ended: false };
    this.#latest.set(symbol, arrival);
    this.#firm(firm).arrivals++;
    return arrival;
  }

  #end(event: EventOf<"auctionEnded">, by: Party, tape: Tape): void {
    const terms = tape.auctions.get(event.auction)?.terms;
    if (!terms) return;
    const arrival = this.#arrive(event, by);
    const firm = this.#firm(by.firm);
    if (!arrival.ended) firm.enders++;
    arrival.ended = true;
    const whose = terms.firm === by.firm ? "its own" : `${terms.firm}'s`;
    const text = `${by.id} ended ${whose} auction to ${terms.side} ${terms.qty} after ${event.at - terms.at} of ${terms.endsAt - terms.at} ms.`;
    firm.dossier.add(evidenceAt(event, text, event.auction));
  }
}
