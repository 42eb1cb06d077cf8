import { REGISTRY } from "../journal/format.ts";
import { kindOf } from "../protocol/symbol.ts";
import type { Env } from "./env.ts";
import type { Feed } from "./feed.ts";
import type { InstrumentObject } from "./instrument/object.ts";
import { type Outcome, Refusal } from "./refusal.ts";
import type { Registry } from "./registry.ts";
import type { Series } from "./series.ts";

/** An object's public methods, as a caller has them. */
export type Remote<T> = Pick<Fetcher, "fetch"> & {
  [K in Exclude<keyof T, "fetch">]: T[K] extends (...args: infer A) => infer R
    ? (...args: A) => Promise<Awaited<R>>
    : never;
};

function stubOf<T>(env: Env, namespace: DurableObjectNamespace, name: string): Remote<T> {
  const locationHint = env.BETTERFILL_LOCATION_HINT;
  return namespace.getByName(name, locationHint && { locationHint }) as unknown as Remote<T>;
}

export function registryOf(env: Env): Remote<Registry> {
  return stubOf(env, env.REGISTRY, REGISTRY);
}

export function seriesOf(env: Env, symbol: string): Remote<Series> {
  return stubOf(env, env.SERIES, symbol);
}

export function instrumentOf(env: Env, symbol: string): Remote<InstrumentObject> {
  return stubOf(env, kindOf(symbol) === "strategy" ? env.STRATEGY : env.SERIES, symbol);
}

export function feedOf(env: Env, className: string): Remote<Feed> {
  return stubOf(env, env.FEED, className);
}

/** The value of a call, or its refusal thrown. */
export async function once<T>(call: Promise<Outcome<T>>): Promise<T> {
  const outcome = await call;
  if ("problem" in outcome) throw Refusal.from(outcome.problem);
  return outcome.value;
}

const PAUSES_MS = [10, 100];

function mayPass(error: unknown): boolean {
  if (error instanceof Refusal) return error.problem.code === "unavailable";
  // Trying an overloaded object again only adds to its load.
  return !(error as { overloaded?: boolean }).overloaded;
}

/** As `once`, for a call that is safe to repeat. `call` must get a new stub: an exception can break the old one. */
export async function retried<T>(call: () => Promise<Outcome<T>>): Promise<T> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await once(call());
    } catch (error) {
      const pause = PAUSES_MS[attempt];
      if (pause === undefined || !mayPass(error)) throw error;
      await scheduler.wait(pause);
    }
  }
}

/** Calls many objects, a bounded number at a time. `call` must not throw. */
export async function fanOut<T>(targets: Iterable<T>, call: (target: T) => Promise<void>, atOnce = 64): Promise<void> {
  const queue = [...targets];
  const next = queue.values();
  const work = async (): Promise<void> => {
    for (const target of next) await call(target);
  };
  await Promise.all(queue.slice(0, atOnce).map(work));
}
