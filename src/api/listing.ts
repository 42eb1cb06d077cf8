import { type Fault, notListed, strategyFault } from "../engine/listing.ts";
import type { Env } from "../objects/env.ts";
import { Refusal } from "../objects/refusal.ts";
import { registryOf, retried } from "../objects/stubs.ts";
import { InputError, quoted } from "../protocol/errors.ts";
import { legsOf, readSymbol } from "../protocol/strategy.ts";
import { kindOf, readRoot } from "../protocol/symbol.ts";
import type { Call } from "./route.ts";

const MAX_KNOWN = 100_000;

/** The class of each series and stock that this isolate has met. A listing is never undone, so it cannot go stale. */
const known = new Map<string, string>();

function partsOf(symbol: string): string[] {
  return kindOf(symbol) === "strategy" ? legsOf(symbol).map((leg) => leg.symbol) : [symbol];
}

/** Whether this is a series or a stock that needs no more checking. */
export function isKnown(symbol: string): boolean {
  return known.has(symbol);
}

/** Why any of these cannot be traded. It is asked before an instrument's object is, so a wrong symbol stores nothing. */
export async function faultsOf(env: Env, symbols: Iterable<string>): Promise<Map<string, Fault>> {
  const doubtful = [...symbols].filter((symbol) => !known.has(symbol));
  const faults = new Map<string, Fault>();
  if (doubtful.length === 0) return faults;
  const classes = new Map(doubtful.flatMap(partsOf).map((part) => [part, known.get(part)]));
  const asked = [...classes.keys()].filter((part) => classes.get(part) === undefined);
  const answers = asked.length > 0 ? await retried(() => registryOf(env).classesOf(asked)) : [];
  if (known.size > MAX_KNOWN) known.clear();
  for (const [i, part] of asked.entries()) {
    const name = answers[i];
    if (!name) continue;
    classes.set(part, name);
    known.set(part, name);
  }
  for (const symbol of doubtful) {
    const missing = classes.get(symbol) === undefined ? notListed(symbol) : undefined;
    const fault = kindOf(symbol) === "strategy" ? strategyFault(symbol, (leg) => classes.get(leg)) : missing;
    if (fault) faults.set(symbol, fault);
  }
  return faults;
}

/** The canonical symbol of the instrument in the path. */
export async function listedSymbol({ env, params }: Call): Promise<string> {
  const { symbol } = readSymbol(params.symbol ?? "");
  const fault = (await faultsOf(env, [symbol])).get(symbol);
  if (fault) throw new Refusal(404, "notListed", fault.message);
  return symbol;
}

export function className({ params }: Call): string {
  const name = readRoot(params.name ?? "");
  if (name === undefined)
    throw new InputError("name", `${quoted(params.name)} is not a name of 1 to 6 letters and digits`);
  return name;
}
