import { timingSafeEqual } from "node:crypto";
import { sha256 } from "../journal/format.ts";
import type { Identity } from "../protocol/http.ts";
import { inTime, isUnanswered, once, retried } from "../service/calls.ts";
import type { Env } from "../service/env.ts";
import { KEY_FORM } from "../service/objects/registry.ts";
import { Refusal } from "../service/refusal.ts";
import { registryOf } from "../service/stubs.ts";

/** How long an isolate trusts a key without asking, and so how long a revoked one can still be used elsewhere. */
const TRUST_MS = 5000;
/** While the registry cannot be reached, a key that was good this lately may still cancel. */
const CANCEL_TRUST_MS = 3_600_000;
const MAX_TRUSTED = 10_000;
const OPERATOR: Identity = { id: "operator", role: "operator" };

const trusted = new Map<string, { identity: Identity; until: number }>();
/** Counts revocations, so that an answer that one has overtaken is not trusted. */
let revocations = 0;

function unauthorized(detail: string): Refusal {
  return new Refusal(401, "unauthorized", detail);
}

export function operatorKeyOf(env: Env): string {
  const key = env.BETTERFILL_OPERATOR_KEY?.trim();
  if (key) return key;
  throw new Refusal(503, "noOperatorKey", "the service has no operator key; set the secret BETTERFILL_OPERATOR_KEY");
}

async function lookUp(env: Env, key: string): Promise<Identity> {
  const hash = sha256(key);
  if (timingSafeEqual(Buffer.from(hash), Buffer.from(sha256(operatorKeyOf(env))))) return OPERATOR;
  const [until, before] = [Date.now() + TRUST_MS, revocations];
  const identity = KEY_FORM.test(key) ? await retried(() => registryOf(env).identify(hash)) : undefined;
  if (!identity) trusted.delete(key);
  if (!identity) throw unauthorized("the key is unknown, or has been revoked");
  if (trusted.size >= MAX_TRUSTED) trusted.clear();
  if (revocations === before) trusted.set(key, { identity, until });
  return identity;
}

export interface Identified {
  identity: Identity;
  /** Why the key could not be checked. */
  unchecked?: unknown;
}

export async function identify(env: Env, authorization: string | null): Promise<Identified> {
  const key = /^Bearer +(.+)$/i.exec(authorization ?? "")?.[1];
  if (key === undefined) throw unauthorized("send a key as Authorization: Bearer KEY");
  const known = trusted.get(key);
  if (known && known.until > Date.now()) return known;
  if (!known || known.until + CANCEL_TRUST_MS < Date.now()) return { identity: await lookUp(env, key) };
  try {
    return { identity: await inTime("the registry", lookUp(env, key)) };
  } catch (error) {
    if (!isUnanswered(error) || !trusted.has(key)) throw error;
    return { identity: known.identity, unchecked: error };
  }
}

export async function redeem(env: Env, ticket: string): Promise<Identified> {
  const identity = await once(registryOf(env).redeemTicket(ticket));
  if (!identity) throw unauthorized("the ticket is unknown, used or expired; get another from POST /v1/tickets");
  return { identity };
}

export function distrust(id: string): void {
  revocations++;
  for (const [key, { identity }] of trusted) if (identity.id === id) trusted.delete(key);
}
