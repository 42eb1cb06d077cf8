import { averagePrice, premium } from "../explain/money.ts";
import type { EventOf } from "../protocol/events.ts";
import { formatAmount } from "../protocol/price.ts";
import { isWithContra } from "../protocol/visibility.ts";
import { byText, entry } from "./collections.ts";
import type { Quality, Report } from "./schema.ts";
import type { Auction } from "./tape.ts";

/** The rules treat Agency Orders under 50 contracts differently, so a band ends there. */
const SIZES = [
  { name: "1-9", from: 1 },
  { name: "10-49", from: 10 },
  { name: "50-249", from: 50 },
  { name: "250+", from: 250 },
];

function percent(part: number, whole: number): number | undefined {
  return whole === 0 ? undefined : Math.round((part * 1000) / whole) / 10;
}

class Tally {
  #auctions = 0;
  #filled = 0;
  #measured = 0;
  #improved = 0;
  #withResponse = 0;
  #initiatorFilled = 0;
  #endedEarly = 0;
  #endedByOrder = 0;
  #improvement = 0n;
  #saved = 0n;
  #savedOnStop = 0n;

  add({ terms, responses, trades }: Auction, { reason }: EventOf<"auctionEnded">, multiplier: bigint): void {
    this.#auctions++;
    if (responses > 0) this.#withResponse++;
    if (reason !== "timer") this.#endedEarly++;
    if (reason === "order") this.#endedByOrder++;
    const far = terms.side === "buy" ? terms.initial.ask : terms.initial.bid;
    const sign = terms.side === "buy" ? 1n : -1n;
    for (const trade of trades) {
      // Under 6.74A(b)(3), responses that are left over trade with the order that ended the auction.
      const own = trade[terms.side];
      if (own.firm !== terms.firm || own.id !== terms.id) continue;
      const gainOn = (price: string): bigint => sign * (premium(price, trade.qty) - premium(trade.price, trade.qty));
      this.#filled += trade.qty;
      if (isWithContra(trade)) this.#initiatorFilled += trade.qty;
      this.#savedOnStop += gainOn(terms.stop) * multiplier;
      if (far === undefined) continue;
      const gain = gainOn(far);
      this.#measured += trade.qty;
      if (gain > 0n) this.#improved += trade.qty;
      this.#improvement += gain;
      this.#saved += gain * multiplier;
    }
  }

  figures(): Quality {
    return {
      auctions: this.#auctions,
      filled: this.#filled,
      measured: this.#measured,
      improved: this.#improved,
      improvedPercent: percent(this.#improved, this.#measured),
      saved: formatAmount(this.#saved),
      meanImprovement: this.#measured === 0 ? undefined : averagePrice(this.#improvement, this.#measured),
      savedOnStop: formatAmount(this.#savedOnStop),
      withResponse: this.#withResponse,
      withResponsePercent: percent(this.#withResponse, this.#auctions),
      initiatorFilled: this.#initiatorFilled,
      initiatorPercent: percent(this.#initiatorFilled, this.#filled),
      endedEarly: this.#endedEarly,
      endedEarlyPercent: percent(this.#endedEarly, this.#auctions),
      endedByOrder: this.#endedByOrder,
    };
  }
}

function rows(tallies: Map<string, Tally>, names = [...tallies.keys()].sort(byText)): Report["quality"]["byClass"] {
  return names.flatMap((name) => {
    const tally = tallies.get(name);
    return tally ? [{ name, ...tally.figures() }] : [];
  });
}

/** How well auctions served their customers: in all, and by class, initiating firm and size. */
export class QualityTables {
  readonly #total = new Tally();
  readonly #classes = new Map<string, Tally>();
  readonly #firms = new Map<string, Tally>();
  readonly #sizes = new Map<string, Tally>();

  add(auction: Auction, end: EventOf<"auctionEnded">, className: string, multiplier: bigint): void {
    const { firm, qty } = auction.terms;
    const size = SIZES.findLast(({ from }) => qty >= from)?.name ?? "";
    const of = (tallies: Map<string, Tally>, name: string): Tally => entry(tallies, name, () => new Tally());
    for (const tally of [this.#total, of(this.#classes, className), of(this.#firms, firm), of(this.#sizes, size)]) {
      tally.add(auction, end, multiplier);
    }
  }

  tables(): Report["quality"] {
    const sizes = SIZES.map(({ name }) => name);
    return {
      total: this.#total.figures(),
      byClass: rows(this.#classes),
      byFirm: rows(this.#firms),
      bySize: rows(this.#sizes, sizes),
    };
  }
}
