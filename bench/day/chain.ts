// The class that a day is traded in.
import { createReadStream } from "node:fs";
import type { CommandInput } from "../../src/protocol/commands.ts";
import { CENT, type Price, toPrice } from "../../src/protocol/price.ts";
import type { Placement } from "../../src/protocol/settings.ts";
import { termsOf } from "../../src/protocol/symbol.ts";
import { readChain } from "../../src/scenario/chain.ts";
import type { Effort } from "../measure.ts";
import { generatedChain } from "./generated-chain.ts";

export const CLASS = "XYZ";
export const MAKERS = ["ALPHA", "BETA", "GAMMA"] as const;
export const BROKER = "BROKER";
export const PERIOD_MS = 1000;
const SYMBOLS_PER_LIST = 500;

export interface DayOptions extends Effort {
  /** A chain file, in place of the generated chain. */
  chain?: string;
  placement: Placement;
}

export interface Series {
  symbol: string;
  /** The same for all series of one root and expiry. */
  expiry: string;
  away: CommandInput | undefined;
  /** The best that a maker bids and offers: neither locks the other, or the away quote. The bid may be zero. */
  bid: Price;
  ask: Price;
}

export function batches<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size));
}

function seriesOf(symbol: string, away: Extract<CommandInput, { type: "away" }> | undefined): Series {
  const inCents = (text: string | number = 0): Price => toPrice(String(text)) - (toPrice(String(text)) % CENT);
  const awayBid = inCents(away?.bid);
  const awayAsk = inCents(away?.ask) || awayBid + 10 * CENT;
  const { root, expiry } = termsOf(symbol);
  const [bid, ask] = [Math.min(awayBid, awayAsk - CENT), Math.max(awayAsk, awayBid + CENT)];
  return { symbol, expiry: `${root} ${expiry}`, away, bid, ask };
}

export async function chainOf(file: string | undefined): Promise<Series[]> {
  const commands = file
    ? ((await readChain(createReadStream(file), { class: CLASS })) as CommandInput[])
    : generatedChain();
  const away = new Map(commands.flatMap((command) => (command.type === "away" ? [[command.symbol, command]] : [])));
  const symbols = commands.flatMap((command) => (command.type === "list" ? command.symbols : []));
  return symbols.map((symbol) => seriesOf(symbol, away.get(symbol)));
}

/** The series of each expiry, the largest first. */
export function expiriesOf(chain: readonly Series[]): Series[][] {
  const expiries = new Map<string, Series[]>(chain.map(({ expiry }) => [expiry, []]));
  for (const series of chain) expiries.get(series.expiry)?.push(series);
  return [...expiries.values()].sort((a, b) => b.length - a.length);
}

/** Every `n`th series, which keeps the chain's shape. */
export function thinned(chain: readonly Series[], n: number): Series[] {
  return chain.filter((_, i) => i % n === 0);
}

/** The operator's `class`, `list` and `away` commands. */
export function loadCommands(chain: readonly Series[], placement: Placement): CommandInput[] {
  const symbols = chain.map(({ symbol }) => symbol);
  const roots = [...new Set(symbols.map((symbol) => termsOf(symbol).root))];
  const appointments = MAKERS.map((firm) => ({ firm, role: "mm" as const }));
  return [
    { type: "class", name: CLASS, roots, placement, appointments, aim: { periodMs: PERIOD_MS } },
    ...batches(symbols, SYMBOLS_PER_LIST).map((symbols): CommandInput => ({ type: "list", symbols })),
    ...chain.flatMap(({ away }) => away ?? []),
  ];
}
