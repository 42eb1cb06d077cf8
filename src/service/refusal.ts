import { InputError } from "../protocol/errors.ts";
import type { Problem } from "../protocol/http.ts";
import { ScenarioError } from "../scenario/error.ts";

const TITLES = {
  400: "Bad Request",
  401: "Unauthorized",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
  409: "Conflict",
  413: "Content Too Large",
  422: "Unprocessable Content",
  426: "Upgrade Required",
  429: "Too Many Requests",
  503: "Service Unavailable",
};

type Details = Pick<Problem, "field" | "line" | "retryAfter" | "events">;

/** A request that is not carried out, for a reason that its sender may be told. */
export class Refusal extends Error {
  override readonly name = "Refusal";
  readonly problem: Problem;

  constructor(status: keyof typeof TITLES, code: string, detail: string, details: Details = {}) {
    super(detail);
    this.problem = { title: TITLES[status], status, code, detail, ...details };
  }

  static from({ status, code, detail, title: _, ...details }: Problem): Refusal {
    return new Refusal(status as keyof typeof TITLES, code, detail, details);
  }
}

/** Whether an error was thrown on purpose, and so has left nothing half done. */
export function isRefusal(error: unknown): boolean {
  return error instanceof Refusal || error instanceof InputError || error instanceof ScenarioError;
}

export function logFault(error: unknown, context: Record<string, unknown>): void {
  const fault = error instanceof Error ? (error.stack ?? error.message) : String(error);
  console.error(JSON.stringify({ level: "error", at: Date.now(), ...context, fault }));
}

/** What a sender is told of an error. A fault goes to the log, since its text could quote hidden state. */
export function problemOf(error: unknown, context: Record<string, unknown> = {}): Problem {
  if (error instanceof Refusal) return error.problem;
  if (error instanceof InputError || error instanceof ScenarioError) {
    const details: Details = error.field === "" ? {} : { field: error.field };
    if (error instanceof ScenarioError) details.line = error.line;
    return new Refusal(400, "invalid", error.message, details).problem;
  }
  logFault(error, context);
  const detail = "the service could not finish the request, which may have been carried out; send it again";
  return new Refusal(503, "unavailable", detail, { retryAfter: 1 }).problem;
}

/** What an object's method gives. Errors cross as values, because a thrown one loses its class and breaks the stub. */
export type Outcome<T> = { value: T } | { problem: Problem };

export type Reply<T> = Promise<Outcome<T>>;

export async function outcomeOf<T>(object: string, work: () => T | Promise<T>): Reply<T> {
  try {
    return { value: await work() };
  } catch (error) {
    return { problem: problemOf(error, { object }) };
  }
}

export function problemResponse(problem: Problem): Response {
  const headers: Record<string, string> = { "Content-Type": "application/problem+json" };
  if (problem.retryAfter !== undefined) headers["Retry-After"] = String(problem.retryAfter);
  if (problem.status === 401) headers["WWW-Authenticate"] = "Bearer";
  if (problem.status === 426) headers.Upgrade = "websocket";
  return new Response(JSON.stringify(problem), { status: problem.status, headers });
}
