// The instrument that a path names, and the host to ask about it.
import { idleSbboOf, phaseOf } from "../engine/complex/leg-markets.ts";
import type { Place } from "../journal/placement.ts";
import { InputError } from "../protocol/errors.ts";
import type { Status } from "../protocol/http.ts";
import { legsOf, readSymbol } from "../protocol/strategy.ts";
import { notRoot, readRoot } from "../protocol/symbol.ts";
import { retried } from "../service/calls.ts";
import { find, findOrCreate, type Uncreated } from "../service/directory.ts";
import type { Env } from "../service/env.ts";
import type { InstrumentReads } from "../service/objects/host.ts";
import { readLegs } from "../service/read-legs.ts";
import { Refusal, type Reply } from "../service/refusal.ts";
import { hostOf, registryOf } from "../service/stubs.ts";
import type { Call } from "./route.ts";

export function className({ params }: Call): string {
  const name = readRoot(params.name ?? "");
  if (name === undefined) throw new InputError("name", notRoot(params.name ?? ""));
  return name;
}

/** The canonical symbol of the instrument in the path, and where it is. */
export async function listed({ env, params }: Call): Promise<{ symbol: string } & (Place | Uncreated)> {
  const { symbol } = readSymbol(params.symbol ?? "");
  const found = (await find(env, [symbol])).get(symbol);
  if (!found || "code" in found) throw new Refusal(404, "notListed", found?.message ?? "");
  return { symbol, ...found };
}

/** The same, for a route that needs a strategy to exist. */
export async function created(call: Call): Promise<{ symbol: string } & Place> {
  const instrument = await listed(call);
  if ("host" in instrument) return instrument;
  const { symbol } = instrument;
  const found = (await findOrCreate(call, [symbol])).get(symbol);
  if (!found || "code" in found) throw new Refusal(403, found?.code ?? "limit", found?.message ?? "");
  return { symbol, ...found };
}

async function statusBeforeUse(env: Env, symbol: string, { legs: places }: Uncreated): Promise<Status> {
  const legs = legsOf(symbol);
  const { settings } = await retried(() => registryOf(env).classInfo(places[0]?.class ?? ""));
  const { markets } = await readLegs(
    env,
    legs.map((leg, i) => ({ symbol: leg.symbol, host: places[i]?.host ?? "" })),
  );
  return {
    symbol,
    class: settings.name,
    phase: phaseOf("regular", markets),
    bbo: {},
    sbbo: idleSbboOf(legs, markets, settings),
    auctions: [],
    seq: 0,
  };
}

/** A strategy costs nothing until its first command, and reads as one with an empty book. */
function beforeUse(env: Env, strategy: Uncreated): InstrumentReads {
  return {
    status: async (symbol) => ({ value: await statusBeforeUse(env, symbol, strategy) }),
    book: async () => ({ value: { bids: [], asks: [] } }),
    orders: async () => ({ value: [] }),
    orderStatus: async () => ({ value: [] }),
    routes: async () => ({ value: [] }),
    events: async () => ({ value: { events: [], more: false } }),
    auction: async () => ({ value: undefined }),
    auctions: async () => ({ value: { auctions: [], more: false } }),
  };
}

/** Asks a question about the instrument in the path. */
export async function read<T>(call: Call, ask: (host: InstrumentReads, symbol: string) => Reply<T>): Promise<T> {
  const { env } = call;
  const found = await listed(call);
  return retried(() => ask("host" in found ? hostOf(env, found.host) : beforeUse(env, found), found.symbol));
}
