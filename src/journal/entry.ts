import * as z from "zod";
import type { InstrumentCommand } from "../protocol/commands.ts";
import { type Event, eventSchemas } from "../protocol/events.ts";
import * as field from "../protocol/fields.ts";
import { serviceLimits } from "../protocol/http.ts";
import { legMarket } from "../protocol/leg-market.ts";
import { classSettings } from "../protocol/settings.ts";

const { accepted, ...otherEvents } = {
  ...eventSchemas,
  // Format 1 stored none. Such a trade is given its id when it is read.
  trade: eventSchemas.trade.partial({ tradeId: true }) as unknown as typeof eventSchemas.trade,
};

/** The limits that can decide a command, and so belong in the journal. */
export const firmLimits = serviceLimits.pick({ ordersPerFirm: true, responsesPerFirm: true, auctionsPerFirm: true });

/** One input to an instrument, and its events. With none of the optional inputs, the input is time passing. */
export const entry = z.strictObject({
  at: field.millis,
  /** The place in the class's log of the change that this entry carries out. */
  position: field.ordinal.optional(),
  command: z.custom<InstrumentCommand>().optional(),
  /** Why the class barred the command: its sender is suspended, or a contra has not consented. */
  bar: z.strictObject({ code: z.string(), message: z.string(), isAgencys: z.literal(true).optional() }).optional(),
  settings: classSettings.optional(),
  limits: firmLimits.optional(),
  /** A strategy's legs, or `null` if they could not be read. */
  legs: z.array(legMarket).nullable().optional(),
  /** The running auctions end with no trade, because a halt came while the instrument was down. */
  abandon: z.literal(true).optional(),
  events: z.array(z.discriminatedUnion("type", [accepted, ...Object.values(otherEvents)])),
});
export type Entry = z.output<typeof entry>;
export type Input = Omit<Entry, "events">;

export function eventsOf(entries: readonly Entry[]): Event[] {
  const events: Event[] = [];
  for (const entry of entries) for (const event of entry.events) events.push(event);
  return events;
}
