import { counted } from "../../explain/words.ts";
import type { Event, EventOf } from "../../protocol/events.ts";
import type { Side } from "../../protocol/fields.ts";
import { opposite } from "../../protocol/strategy.ts";
import { entry } from "../collections.ts";
import type { Flag, Thresholds } from "../schema.ts";
import type { Tape } from "../tape.ts";
import { type Check, Dossier, evidenceAt } from "./check.ts";

type Accepted = EventOf<"accepted">;

function isCustomer({ capacity }: Accepted): boolean {
  return capacity === "customer" || capacity === "professional";
}

function isPrincipal({ kind, capacity }: Accepted): boolean {
  return kind === "quote" || capacity === "firm" || capacity === "marketMaker";
}

/** Rule 22.12: a firm trades for itself with an order that it represents, and others had no time to. */
export class PrincipalTrades implements Check {
  readonly #limits: Thresholds;
  readonly #firms = new Map<string, Dossier>();

  constructor(limits: Thresholds) {
    this.#limits = limits;
  }

  take(trade: Event, tape: Tape): void {
    if (trade.type !== "trade" || trade.buy.firm !== trade.sell.firm) return;
    // A sweep takes the book before its auction begins.
    const isSweep = trade.step === "sweep";
    if (!isSweep && (trade.auction !== undefined || trade.step === "customerCross")) return;
    const side = opposite(trade.aggressor);
    const resting = tape.order(side, trade[side]);
    const incoming = isSweep ? tape.cross?.agency : tape.order(trade.aggressor, trade[trade.aggressor])?.accepted;
    if (!resting || !incoming) return;
    const principal = [resting.accepted, incoming].find(isPrincipal);
    const customer = [resting.accepted, incoming].find(isCustomer);
    if (!principal || !customer) return;
    // An all-or-none order is never displayed, however long it rests.
    const exposedMs = resting.accepted.aon ? 0 : trade.at - (resting.since ?? trade.at);
    if (exposedMs >= this.#limits.exposureMs) return;
    const ownSide: Side = principal === incoming ? trade.aggressor : side;
    const deal = ownSide === "buy" ? `bought ${trade.qty} from` : `sold ${trade.qty} to`;
    const account = customer.account === undefined ? "" : ` (account ${customer.account})`;
    const shown = resting.accepted.aon
      ? "was all-or-none, and never displayed"
      : `had been displayed for ${exposedMs} ms`;
    const text = `As principal, ${principal.id} ${deal} the customer order ${customer.id}${account} at ${trade.price}; ${resting.accepted.id} ${shown}.`;
    entry(this.#firms, trade.buy.firm, () => new Dossier()).add(evidenceAt(trade, text));
  }

  flags(): Flag[] {
    const { principalTrades, exposureMs } = this.#limits;
    return [...this.#firms]
      .filter(([, { count }]) => count >= principalTrades)
      .map(([firm, dossier]) => ({
        kind: "principalTrade",
        firm,
        rule: "Rule 22.12",
        summary: `${firm} was principal to its own customers' orders in ${counted(dossier.count, "trade")} outside an auction.`,
        threshold: `${principalTrades} or more trades in which the resting side had been displayed for under ${exposureMs} ms.`,
        ...dossier.contents(),
      }));
  }
}
