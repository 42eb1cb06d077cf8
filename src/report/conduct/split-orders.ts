import { counted } from "../../explain/words.ts";
import type { Event, EventOf } from "../../protocol/events.ts";
import { entry } from "../collections.ts";
import type { Flag, Thresholds } from "../schema.ts";
import type { Auction, Tape } from "../tape.ts";
import { type Check, Dossier, evidenceAt } from "./check.ts";

type Terms = EventOf<"auctionTerms">;

/** Small Agency Orders of one firm, side and account that follow each other closely in one instrument. */
interface Run {
  first: Terms;
  last: Terms;
  account: string | undefined;
  pieces: number;
  qty: number;
  /** What the initiator's share gave, where it had rivals. Without any it gets everything, split or not. */
  share: number;
  /** What the share's percentage comes to there before rounding, in hundredths of a contract. */
  exactShare: number;
}

/** Interpretation .02: the share is at least one contract, so it is a larger part of a tiny order. */
export class SplitOrders implements Check {
  readonly #limits: Thresholds;
  /** Each instrument's open runs, the one with the oldest last piece first. */
  readonly #runs = new Map<string, Map<string, Run>>();
  readonly #firms = new Map<string, { dossier: Dossier; gained: number }>();

  constructor(limits: Thresholds) {
    this.#limits = limits;
  }

  take(event: Event, tape: Tape): void {
    const auction = event.type === "auctionEnded" ? tape.auctions.get(event.auction) : undefined;
    if (auction && auction.terms.qty <= this.#limits.splitQty) this.#extend(auction);
  }

  flags(): Flag[] {
    for (const runs of this.#runs.values()) for (const run of runs.values()) this.#judge(run);
    const { splitOrders, splitQty, splitGapMs } = this.#limits;
    return [...this.#firms].map(([firm, { dossier, gained }]) => ({
      kind: "splitOrder",
      firm,
      rule: "Interpretation .02",
      summary: `${counted(dossier.count, "run")} of small Agency Orders gave ${firm} ${counted(gained, "contract")} more as its share than whole orders would have.`,
      threshold: `${splitOrders} or more Agency Orders of up to ${counted(splitQty, "contract")} for one instrument, side and account, at most ${splitGapMs} ms apart, that gave a larger share than one order would have.`,
      ...dossier.contents(),
    }));
  }

  #extend({ terms, account, shares }: Auction): void {
    const runs = entry(this.#runs, terms.symbol, () => new Map<string, Run>());
    for (const [key, run] of runs) {
      if (terms.at - run.last.at <= this.#limits.splitGapMs) break;
      runs.delete(key);
      this.#judge(run);
    }
    const key = JSON.stringify([terms.firm, terms.side, account]);
    const run = runs.get(key) ?? { first: terms, last: terms, account, pieces: 0, qty: 0, share: 0, exactShare: 0 };
    runs.delete(key);
    runs.set(key, run);
    run.last = terms;
    run.pieces++;
    run.qty += terms.qty;
    for (const { qty, of, percent = 0 } of shares.filter(({ rivals }) => rivals)) {
      run.share += qty;
      run.exactShare += of * percent;
    }
  }

  #judge({ first, last, account, pieces, qty, share, exactShare }: Run): void {
    const whole = Math.max(1, Math.floor(exactShare / 100));
    if (pieces < this.#limits.splitOrders || share <= whole) return;
    const firm = entry(this.#firms, first.firm, () => ({ dossier: new Dossier(), gained: 0 }));
    firm.gained += share - whole;
    const orders = `${pieces} orders to ${first.side} ${qty} in all${account === undefined ? "" : ` for account ${account}`}`;
    const span = `from ${first.id} to ${last.id} (auctions ${first.auction} to ${last.auction}) in ${last.at - first.at} ms`;
    const text = `${orders}, ${span}. Against rivals the share was ${share}; of one order it would have been ${whole}.`;
    firm.dossier.add(evidenceAt(first, text, first.auction));
  }
}
