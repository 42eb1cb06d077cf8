import type { EventOf } from "../protocol/events.ts";
import { type Decimal, formatAmount } from "../protocol/price.ts";
import { opposite } from "../protocol/strategy.ts";
import { kindOf } from "../protocol/symbol.ts";
import type { SeenEvent } from "../protocol/visibility.ts";
import { arithmetic } from "./arithmetic.ts";
import type { ExplainedPrice, ExplainedStep, Explanation } from "./explanation.ts";
import { averagePrice, dollars, premium } from "./money.ts";
import { Responses } from "./responses.ts";
import { endCause, nameOf, STEP_NAMES } from "./words.ts";

type Terms = EventOf<"auctionTerms">;
type Trade = Extract<SeenEvent, { type: "trade" }>;

/** One auction's events, gathered until it ends. */
export class AuctionStory {
  readonly responses = new Responses();
  readonly #start: Terms | EventOf<"auctionStarted">;
  /** Only the operator and the initiator have these. */
  readonly #terms: Terms | undefined;
  readonly #prices: ExplainedPrice[] = [];
  /** Contracts of the last `allocation` whose trades are still to come. */
  #awaited = 0;
  #returned = 0;
  #filled = 0;
  #premium = 0n;

  constructor(start: Terms | EventOf<"auctionStarted">) {
    this.#start = start;
    this.#terms = start.type === "auctionTerms" ? start : undefined;
  }

  /** Routed contracts that came back unfilled rejoin the auction. */
  grow(qty: number): void {
    this.#returned += qty;
  }

  allocate(allocation: EventOf<"allocation">): void {
    const { step, rule, qty, price } = allocation;
    const steps = this.#stepsAt(price);
    const afterCustomers = steps.some((each) => each.step === "customer");
    steps.push({ step, rule, qty, text: arithmetic(allocation, afterCustomers), fills: [] });
    this.#awaited = qty;
  }

  trade(trade: Trade): void {
    const { step, rule, qty, price } = trade;
    const steps = this.#stepsAt(price);
    // A firm is shown trades but no allocations.
    if (this.#awaited <= 0) steps.push({ step, rule, qty, text: step ? STEP_NAMES[step] : "another firm", fills: [] });
    this.#awaited -= qty;
    const party = trade[opposite(this.#start.side)];
    steps.at(-1)?.fills.push({ ...party, qty });
    if (step === "lockedCustomer" || step === "leftover") return;
    if (party) this.responses.traded(party, price);
    // The Agency Order's trades come first, so its size tells them apart for a reader who sees no steps.
    const own = Math.min(qty, this.#start.qty + this.#returned - this.#filled);
    this.#filled += own;
    this.#premium += premium(price, own);
  }

  end(ended: EventOf<"auctionEnded">, multiplier: bigint): Explanation {
    const { symbol, auction, side, at } = this.#start;
    const qty = this.#start.qty + this.#returned;
    const who = this.#terms ? `${nameOf(this.#terms)} ${side}s` : `an order to ${side}`;
    return {
      symbol,
      auction,
      side,
      qty,
      filled: this.#filled,
      title: `Auction ${auction} in ${symbol}: ${who} ${qty}`,
      terms: this.#sentences(),
      ending: `It ended after ${ended.at - at} ms, ${endCause(ended)}${ended.rule ? `, under ${ended.rule}` : ""}.`,
      prices: this.#prices,
      ...this.#outcome(qty, multiplier),
    };
  }

  #stepsAt(price: Decimal): ExplainedStep[] {
    const last = this.#prices.at(-1);
    if (last?.price === price) return last.steps;
    const steps: ExplainedStep[] = [];
    this.#prices.push({ price, steps });
    return steps;
  }

  #marketName(): string {
    return kindOf(this.#start.symbol) === "strategy" ? "SBBO" : "NBBO";
  }

  #sentences(): string[] {
    const listed = this.responses.sentences(this.#start.qty + this.#returned, this.#terms?.rulebook);
    if (!this.#terms) return listed;
    const { stop, autoMatch, autoMatchLimit, lastPriority, initial, rulebook, priorityOrders = [] } = this.#terms;
    const matching = autoMatchLimit ? `auto-match as far as ${autoMatchLimit}` : "auto-match at any price";
    const election = autoMatch ? matching : `a single price${lastPriority ? " and last priority" : ""}`;
    const priority = priorityOrders.map(({ firm, qty }) => `${firm} ${qty}`);
    return [
      `The initiator stopped it at ${stop}, with ${election}, under the ${rulebook} rulebook.`,
      `The ${this.#marketName()} had ${initial.bid ? `a bid of ${initial.bid}` : "no bid"} and ${initial.ask ? `an offer of ${initial.ask}` : "no offer"}.`,
      ...(priority.length > 0 ? [`Priority Orders: ${priority.join(", ")}.`] : []),
      ...(this.#returned > 0 ? [`${this.#returned} came back from other markets and rejoined the auction.`] : []),
      ...listed,
    ];
  }

  #outcome(qty: number, multiplier: bigint): Pick<Explanation, "saved" | "outcome"> {
    const filled = this.#filled;
    if (filled === 0) return { outcome: "Nothing traded." };
    const buys = this.#start.side === "buy";
    const size = filled === qty ? `all ${qty}` : `${filled} of ${qty}`;
    const traded = `The order ${buys ? "bought" : "sold"} ${size} at an average of ${averagePrice(this.#premium, filled)}`;
    const far = this.#terms?.initial[buys ? "ask" : "bid"];
    if (far === undefined) return { outcome: `${traded}.` };
    const gain = (premium(far, filled) - this.#premium) * (buys ? multiplier : -multiplier);
    const saved = formatAmount(gain);
    const against = `against the ${this.#marketName()} ${buys ? "offer" : "bid"} of ${far}`;
    return { saved, outcome: `${traded}, and ${gain < 0n ? "lost" : "saved"} ${dollars(saved)} ${against}.` };
  }
}
