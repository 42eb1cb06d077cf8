// A strategy has an object from its first command. Until then it costs nothing, and reads as one with an empty book.
import { phaseOf, sbboOf } from "../engine/complex/leg-markets.ts";
import type { Fault } from "../engine/listing.ts";
import { holderOf } from "../objects/admit.ts";
import type { Env } from "../objects/env.ts";
import type { InstrumentObject } from "../objects/instrument/object.ts";
import { logFault, Refusal } from "../objects/refusal.ts";
import type { Creator } from "../objects/registry/strategies.ts";
import { readLegs } from "../objects/strategy/read-legs.ts";
import { fanOut, instrumentOf, type Remote, registryOf, retried } from "../objects/stubs.ts";
import type { Status } from "../protocol/http.ts";
import { legsOf } from "../protocol/strategy.ts";
import { kindOf } from "../protocol/symbol.ts";
import { listedSymbol } from "./listing.ts";
import type { Call } from "./route.ts";

export type Readable = Pick<
  Remote<InstrumentObject>,
  "status" | "book" | "orders" | "routes" | "events" | "auction" | "auctions"
>;

const MAX_KNOWN = 20_000;

/** The strategies that this isolate knows to exist. None is ever removed, so it cannot go stale. */
const known = new Set<string>();

/** Which of these symbols are strategies that do not exist, once `creator` has created those that it may. */
async function missing(env: Env, symbols: Iterable<string>, creator?: Creator): Promise<string[]> {
  const doubtful = [...symbols].filter((symbol) => kindOf(symbol) === "strategy" && !known.has(symbol));
  if (doubtful.length === 0) return [];
  const exists = await retried(() => registryOf(env).claimStrategies(doubtful, creator));
  if (known.size > MAX_KNOWN) known.clear();
  for (const [i, symbol] of doubtful.entries()) if (exists[i]) known.add(symbol);
  return doubtful.filter((_, i) => !exists[i]);
}

/** Creates the new strategies among these listed symbols, and gives the fault of each that is past the caller's cap. */
export async function create({ env, identity, limits }: Call, symbols: Iterable<string>): Promise<Map<string, Fault>> {
  const most = identity.role === "operator" ? Number.MAX_SAFE_INTEGER : limits.strategiesPerFirm;
  const fault = { code: "limit", message: `the limit on the strategies that a firm creates in a day is ${most}` };
  const refused = await missing(env, symbols, { name: holderOf(identity), most });
  return new Map(refused.map((symbol) => [symbol, fault]));
}

/** The canonical symbol of the instrument in the path, for a route that needs its object. */
export async function createdSymbol(call: Call): Promise<string> {
  const symbol = await listedSymbol(call);
  const fault = (await create(call, [symbol])).get(symbol);
  if (fault) throw new Refusal(403, fault.code, fault.message);
  return symbol;
}

async function statusBeforeUse(env: Env, symbol: string): Promise<Status> {
  const legs = legsOf(symbol);
  const symbols = legs.map((leg) => leg.symbol);
  const [name] = await retried(() => registryOf(env).classesOf(symbols));
  const { settings } = await retried(() => registryOf(env).classInfo(name ?? ""));
  const { markets } = await readLegs(env, symbols);
  const phase = phaseOf("regular", markets);
  return {
    symbol,
    class: settings.name,
    phase,
    bbo: {},
    sbbo: sbboOf(legs, markets, settings.priceChecks.stockOption?.ticks ?? 0),
    auctions: [],
    seq: 0,
  };
}

/** What to read the instrument in the path from. Each call of the result gives a new stub. */
export async function readable(call: Call): Promise<() => Readable> {
  const { env } = call;
  const symbol = await listedSymbol(call);
  if ((await missing(env, [symbol])).length === 0) return () => instrumentOf(env, symbol);
  return () => ({
    status: async () => ({ value: await statusBeforeUse(env, symbol) }),
    book: async () => ({ value: { bids: [], asks: [] } }),
    orders: async () => ({ value: [] }),
    routes: async () => ({ value: [] }),
    events: async () => ({ value: { events: [], more: false } }),
    auction: async () => ({ value: undefined }),
    auctions: async () => ({ value: { auctions: [], more: false } }),
  });
}

/** Wakes the strategies on a leg whose phase has changed. One that is missed still finds out before it does anything. */
export async function wakeStrategiesOn({ env, requestId, reader }: Call, leg: string): Promise<void> {
  const log = (error: unknown): void => logFault(error, { requestId, object: leg });
  const symbols = await retried(() => registryOf(env).strategiesOn(leg)).catch(log);
  await fanOut(symbols ?? [], async (symbol) => {
    await retried(() => instrumentOf(env, symbol).status(reader)).catch(log);
  });
}
