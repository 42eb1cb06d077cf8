import type { CommandsReply, Result } from "../protocol/http.ts";
import type { SeenEvent } from "../protocol/visibility.ts";
import { backoff, sleep } from "./backoff.ts";
import { isClassWide, isRepeatable, type LiveCommand } from "./commands.ts";
import { ServiceError } from "./error.ts";
import type { Http } from "./http.ts";

export interface SendOptions {
  /** `false` asks for the results alone: the reply's `events` is empty. */
  events?: boolean;
  signal?: AbortSignal;
}

interface Entry {
  command: LiveCommand;
  result: Result;
  events: SeenEvent[];
}

function isOpen({ status, quotes }: Result): boolean {
  return status === "unknown" || status === "skipped" || (quotes?.some(isOpen) ?? false);
}

function mayBeDone({ result }: Entry): boolean {
  return result.status !== "skipped";
}

async function attempt(http: Http, entries: Entry[], deadline: number, options: SendOptions): Promise<void> {
  const body = entries.map(({ command }) => command);
  const timeoutMs = body.some(isClassWide) ? http.classWideMs : http.timeoutMs;
  const query = { events: options.events === false ? false : undefined };
  const request = { query, body, repeatable: isRepeatable(body), timeoutMs, signal: options.signal };
  const { results, events } = await http.request<CommandsReply>("POST", "/v1/commands", request, deadline);
  let next = 0;
  for (const [i, entry] of entries.entries()) {
    const result = results[i] as Result;
    const start = next;
    next += result.count;
    // That this attempt skipped it does not mean that an earlier one did.
    if (result.status === "skipped" && mayBeDone(entry)) continue;
    entry.result = result;
    entry.events = events.slice(start, next);
  }
}

/** Sends commands, and then again those whose instrument did not answer. Gives one reply for them all. */
export async function deliver(
  http: Http,
  commands: readonly LiveCommand[],
  options: SendOptions,
): Promise<CommandsReply> {
  const deadline = Date.now() + http.retryMs;
  const entries = commands.map((command): Entry => ({ command, result: { status: "skipped", count: 0 }, events: [] }));
  await attempt(http, entries, deadline, options);
  for (let failures = 0; ; failures++) {
    const open = entries.filter(({ result }) => isOpen(result));
    const wait = backoff(failures);
    const safe = isRepeatable(open.filter(mayBeDone).map(({ command }) => command));
    if (open.length === 0 || !safe || Date.now() + wait > deadline) break;
    await sleep(wait, options.signal);
    try {
      await attempt(http, open, deadline, options);
    } catch (error) {
      // Throwing would lose the results that have come.
      if (!(error instanceof ServiceError)) throw error;
      if (error.maybeDone) for (const entry of open) entry.result = { ...entry.result, status: "unknown" };
      break;
    }
  }
  return { events: entries.flatMap(({ events }) => events), results: entries.map(({ result }) => result) };
}
