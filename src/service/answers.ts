// What a sender is told of its commands.
import { refuse } from "../engine/listing.ts";
import { type BulkQuoteCommand, type InstrumentCommand, quotesOf } from "../protocol/commands.ts";
import type { CommandsReply, Result } from "../protocol/http.ts";
import type { SeenEvent } from "../protocol/visibility.ts";
import { problemOf } from "./refusal.ts";

/** What became of one command, as its sender may see it. */
export interface Answer {
  result: Result;
  events: SeenEvent[];
}

export const SKIPPED: Answer = { result: { status: "skipped", count: 0 }, events: [] };

export function answerOf(events: SeenEvent[]): Answer {
  const [first] = events;
  if (first === undefined) return { result: { status: "accepted", count: 0 }, events };
  const result: Result = { status: "accepted", count: events.length, seq: first.seq };
  // A retained Agency Order (6.74A.09) is accepted after its contras have been rejected.
  if (first.type === "rejected" && !events.some(({ type }) => type === "accepted"))
    Object.assign(result, { status: "rejected", code: first.code, message: first.message });
  return { result, events };
}

/** A rejection that is in no history. */
export function turnedAway(command: InstrumentCommand, fault: Parameters<typeof refuse>[2]): Answer {
  return answerOf(refuse(command, Date.now(), fault));
}

export function failed(error: unknown, requestId: string): Answer {
  const { status, code, detail } = problemOf(error, { requestId });
  return { result: { status: status < 500 ? "rejected" : "unknown", count: 0, code, message: detail }, events: [] };
}

export function replyOf(answers: Answer[], withEvents: boolean): CommandsReply {
  return {
    events: withEvents ? answers.flatMap(({ events }) => events) : [],
    results: answers.map(({ result }) => result),
  };
}

export function answersIn({ events, results }: CommandsReply): Answer[] {
  let next = 0;
  return results.map((result) => {
    next += result.count;
    return { result, events: events.length === 0 ? events : events.slice(next - result.count, next) };
  });
}

/** A bulk message is accepted only if each of its quotes is. */
function bulkResult(quotes: Result[]): Result {
  const count = quotes.reduce((sum, quote) => sum + quote.count, 0);
  const worst = (["unknown", "skipped", "rejected"] as const).flatMap(
    (status) => quotes.find((quote) => quote.status === status) ?? [],
  )[0];
  if (worst) return { status: worst.status, count, code: worst.code, message: worst.message, quotes };
  return { status: "accepted", count, ...(quotes.every((quote) => quote.repeat) && { repeat: true }), quotes };
}

/** A command that names its instruments. */
export type Direct = InstrumentCommand | BulkQuoteCommand;

/** The commands that instruments decide: each quote of a `bulkQuote` is one. */
export function partsOf(commands: Direct[]): InstrumentCommand[] {
  return commands.flatMap((command) => (command.type === "bulkQuote" ? quotesOf(command) : command));
}

/** An answer for each command, from those for its parts. */
export function joined(commands: Direct[], parts: Answer[]): Answer[] {
  let next = 0;
  return commands.map((command) => {
    if (command.type !== "bulkQuote") return parts[next++] as Answer;
    next += command.quotes.length;
    const own = parts.slice(next - command.quotes.length, next);
    return { result: bulkResult(own.map(({ result }) => result)), events: own.flatMap(({ events }) => events) };
  });
}
