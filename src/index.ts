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
