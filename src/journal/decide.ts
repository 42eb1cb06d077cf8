import type { Core } from "../engine/core.ts";
import { Instrument, type KeeperOf, type Limits } from "../engine/instrument.ts";
import { Strategy } from "../engine/strategy.ts";
import type { Event } from "../protocol/events.ts";
import { kindOf } from "../protocol/symbol.ts";
import type { Input } from "./entry.ts";

export function instrumentFor(core: Core, symbol: string, limits?: Limits, keeperOf?: KeeperOf): Instrument {
  return new (kindOf(symbol) === "strategy" ? Strategy : Instrument)(core, symbol, limits, keeperOf);
}

/** The events that an input gives. The service and `verify` both decide through here. */
export function decide(instrument: Instrument, input: Input): Event[] {
  const { at, command, bar, settings, limits, legs, abandon } = input;
  if (command) return instrument.execute(command, at, bar);
  if (settings) return instrument.configure(settings, at);
  if (limits) return [];
  if (abandon) return instrument.abandon(at);
  if (legs === undefined || !(instrument instanceof Strategy)) return instrument.advance(at);
  return legs ? instrument.updateLegs(legs, at) : instrument.legsUnavailable(at);
}
