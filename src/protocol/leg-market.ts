import * as z from "zod";
import { customerFlags, decimal, market, size } from "./event-fields.ts";
import * as field from "./fields.ts";

/** A leg's market as a strategy read it: our own BBO, or for a stock its away quote. */
export const legMarket = z.strictObject({
  symbol: z.string(),
  /** The leg's last event at the time of reading. */
  seq: size,
  phase: field.phase,
  ...market,
  ...customerFlags,
  /** How many market makers quote the leg, for 6.74A(a)(4). */
  quoters: size,
  /** A series' away quote. It guides the leg prices, and is no part of the SBBO. */
  awayBid: decimal.optional(),
  awayAsk: decimal.optional(),
});
export type LegMarket = z.output<typeof legMarket>;
