import type { Context } from "hono";
import type { Identity } from "../protocol/http.ts";
import { readerOf } from "../service/admit.ts";
import { type Env, limitsOf } from "../service/env.ts";
import { RateLimit } from "../service/rate.ts";
import { problemOf, problemResponse, Refusal } from "../service/refusal.ts";
import { identify, operatorKeyOf, redeem } from "./auth.ts";
import { discardBody } from "./body.ts";
import { queryReader } from "./query.ts";
import type { Route } from "./route.ts";

export type ApiContext = Context<{ Bindings: Env }>;

/** What is learnt of a request on its way, for the log. */
interface Trace {
  requestId: string;
  identity?: Identity;
}

type Handler = (c: ApiContext, trace: Trace) => Response | Promise<Response>;

export const rate = new RateLimit();

/**
 * What every answer has in common: a request id, problems for errors, and a line in the log.
 * The log names the route and not the URL, where a ticket or a misplaced key could stand.
 */
export function answering(path: string, handle: Handler): (c: ApiContext) => Promise<Response> {
  return async (c) => {
    const at = Date.now();
    const trace: Trace = { requestId: crypto.randomUUID() };
    const { requestId } = trace;
    let response: Response;
    let code: string | undefined;
    try {
      operatorKeyOf(c.env);
      response = await handle(c, trace);
    } catch (error) {
      const problem = problemOf(error, { requestId });
      code = problem.code;
      await discardBody(c.req.raw);
      response = problemResponse({ ...problem, requestId });
    }
    const { status, headers } = response;
    headers.set("X-Request-Id", requestId);
    // Any page may call: a key is never sent unless the page has it, as a cookie would be.
    if (c.req.raw.headers.has("Origin")) {
      headers.set("Access-Control-Allow-Origin", "*");
      headers.set("Access-Control-Expose-Headers", "X-Request-Id, Retry-After");
    }
    if (status >= 400 || c.env.BETTERFILL_LOG !== "errors") {
      const { id: key, firm } = trace.identity ?? {};
      const level = status >= 500 ? "error" : "info";
      console.log(
        JSON.stringify({
          level,
          at,
          requestId,
          method: c.req.method,
          route: path,
          status,
          code,
          key,
          firm,
          ms: Date.now() - at,
        }),
      );
    }
    return response;
  };
}

/** Checks the key, its role, the rate and the query, in that order, and then lets the route answer. */
export function guarded(route: Route): Handler {
  const readQuery = route.query && queryReader(route.query);
  return async (c, trace) => {
    const { env } = c;
    const request = c.req.raw;
    const ticket = route.takesTicket && !request.headers.has("Authorization") ? c.req.query("ticket") : undefined;
    const { identity, unchecked } = await (ticket
      ? redeem(env, ticket)
      : identify(env, request.headers.get("Authorization")));
    trace.identity = identity;
    if (unchecked && !route.chargesItself) throw unchecked;
    if (route.roles && !route.roles.includes(identity.role)) {
      throw new Refusal(
        403,
        "forbidden",
        `this needs the key of the ${route.roles.join(" or the ")}, and this is the ${identity.role}'s`,
      );
    }
    const limits = limitsOf(env);
    if (!route.chargesItself) rate.charge(identity, limits);
    return route.handle({
      request,
      requestId: trace.requestId,
      env,
      limits,
      identity,
      unchecked,
      reader: readerOf(identity),
      params: c.req.param(),
      query: readQuery?.(request.url) ?? {},
      waitUntil: (work) => c.executionCtx.waitUntil(work),
    });
  };
}
