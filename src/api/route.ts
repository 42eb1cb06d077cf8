import type * as z from "zod";
import type { Identity } from "../protocol/http.ts";
import type { Sender } from "../service/sender.ts";

/** A request whose key has been checked. */
export interface Call<Query = unknown> extends Sender {
  request: Request;
  params: Record<string, string>;
  query: Query;
  /** Set if the key was good lately but cannot be checked now. Only cancels are taken, and all else fails with this. */
  unchecked?: unknown;
}

/** A body: JSON of a schema, or text of a media type. */
export type Content = z.ZodType | string;

/** One operation. The router, the checks on keys and queries, and /openapi.json all come from this. */
export interface Route<Query extends z.ZodObject = z.ZodObject> {
  id: string;
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** With parameters in braces. */
  path: string;
  summary: string;
  description?: string;
  /** Who may call it. Any key, if left out. */
  roles?: Identity["role"][];
  /** A ticket may stand in for the key. */
  takesTicket?: true;
  /** The handler counts the request against the rate itself, once it knows whether it only cancels. */
  chargesItself?: true;
  query?: Query;
  body?: Content | Content[];
  /** Each answer other than the problems that any route can give. */
  replies: Record<number, [description: string, content?: Content]>;
  handle(call: Call<z.output<Query>>): Promise<Response>;
}

export function route<Query extends z.ZodObject>(definition: Route<Query>): Route {
  return definition;
}

export function jsonText(text: string, status = 200): Response {
  return new Response(text, { status, headers: { "Content-Type": "application/json" } });
}

export function json(value: unknown, status?: number): Response {
  return jsonText(JSON.stringify(value), status);
}
