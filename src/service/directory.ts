// Which host holds each instrument. A listing is never undone and an instrument never moves, so nothing here goes stale.
import { type Fault, notListed, strategyFault } from "../engine/listing.ts";
import type { Place } from "../journal/placement.ts";
import { legsOf } from "../protocol/strategy.ts";
import { kindOf } from "../protocol/symbol.ts";
import { holderOf } from "./admit.ts";
import { retried } from "./calls.ts";
import type { Env } from "./env.ts";
import type { Creator } from "./objects/registry.ts";
import type { Sender } from "./sender.ts";
import { registryOf } from "./stubs.ts";

/** A strategy on listed legs that has had no command or stream, and so has no host. */
export interface Uncreated {
  legs: Place[];
}

export type Found = Place | Fault | Uncreated;

const MAX_KNOWN = 100_000;

const known = new Map<string, Place>();

export function knownPlace(symbol: string): Place | undefined {
  return known.get(symbol);
}

/** The hosts of a class that this isolate has met. */
export function knownHosts(className: string): Set<string> {
  const hosts = new Set<string>();
  for (const place of known.values()) if (place.class === className) hosts.add(place.host);
  return hosts;
}

function remember(found: Map<string, Found>, symbol: string, place: Place): void {
  if (known.size >= MAX_KNOWN) known.clear();
  known.set(symbol, place);
  found.set(symbol, place);
}

async function findSimple(env: Env, symbols: string[], found: Map<string, Found>): Promise<void> {
  const asked: string[] = [];
  for (const symbol of new Set(symbols)) {
    const place = known.get(symbol);
    if (place) found.set(symbol, place);
    else asked.push(symbol);
  }
  const places = asked.length > 0 ? await retried(() => registryOf(env).places(asked)) : [];
  for (const [i, symbol] of asked.entries()) {
    const place = places[i];
    if (place) remember(found, symbol, place);
    else found.set(symbol, notListed(symbol));
  }
}

/** Asked before an instrument's host is, so that a wrong symbol stores nothing. A strategy's legs are in the result too. */
export async function find(env: Env, symbols: Iterable<string>, creator?: Creator): Promise<Map<string, Found>> {
  const found = new Map<string, Found>();
  const simple: string[] = [];
  const strategies = new Map<string, string[]>();
  for (const symbol of symbols) {
    const place = known.get(symbol);
    if (place) found.set(symbol, place);
    else if (kindOf(symbol) !== "strategy") simple.push(symbol);
    else if (!strategies.has(symbol))
      strategies.set(
        symbol,
        legsOf(symbol).map((leg) => leg.symbol),
      );
  }
  await findSimple(env, simple.concat([...strategies.values()].flat()), found);
  const placeOf = (leg: string): Place => found.get(leg) as Place;
  for (const [symbol, legs] of strategies) {
    found.set(symbol, strategyFault(symbol, (leg) => placeOf(leg).class) ?? { legs: legs.map(placeOf) });
  }
  const sound = [...strategies.keys()].filter((symbol) => "legs" in (found.get(symbol) as Found));
  const hosts = sound.length > 0 ? await retried(() => registryOf(env).claimStrategies(sound, creator)) : [];
  for (const [i, symbol] of sound.entries()) {
    const [host, [leg]] = [hosts[i], (found.get(symbol) as Uncreated).legs];
    if (host && leg) remember(found, symbol, { class: leg.class, host });
  }
  return found;
}

/** As `find`, but a new strategy is created, or gets the fault that the sender has created too many. */
export async function findOrCreate(
  { env, identity, limits }: Sender,
  symbols: Iterable<string>,
): Promise<Map<string, Place | Fault>> {
  const most = identity.role === "operator" ? Number.MAX_SAFE_INTEGER : limits.strategiesPerFirm;
  const found = await find(env, symbols, { name: holderOf(identity), most });
  const fault = { code: "limit", message: `the limit on the strategies that a firm creates in a day is ${most}` };
  for (const [symbol, each] of found) if ("legs" in each) found.set(symbol, fault);
  return found as Map<string, Place | Fault>;
}
