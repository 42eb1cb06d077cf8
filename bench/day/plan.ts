// The day's commands, built before any clock starts, and what a side gives for them.
import type { CommandInput } from "../../src/protocol/commands.ts";
import type { Placement } from "../../src/protocol/settings.ts";
import type { Report } from "../../src/report/schema.ts";
import { auctionSeries, cross, response } from "./auctions.ts";
import { batches, CLASS, loadCommands, MAKERS, type Series } from "./chain.ts";
import type { Outcome } from "./outcome.ts";
import { quoteRound } from "./quotes.ts";

const AUCTIONS = 300;
/** Local workerd cannot be relied on to reach 300 objects four times within one auction period. */
const SERIES_GROUP = 20;

export const STEPS = ["load", "quote", "requote", "auctions", "massCancel", "halt", "report"] as const;
export type Step = (typeof STEPS)[number];

export interface Plan {
  placement: Placement;
  symbols: string[];
  load: CommandInput[];
  /** By maker, as are `requote` and `responses`. */
  quote: CommandInput[][];
  requote: CommandInput[][];
  /** A group starts as soon as the one before it has its responses. */
  auctions: { crosses: CommandInput[]; responses: CommandInput[][] }[];
  /** The first maker's. */
  massCancel: CommandInput;
  halt: CommandInput;
}

export interface Played {
  ms: Record<Step, number>;
  outcome: Outcome;
  quality: Report["quality"];
}

export function planOf(chain: readonly Series[], placement: Placement): Plan {
  const auctioned = [...auctionSeries(chain, AUCTIONS).entries()];
  return {
    placement,
    symbols: chain.map(({ symbol }) => symbol),
    load: loadCommands(chain, placement),
    quote: quoteRound(chain, 0),
    requote: quoteRound(chain, 1),
    auctions: batches(auctioned, placement === "series" ? SERIES_GROUP : AUCTIONS).map((group) => ({
      crosses: group.map(([n, series]) => cross(series, n)),
      responses: MAKERS.map((_, maker) => group.map(([n, series]) => response(series, n, maker))),
    })),
    massCancel: { type: "massCancel", firm: MAKERS[0], class: CLASS },
    halt: { type: "phase", class: CLASS, phase: "halted" },
  };
}
