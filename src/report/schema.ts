import * as z from "zod";
import * as field from "../protocol/fields.ts";

const count = z.int().min(0);
const positive = z.int().min(1);
/** To one decimal place. Absent where there is nothing to take a share of. */
const percent = z.number().min(0).max(100).optional();
const dollars = z.string().regex(/^-?\d+\.\d{2,4}$/);

/** Accounts that the operator holds to be affiliated. A member without `account` is the firm itself. */
export const affiliations = z.strictObject({
  groups: z
    .array(
      z.strictObject({
        name: field.name,
        members: z
          .array(z.strictObject({ firm: field.name, account: field.name.optional() }))
          .min(2)
          .max(1000),
      }),
    )
    .max(1000),
});
export type Affiliations = z.output<typeof affiliations>;

export const thresholds = z.strictObject({
  splitQty: positive.describe("the largest Agency Order that counts as a piece"),
  splitOrders: z.int().min(2).describe("how many pieces make a run"),
  splitGapMs: count.describe("the longest time between the starts of two pieces"),
  earlyEndings: positive.describe("how many of a firm's orders must have ended auctions"),
  earlyPercent: count.max(100).describe("the least share of its orders during auctions that those must be"),
  affiliatedCrosses: positive.describe("how many crosses of a firm within one affiliated group"),
  principalTrades: positive.describe("how many trades of a firm with its own customers"),
  exposureMs: count.describe("how long on the book counts as exposed"),
});
export type Thresholds = z.output<typeof thresholds>;

/** `from` is the first millisecond that counts, and `to` the first that does not. */
export const reportQuery = thresholds.partial().extend({
  class: field.root.optional(),
  from: field.millis.optional(),
  to: field.millis.optional(),
});
export type ReportQuery = z.output<typeof reportQuery>;

const quality = z.strictObject({
  auctions: count,
  /** Contracts that Agency Orders got in them. */
  filled: count,
  /** Of `filled`, those whose Initial NBBO or SBBO had a price on the other side. */
  measured: count,
  /** Of `measured`, those at a better price than that. */
  improved: count,
  improvedPercent: percent,
  /** What the customers saved on `measured`, in dollars. */
  saved: dollars,
  /** The mean improvement in the quoted price. */
  meanImprovement: dollars.optional(),
  /** What the customers saved against the stop price, which is what competition added. */
  savedOnStop: dollars,
  withResponse: count,
  withResponsePercent: percent,
  /** Of `filled`, those that went to the initiator's contras. */
  initiatorFilled: count,
  initiatorPercent: percent,
  /** Auctions ended by anything but their timer. */
  endedEarly: count,
  endedEarlyPercent: percent,
  /** Of `endedEarly`, those ended by an order or a quote. */
  endedByOrder: count,
});
export type Quality = z.output<typeof quality>;

const qualityRows = z.array(quality.extend({ name: z.string() }));

/** One thing that happened, and the operator's `seq` of the event where it shows. */
const evidence = z.strictObject({
  symbol: z.string(),
  seq: count,
  at: field.millis,
  auction: field.ordinal.optional(),
  text: z.string(),
});
export type Evidence = z.output<typeof evidence>;

/** A prompt for review, not a verdict. */
const flag = z.strictObject({
  kind: z.enum(["splitOrder", "earlyEnding", "affiliatedCross", "principalTrade"]),
  firm: field.name,
  /** On `affiliatedCross`. */
  group: field.name.optional(),
  rule: z.string(),
  summary: z.string(),
  threshold: z.string(),
  /** How many pieces of evidence there are. `evidence` holds the earliest 100. */
  count,
  evidence: z.array(evidence),
});
export type Flag = z.output<typeof flag>;

export const report = z.strictObject({
  /**
   * How many events fell in the report's class and period, and the times of the first and the last.
   * The service counts those of the instruments that had an auction or a trade in the period.
   */
  events: count,
  firstAt: field.millis.optional(),
  lastAt: field.millis.optional(),
  quality: z.strictObject({ total: quality, byClass: qualityRows, byFirm: qualityRows, bySize: qualityRows }),
  conduct: z.strictObject({ thresholds, flags: z.array(flag) }),
});
export type Report = z.output<typeof report>;
