import type { Command } from "../protocol/commands.ts";
import type { Event } from "../protocol/events.ts";

function startedIn(events: Event[]): { symbol: string; auction: number } | undefined {
  return events.find((event) => event.type === "auctionStarted");
}

/**
 * A scenario's responses name auctions by the numbers that they get as it is written. Under other rules a cross may be
 * rejected, or a rejected one accepted, and the later numbers shift. This keeps each response with its cross.
 */
export class AuctionNumbers {
  /** Only where the numbers differ; `null` if the cross started no auction here. */
  readonly #own = new Map<string, number | null>();

  /** Takes what one command gave in the scenario as written, and under these rules. */
  learn(written: Event[], own: Event[]): void {
    const started = startedIn(written);
    const number = startedIn(own)?.auction ?? null;
    if (started && started.auction !== number) this.#own.set(`${started.symbol} ${started.auction}`, number);
  }

  /** Gives `undefined` for a response that has no auction to answer. */
  translate(command: Command): Command | undefined {
    if (command.type !== "response") return command;
    const auction = this.#own.get(`${command.symbol} ${command.auction}`);
    return auction === null ? undefined : { ...command, auction: auction ?? command.auction };
  }
}
