// Takes a whole in-process venue to plain JSON, and back.
import { InputError } from "../protocol/errors.ts";
import type { ClassSettings } from "../protocol/settings.ts";
import { kindOf } from "../protocol/symbol.ts";
import type { Catalogue } from "./catalogue.ts";
import type { Core } from "./core.ts";
import { Instrument } from "./instrument.ts";
import type { InstrumentSet } from "./instrument-set.ts";
import { Standing } from "./standing.ts";
import { Strategy } from "./strategy.ts";
import { instrumentSnapshot, SNAPSHOT_FORMAT, storedInstrument, type VenueSnapshot } from "./venue-snapshot.ts";

export interface Venue {
  core: Core;
  catalogue: Catalogue;
  instruments: InstrumentSet;
}

export function saveVenue({ core, catalogue, instruments }: Venue, now: number): VenueSnapshot {
  const settings = new Map<ClassSettings, number>();
  const placeOf = (each: ClassSettings): number => {
    if (!settings.has(each)) settings.set(each, settings.size);
    return settings.get(each) as number;
  };
  const all = instruments.all;
  const places = new Map(all.map(({ handle }, place) => [handle, place]));
  const snapshot: Omit<VenueSnapshot, "settings"> = {
    format: SNAPSHOT_FORMAT,
    now,
    classes: catalogue.all.map((each) => ({
      settings: placeOf(each.settings),
      phase: each.phase,
      ...each.standing.save(),
    })),
    suspended: [...catalogue.suspended],
    instruments: all.map((each) => storedInstrument(each.symbol, each.snapshot({ withoutIds: true }), placeOf)),
    timetable: instruments.timetable.map(([at, { symbol }]) => [at, symbol]),
    finished: core.firms.map((firm) => [
      firm.name,
      firm.finished.map(([handle, id]) => [places.get(handle) as number, id]),
    ]),
  };
  // The engine shares objects with it, and a caller must get back from JSON exactly what it was given.
  return JSON.parse(JSON.stringify({ ...snapshot, settings: [...settings.keys()] }));
}

function fill({ core, catalogue, instruments }: Venue, snapshot: VenueSnapshot): void {
  for (const firm of snapshot.suspended) catalogue.suspended.add(firm);
  for (const { settings, phase, ...standing } of snapshot.classes)
    Object.assign(catalogue.put(snapshot.settings[settings] as ClassSettings), {
      phase,
      standing: new Standing(standing),
    });
  const all = snapshot.instruments.map((stored) => {
    const instrument = new (kindOf(stored.symbol) === "strategy" ? Strategy : Instrument)(core, stored.symbol);
    instrument.restore(instrumentSnapshot(stored, snapshot.settings));
    const { simple, strategies } = catalogue.get(instrument.settings?.name ?? "");
    if (instrument instanceof Strategy) strategies.push(instrument);
    else simple.push(instrument);
    instruments.add(instrument);
    return instrument;
  });
  instruments.timetable = snapshot.timetable.map(([at, symbol]) => {
    const instrument = instruments.get(symbol);
    if (!instrument) throw new Error(`${symbol} is due, but is not among the instruments`);
    return [at, instrument];
  });
  for (const [firm, ids] of snapshot.finished) {
    for (const [place, id] of ids) (all[place] as Instrument).remember(firm, id);
  }
}

/** `venue` must be new. If this throws, which is with an `InputError`, drop it. */
export function restoreVenue(venue: Venue, snapshot: VenueSnapshot): void {
  try {
    fill(venue, snapshot);
  } catch (error) {
    throw new InputError("", `the snapshot has been changed, and no longer holds together (${String(error)})`);
  }
}
