// Which class an instrument belongs to, and what is said of one that belongs to none.
import type { InstrumentCommand } from "../protocol/commands.ts";
import { InputError } from "../protocol/errors.ts";
import type { Event } from "../protocol/events.ts";
import type { ClassSettings } from "../protocol/settings.ts";
import { legsOf } from "../protocol/strategy.ts";
import { centuryHint, termsOf } from "../protocol/symbol.ts";
import { sharesFault } from "./complex/stock-leg.ts";
import type { Fault } from "./refusals.ts";
import { rejectionsOf } from "./rejections.ts";

export type { Fault };

type ClassOf = (name: string) => string | undefined;

/** Throws an `InputError` if another class has one of these roots. */
export function checkRoots({ name, roots }: ClassSettings, classOfRoot: ClassOf): void {
  for (const root of roots) {
    const holder = classOfRoot(root) ?? name;
    if (holder !== name) throw new InputError("roots", `${root} already belongs to the class ${holder}`);
  }
}

/** The class of each series. Throws an `InputError` if one has none. */
export function classFor(symbols: readonly string[], classOfRoot: ClassOf): Map<string, string> {
  return new Map(
    symbols.map((symbol, i) => {
      const { root } = termsOf(symbol);
      const name = classOfRoot(root);
      if (name === undefined)
        throw new InputError(
          `symbols[${i}]`,
          `no class has the root ${root}; send its class first${centuryHint(symbol)}`,
        );
      return [symbol, name];
    }),
  );
}

export function notListed(symbol: string): Fault {
  return { code: "notListed", message: `${symbol} is not listed${centuryHint(symbol)}` };
}

function commonFactor(a: number, b: number): number {
  return b === 0 ? a : commonFactor(b, a % b);
}

/** Why the strategy cannot exist. `classOf` gives the class of a listed series, or of a stock. */
export function strategyFault(symbol: string, classOf: ClassOf): Fault | undefined {
  const legs = legsOf(symbol);
  const missing = legs.find((leg) => classOf(leg.symbol) === undefined);
  if (missing) return notListed(missing.symbol);
  const classes = new Set(legs.map((leg) => classOf(leg.symbol)));
  if (classes.size > 1)
    return { code: "mixedClasses", message: `the legs are in ${[...classes].join(" and ")}, not in one class` };
  const factor = legs.map((leg) => leg.ratio).reduce(commonFactor);
  if (factor === 1) return undefined;
  // A ratio in shares alone is refused order by order, since a stored strategy may have one and must still open.
  return (
    sharesFault(legs) ?? {
      code: "unreducedRatios",
      message: `the ratios have the common factor ${factor}: divide it out of them and of the price`,
    }
  );
}

/** Rejections that no instrument took up, and that are in no history. */
export function refuse(command: InstrumentCommand, at: number, fault: Fault): Event[] {
  return rejectionsOf(command, at, fault, () => 0);
}
