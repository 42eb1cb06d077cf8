import type { Problem } from "../protocol/http.ts";
import { backoff, sleep } from "./backoff.ts";
import { fromProblem, isPassing, ServiceError } from "./error.ts";

export interface ClientOptions {
  /** Such as `http://127.0.0.1:8787`. */
  url: string | URL;
  key: string;
  /** How long one attempt waits for its answer. Default: 10 seconds, or 2 minutes for a class-wide command. */
  timeoutMs?: number;
  /** No attempt begins later than this after the first, so a stale order is not sent. Default: 15 seconds. */
  retryMs?: number;
  /** In place of the global `fetch`. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

export interface RequestOptions {
  query?: Record<string, string | number | boolean | undefined>;
  /** Text is sent as it is, and anything else as JSON. */
  body?: unknown;
  /** Whether to send it again when it may have been carried out. Default: only a GET. */
  repeatable?: boolean;
  timeoutMs?: number;
  signal?: AbortSignal;
}

function baseOf(url: string | URL): string {
  const base = URL.canParse(url) ? new URL(url) : undefined;
  if (!base || !/^https?:$/.test(base.protocol)) {
    throw new TypeError(`${JSON.stringify(url)} is not an address such as http://127.0.0.1:8787`);
  }
  return base.origin + base.pathname.replace(/\/+$/, "");
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function isProblem(body: unknown): body is Problem {
  const { code, detail, status } = (body ?? {}) as Partial<Problem>;
  return typeof code === "string" && typeof detail === "string" && typeof status === "number";
}

/** Node names the cause of a failed `fetch`. After these two, nothing has left this machine. */
const NEVER_SENT = new Set(["ECONNREFUSED", "ENOTFOUND"]);

/** For work that can take far longer than an order: a report, a simulation, a command to thousands of series. */
export const LONG_MS = 120_000;

/** Requests to one service with one key, each tried again for as long as that is safe. */
export class Http {
  readonly timeoutMs: number;
  readonly classWideMs: number;
  readonly retryMs: number;
  readonly #base: string;
  readonly #key: string;
  readonly #fetch: NonNullable<ClientOptions["fetch"]>;

  constructor({ url, key, timeoutMs, retryMs = 15_000, fetch: custom }: ClientOptions) {
    this.#base = baseOf(url);
    this.#key = typeof key === "string" ? key.trim() : "";
    if (!/^[ -~]+$/.test(this.#key)) throw new TypeError("key is required, and holds only printable ASCII");
    this.timeoutMs = timeoutMs ?? 10_000;
    this.classWideMs = timeoutMs ?? LONG_MS;
    this.retryMs = retryMs;
    // Browsers and Workers refuse a `fetch` that is called as another object's method.
    this.#fetch = (address, init) => (custom ?? fetch)(address, init);
  }

  address(path: string, query: RequestOptions["query"] = {}): string {
    const given = Object.entries(query).flatMap(([name, value]) => (value === undefined ? [] : [[name, `${value}`]]));
    return `${this.#base}${path}${given.length > 0 ? `?${new URLSearchParams(given)}` : ""}`;
  }

  /** Retries until `deadline`. */
  async request<T>(
    method: string,
    path: string,
    options: RequestOptions = {},
    deadline = Date.now() + this.retryMs,
  ): Promise<T> {
    const { repeatable = method === "GET", signal } = options;
    let maybeDone = false;
    for (let failures = 0; ; failures++) {
      try {
        return await this.once<T>(method, path, options);
      } catch (error) {
        if (!(error instanceof ServiceError)) throw error;
        // A refusal of this attempt says nothing of an earlier one.
        maybeDone ||= error.maybeDone;
        error.maybeDone = maybeDone;
        const wait = (error.problem?.retryAfter ?? 0) * 1000 + backoff(failures);
        if (!isPassing(error) || (maybeDone && !repeatable) || Date.now() + wait > deadline) throw error;
        await sleep(wait, signal);
      }
    }
  }

  async once<T>(method: string, path: string, options: RequestOptions = {}): Promise<T> {
    const { status, text } = await this.#exchange(method, path, options);
    if (status === 204) return undefined as T;
    const body = parsed(text);
    if (status < 300 && body !== undefined) return body as T;
    if (isProblem(body)) throw fromProblem(body);
    const message = `${this.#base} answered ${status}, but not as a Betterfill service does`;
    throw new ServiceError("badReply", message, { status, maybeDone: status < 300 || status >= 500 });
  }

  async #exchange(method: string, path: string, options: RequestOptions): Promise<{ status: number; text: string }> {
    const { query, body, signal, timeoutMs = this.timeoutMs } = options;
    signal?.throwIfAborted();
    const headers: Record<string, string> = { authorization: `Bearer ${this.#key}` };
    const isText = typeof body === "string";
    if (body !== undefined) headers["content-type"] = isText ? "text/plain; charset=utf-8" : "application/json";
    const init = { method, headers, body: isText ? body : JSON.stringify(body) };
    const attempt = new AbortController();
    const abort = (): void => attempt.abort();
    const timer = setTimeout(abort, timeoutMs);
    signal?.addEventListener("abort", abort);
    try {
      const response = await this.#fetch(this.address(path, query), { ...init, signal: attempt.signal });
      return { status: response.status, text: await response.text() };
    } catch (cause) {
      signal?.throwIfAborted();
      if (attempt.signal.aborted) {
        throw new ServiceError("timeout", `${this.#base} did not answer in ${timeoutMs} ms`, { maybeDone: true });
      }
      const reason = (cause as { cause?: { code?: string } } | undefined)?.cause?.code;
      const message = `cannot reach ${this.#base}${reason ? ` (${reason})` : ""}`;
      throw new ServiceError("unreachable", message, { cause, maybeDone: !NEVER_SENT.has(reason ?? "") });
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
    }
  }
}
