import { legsOf } from "../protocol/strategy.ts";
import { kindOf } from "../protocol/symbol.ts";

/**
 * Splits the commands of an array, given by their symbols and hosts, into rounds that are sent one after another.
 * A strategy that the array names and its legs keep their order among themselves, since each can decide the other's
 * fills; within one host that takes no new round. Everything else goes in the first round. Gives each round as places in the array.
 */
export function roundsOf(symbols: readonly string[], hosts = symbols): number[][] {
  /** For a strategy or a leg, the strategies whose order it is part of. */
  const ties = new Map<string, string[]>();
  for (const strategy of new Set(symbols.filter((symbol) => kindOf(symbol) === "strategy"))) {
    for (const symbol of [strategy, ...legsOf(strategy).map((leg) => leg.symbol)]) {
      if (!ties.get(symbol)?.push(strategy)) ties.set(symbol, [strategy]);
    }
  }
  if (ties.size === 0) return [[...symbols.keys()]];
  const rounds: number[][] = [];
  const latest = new Map<string, { host: string; round: number }>();
  for (const [place, symbol] of symbols.entries()) {
    const host = hosts[place] as string;
    const strategies = ties.get(symbol) ?? [];
    let round = 0;
    for (const strategy of strategies) {
      const before = latest.get(strategy);
      if (before) round = Math.max(round, before.round + Number(before.host !== host));
    }
    for (const strategy of strategies) latest.set(strategy, { host, round });
    if (!rounds[round]?.push(place)) rounds[round] = [place];
  }
  return rounds;
}
