import { timingSafeEqual } from "node:crypto";
import { sha256 } from "../journal/format.ts";
import type { Env } from "../objects/env.ts";
import { Refusal } from "../objects/refusal.ts";
import { KEY_FORM } from "../objects/registry/keys.ts";
import { once, registryOf, retried } from "../objects/stubs.ts";
import type { Identity } from "../protocol/http.ts";

/** How long an isolate trusts a key without asking, and so how long a revoked one can still be used elsewhere. */
const TRUST_MS = 5000;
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
  if (!identity) throw unauthorized("the key is unknown, or has been revoked");
  if (trusted.size >= MAX_TRUSTED) trusted.clear();
  if (revocations === before) trusted.set(key, { identity, until });
  return identity;
}

export function identify(env: Env, authorization: string | null): Identity | Promise<Identity> {
  const key = /^Bearer +(.+)$/i.exec(authorization ?? "")?.[1];
  if (key === undefined) throw unauthorized("send a key as Authorization: Bearer KEY");
  const known = trusted.get(key);
  return known && known.until > Date.now() ? known.identity : lookUp(env, key);
}

export async function redeem(env: Env, ticket: string): Promise<Identity> {
  const identity = await once(registryOf(env).redeemTicket(ticket));
  if (!identity) throw unauthorized("the ticket is unknown, used or expired; get another from POST /v1/tickets");
  return identity;
}

export function distrust(id: string): void {
  revocations++;
  for (const [key, { identity }] of trusted) if (identity.id === id) trusted.delete(key);
}
