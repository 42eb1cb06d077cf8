import type { Problem } from "../protocol/http.ts";

/** The service refused a request, or could not be reached. */
export class ServiceError extends Error {
  override readonly name = "ServiceError";
  /** The problem's code, or the client's own: `unreachable`, `timeout`, `badReply`, `closed`, `cannotResume`. */
  readonly code: string;
  /** The HTTP status, if an answer came. */
  readonly status: number | undefined;
  readonly problem: Problem | undefined;
  /** Whether the request may have been carried out all the same. */
  maybeDone: boolean;

  constructor(
    code: string,
    message: string,
    details: { maybeDone?: boolean; status?: number; problem?: Problem; cause?: unknown } = {},
  ) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    this.status = details.status;
    this.problem = details.problem;
    this.maybeDone = details.maybeDone ?? false;
  }
}

const NEEDS_OPERATOR = new Set(["noOperatorKey", "newerFormat"]);

export function fromProblem(problem: Problem): ServiceError {
  const { code, detail, status } = problem;
  return new ServiceError(code, detail, { status, problem, maybeDone: status >= 500 && !NEEDS_OPERATOR.has(code) });
}

/** Whether the same request may succeed later. */
export function isPassing(error: unknown): error is ServiceError {
  if (!(error instanceof ServiceError)) return false;
  if (error.status === undefined) return error.code === "unreachable" || error.code === "timeout";
  return error.status === 429 || (error.status >= 500 && !NEEDS_OPERATOR.has(error.code));
}
