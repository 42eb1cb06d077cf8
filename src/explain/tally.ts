import type { Event, EventOf, Party } from "../protocol/events.ts";
import type { Side } from "../protocol/fields.ts";
import { type Decimal, formatAmount } from "../protocol/price.ts";
import { averagePrice, Multipliers, premium } from "./money.ts";

/** What one order got under one variant. The gains are against the first variant. */
export interface Outcome {
  qty: number;
  averagePrice?: Decimal;
  contractsGained: number;
  /** Dollars, from a better price on as many contracts as it got under both. */
  dollarsGained: Decimal;
}

export interface Compared extends Party {
  symbol: string;
  side: Side;
  outcomes: Outcome[];
}

export interface Rejection extends Pick<EventOf<"rejected">, "symbol" | "firm" | "id" | "code" | "message" | "rule"> {
  variant: number;
}

interface Fills {
  qty: number;
  premium: bigint;
}

interface Line extends Omit<Compared, "outcomes"> {
  fills: Fills[];
}

function outcome(own: Fills, first: Fills, dollarsPerPoint: bigint): Outcome {
  const [ownQty, firstQty] = [BigInt(own.qty), BigInt(first.qty)];
  const both = BigInt(Math.min(own.qty, first.qty));
  const cheaper = (first.premium * ownQty - own.premium * firstQty) * both * dollarsPerPoint;
  // Averages need not be whole ten-thousandths, so this is cut to whole cents.
  const gain = both === 0n ? 0n : (cheaper / (ownQty * firstQty) / 100n) * 100n;
  return {
    qty: own.qty,
    averagePrice: own.qty > 0 ? averagePrice(own.premium, own.qty) : undefined,
    contractsGained: own.qty - first.qty,
    dollarsGained: formatAmount(gain),
  };
}

/** Adds up each order's fills under each variant. */
export class Tally {
  readonly #variants: number;
  readonly #lines = new Map<string, Line>();
  readonly #rejections: Rejection[] = [];
  readonly #multipliers = new Multipliers();

  constructor(variants: number) {
    this.#variants = variants;
  }

  /** Takes what one command gave under each variant. */
  take(results: Event[][]): void {
    const refused = results.map((events) => events.filter((event) => event.type === "rejected"));
    for (const [variant, events] of results.entries()) {
      for (const event of events) {
        if (variant === 0) this.#multipliers.take(event);
        if (event.type !== "trade") continue;
        this.#fill(variant, event, "buy");
        this.#fill(variant, event, "sell");
      }
      for (const { symbol, firm, id, code, message, rule } of refused[variant] ?? []) {
        const everywhere = refused.every((others) => others.some((other) => other.id === id));
        if (!everywhere) this.#rejections.push({ variant, symbol, firm, id, code, message, rule });
      }
    }
  }

  /** Every order that traded under any variant, by instrument, buyers first. */
  orders(): Compared[] {
    const lines = [...this.#lines.values()];
    lines.sort((a, b) => Number(a.symbol > b.symbol) - Number(a.symbol < b.symbol) || a.side.localeCompare(b.side));
    return lines.map(({ fills, ...order }) => {
      const dollarsPerPoint = this.#multipliers.of(order.symbol) * (order.side === "buy" ? 1n : -1n);
      return { ...order, outcomes: fills.map((own) => outcome(own, fills[0] ?? own, dollarsPerPoint)) };
    });
  }

  /** The rejections that some variant did not give. */
  rejections(): Rejection[] {
    return this.#rejections;
  }

  #fill(variant: number, trade: EventOf<"trade">, side: Side): void {
    const { symbol, price, qty } = trade;
    const { firm, id } = trade[side];
    const key = [symbol, firm, id, side].join("\n");
    const none = (): Fills[] => Array.from({ length: this.#variants }, () => ({ qty: 0, premium: 0n }));
    const line = this.#lines.get(key) ?? { symbol, firm, id, side, fills: none() };
    this.#lines.set(key, line);
    const fills = line.fills[variant];
    if (!fills) return;
    fills.qty += qty;
    fills.premium += premium(price, qty);
  }
}
