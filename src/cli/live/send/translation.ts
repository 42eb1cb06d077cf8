import type { SeenEvent } from "../../../client/index.ts";
import type { Command } from "../../../protocol/commands.ts";
import { entry } from "../../../report/collections.ts";

/** A scenario counts its auctions and routes from 1, but a live instrument may have had others before. */
class Numbering {
  readonly #live = new Map<string, number[]>();

  add(symbol: string, number: number): void {
    const numbers = entry(this.#live, symbol, (): number[] => []);
    if (number > (numbers.at(-1) ?? 0)) numbers.push(number);
  }

  /** In an instrument where the scenario has begun none, the number is the service's own. */
  live(symbol: string, ordinal: number): number {
    const numbers = this.#live.get(symbol) ?? [];
    return numbers[ordinal - 1] ?? (numbers.at(-1) ?? 0) + ordinal - numbers.length;
  }
}

/** Turns a scenario's commands into those that mean the same on a service that is already in use. */
export class Translation {
  readonly #auctions = new Numbering();
  readonly #routes = new Numbering();
  readonly #prefix: string;

  constructor(idPrefix = "") {
    this.#prefix = idPrefix;
  }

  /** Takes the events of the scenario's own commands. */
  learn(events: readonly SeenEvent[]): void {
    for (const event of events) {
      if (event.type === "auctionStarted") this.#auctions.add(event.symbol, event.auction);
      else if (event.type === "routed") this.#routes.add(event.symbol, event.route);
    }
  }

  live(written: Command): Command {
    const renamed = <T extends { id: string }>(named: T): T => ({ ...named, id: this.#prefix + named.id });
    const command = "id" in written ? renamed(written) : written;
    switch (command.type) {
      case "bulkQuote":
        return { ...command, quotes: command.quotes.map(renamed) };
      case "cross":
        return { ...command, contras: command.contras.map(renamed) };
      case "response": {
        const represents = command.represents && this.#prefix + command.represents;
        return { ...command, represents, auction: this.#auctions.live(command.symbol, command.auction) };
      }
      case "routeReport":
        return { ...command, route: this.#routes.live(command.symbol, command.route) };
      default:
        return command;
    }
  }
}
