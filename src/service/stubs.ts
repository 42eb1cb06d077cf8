// The objects by name. A caller has each one's interface, and never its class.
import { REGISTRY } from "../journal/format.ts";
import { isStrategyHost } from "../journal/placement.ts";
import type { Env } from "./env.ts";
import type { HostCalls, LegCalls } from "./objects/host.ts";
import type { NotifierCalls } from "./objects/notifier.ts";
import type { RegistryCalls } from "./objects/registry.ts";
import type { FeedCalls, StreamCalls, StreamObject } from "./objects/streams.ts";

function stubOf<T>(env: Env, namespace: DurableObjectNamespace, name: string): T {
  const locationHint = env.BETTERFILL_LOCATION_HINT;
  return namespace.getByName(name, locationHint && { locationHint }) as T;
}

export function registryOf(env: Env): RegistryCalls {
  return stubOf(env, env.REGISTRY, REGISTRY);
}

export function hostOf(env: Env, host: string): HostCalls {
  return stubOf(env, isStrategyHost(host) ? env.STRATEGY : env.SERIES, host);
}

export function legHostOf(env: Env, host: string): LegCalls {
  return stubOf(env, env.SERIES, host);
}

export function feedOf(env: Env, className: string): FeedCalls {
  return stubOf(env, env.FEED, className);
}

export function notifierOf(env: Env, className: string): NotifierCalls {
  return stubOf(env, env.NOTIFIER, className);
}

export function gatewayFor(className: string, firm: string): StreamObject {
  return { kind: "gateway", name: `${className} ${firm}` };
}

export function streamServerOf(env: Env, { kind, name }: StreamObject): StreamCalls {
  if (kind === "gateway") return stubOf(env, env.GATEWAY, name);
  return kind === "class" ? feedOf(env, name) : hostOf(env, name);
}
