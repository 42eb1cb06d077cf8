import { Engine as Venue } from "./engine/engine.ts";
import type { CommandInput } from "./protocol/commands.ts";
import type { Event } from "./protocol/events.ts";
import type { Book, InstrumentStatus, OpenOrder, OpenRoute } from "./protocol/views.ts";
import { coreModule } from "./wasm/file.ts";

export { explain } from "./explain/explainer.ts";
export type { Explanation } from "./explain/explanation.ts";
export type { CommandInput as Command } from "./protocol/commands.ts";
export { InputError } from "./protocol/errors.ts";
export type { Event, EventOf } from "./protocol/events.ts";
export type { Book, InstrumentStatus, OpenOrder, OpenRoute } from "./protocol/views.ts";

/** A whole venue in process. Its clock, in milliseconds from 0, moves only when the caller moves it. */
export interface Engine {
  readonly now: number;
  /**
   * Moves the clock to the command's `at`, if it has one, and gives every event that follows, unredacted.
   * A command that breaks a rule gives a `rejected` event. A malformed one throws an `InputError`.
   */
  send(command: CommandInput): Event[];
  /** Moves the clock on, and ends the auctions that fall due. */
  advance(to: number): Event[];
  /** Runs the clock until every auction has ended. */
  finish(): Event[];
  /** Displayed size, best price first. */
  book(symbol: string): Book;
  status(symbol: string): InstrumentStatus;
  orders(symbol: string, firm?: string): OpenOrder[];
  routes(symbol: string): OpenRoute[];
  /** The whole venue as plain JSON, for `restoreEngine`. It holds everything hidden. */
  snapshot(): Snapshot;
}

/** Store it as JSON. Its other fields are the engine's own, and every later version reads them. */
export interface Snapshot {
  readonly format: number;
  readonly now: number;
}

/**
 * Makes an empty venue.
 *
 * @example
 * const engine = createEngine();
 * engine.send({ type: "class", name: "XYZ" });
 * engine.send({ type: "list", symbols: ["XYZ270115C00050000"] });
 */
export function createEngine(): Engine {
  return new Venue(coreModule());
}

/**
 * Makes a venue that goes on exactly as the one that gave the snapshot would: with its clock, time priority, running
 * auctions and used ids. Throws an `InputError` if it is not a snapshot.
 *
 * @example
 * const copy = restoreEngine(JSON.parse(JSON.stringify(engine.snapshot())));
 */
export function restoreEngine(snapshot: Snapshot): Engine {
  return Venue.restore(coreModule(), snapshot);
}
