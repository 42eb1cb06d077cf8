import type { Step } from "../protocol/events.ts";
import type { Side } from "../protocol/fields.ts";
import type { Decimal } from "../protocol/price.ts";

/** One trade, by the party opposite the Agency Order. The party is absent where the reader may not see it. */
export interface ExplainedFill {
  firm?: string;
  id?: string;
  qty: number;
}

export interface ExplainedStep {
  step?: Step;
  /** The paragraph, such as `5.37(e)(1)(B)`. */
  rule?: string;
  qty: number;
  /** The arithmetic, such as "40% of the 80 left after customers is 32". */
  text: string;
  fills: ExplainedFill[];
}

export interface ExplainedPrice {
  price: Decimal;
  steps: ExplainedStep[];
}

/** What the engine did in one auction. Every string is plain text, and may hold users' names and ids. */
export interface Explanation {
  symbol: string;
  auction: number;
  /** The Agency Order's side. */
  side: Side;
  qty: number;
  filled: number;
  title: string;
  /** Sentences on how the auction began, and on the responses that stood at its end. */
  terms: string[];
  ending: string;
  /** In the order in which they traded. */
  prices: ExplainedPrice[];
  /** Dollars, against the far side of the Initial NBBO or SBBO. Absent if that side had no price. */
  saved?: Decimal;
  outcome: string;
}
