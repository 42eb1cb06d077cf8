// The stored form of a whole in-process venue.
import * as z from "zod";
import { InputError, quoted } from "../protocol/errors.ts";
import { eventSchemas } from "../protocol/events.ts";
import * as field from "../protocol/fields.ts";
import { classStanding } from "../protocol/http.ts";
import { type ClassSettings, classSettings } from "../protocol/settings.ts";
import { validator } from "../protocol/validate.ts";
import type { Snapshot } from "./snapshot.ts";

/** Users store these, so raise it, and go on reading the older form, when the shape changes. */
export const SNAPSHOT_FORMAT = 1;

const count = z.int().min(0);

const facts = Object.values({
  ...eventSchemas,
  configured: eventSchemas.configured.extend({ settings: count }),
}).map((event: z.ZodObject) => event.omit({ symbol: true, at: true, seq: true }));

const venueSnapshot = z.strictObject({
  format: z.literal(SNAPSHOT_FORMAT),
  now: field.millis,
  /** Thousands of series share their settings, so classes and facts give a place in this list. */
  settings: z.array(classSettings),
  classes: z.array(classStanding.extend({ settings: count, phase: field.phase })),
  /** The firms that are also suspended in any class that is made later. */
  suspended: z.array(field.name),
  /** In the order in which they were made. */
  instruments: z.array(
    z.looseObject({
      symbol: z.string(),
      seq: count,
      facts: z.array(z.discriminatedUnion("type", facts as [z.ZodObject, ...z.ZodObject[]])),
    }),
  ),
  /** When each instrument is next due, in the order in which ties are broken. */
  timetable: z.array(z.tuple([field.millis, z.string()])),
  /** Each firm's finished ids that are still remembered, oldest first, each after its instrument's place above. */
  finished: z.array(z.tuple([field.name, z.array(z.tuple([count, field.name]))])),
});

export type VenueSnapshot = z.output<typeof venueSnapshot>;
export type StoredInstrument = VenueSnapshot["instruments"][number];

const check = validator(venueSnapshot);

/** Gives a checked copy. Throws an `InputError`. */
export function readSnapshot(input: unknown): VenueSnapshot {
  const { format } = (input ?? {}) as { format?: unknown };
  if (typeof format === "number" && format > SNAPSHOT_FORMAT)
    throw new InputError("format", `${format} is newer than ${SNAPSHOT_FORMAT}, which this version reads; upgrade`);
  if (format === undefined) throw new InputError("", `${quoted(input)} is not the object that snapshot() gives`);
  return check(structuredClone(input));
}

/** `placeOf` gives the place of some settings in the venue's list. */
export function storedInstrument(
  symbol: string,
  snapshot: Snapshot,
  placeOf: (settings: ClassSettings) => number,
): StoredInstrument {
  const stored = snapshot.facts.map((fact) =>
    fact.type === "configured" ? { ...fact, settings: placeOf(fact.settings) } : fact,
  );
  return { symbol, ...snapshot, facts: stored };
}

export function instrumentSnapshot({ facts: stored, ...rest }: StoredInstrument, list: ClassSettings[]): Snapshot {
  const whole = stored.map((fact) =>
    fact.type === "configured" ? { ...fact, settings: list[fact.settings as number] } : fact,
  );
  return { ...rest, facts: whole } as unknown as Snapshot;
}
