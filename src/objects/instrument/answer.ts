import { isDeepStrictEqual } from "node:util";
import { refuse } from "../../engine/listing.ts";
import { present } from "../../engine/words.ts";
import type { InstrumentCommand } from "../../protocol/commands.ts";
import type { CommandsReply, Result } from "../../protocol/http.ts";
import type { Reader, SeenEvent } from "../../protocol/visibility.ts";
import { seenBy } from "../storage/tally.ts";
import { History, type Recalled } from "./history.ts";
import type { Ledger } from "./ledger.ts";
import { SOLICITED_FIRMS } from "./receipts.ts";

/** What became of one command, as its sender may see it. */
export interface Answer {
  result: Result;
  events: SeenEvent[];
}

export function answerOf(events: SeenEvent[]): Answer {
  const [first] = events;
  const result: Result = { status: "accepted", count: events.length };
  if (first) result.seq = first.seq;
  // A retained Agency Order (6.74A.09) is accepted after its contras have been rejected.
  if (first?.type === "rejected" && !events.some(({ type }) => type === "accepted"))
    Object.assign(result, { status: "rejected", code: first.code, message: first.message });
  return { result, events };
}

/** A rejection that is in no history. */
export function turnedAway(command: InstrumentCommand, fault: Parameters<typeof refuse>[2]): Answer {
  return answerOf(refuse(command, Date.now(), fault));
}

export function replyOf(answers: Answer[]): CommandsReply {
  return { events: answers.flatMap(({ events }) => events), results: answers.map(({ result }) => result) };
}

/** A bulk message is accepted only if each of its quotes is. */
export function bulkResult(quotes: Result[]): Result {
  const count = quotes.reduce((sum, quote) => sum + quote.count, 0);
  const worst = (["unknown", "skipped", "rejected"] as const).flatMap(
    (status) => quotes.find((quote) => quote.status === status) ?? [],
  )[0];
  if (worst) return { status: worst.status, count, code: worst.code, message: worst.message, quotes };
  return { status: "accepted", count, ...(quotes.every((quote) => quote.repeat) && { repeat: true }), quotes };
}

const TOO_MANY_FIRMS = {
  code: "limit",
  message: `a firm may name at most ${SOLICITED_FIRMS} firms in its contras in one instrument`,
};

/** The same whether or not defaults are written out: a retry that differs only in those must not look rejected. */
function contentOf(command: InstrumentCommand | undefined): object | undefined {
  if (command?.type === "order" || command?.type === "response")
    return present({ ...command, tif: command.tif ?? "day" });
  if (command?.type !== "cross") return command;
  const contras = command.contras.map((contra) => ({ ...contra, firm: contra.firm ?? command.firm }));
  return present({ ...command, contras });
}

/** Decides one sender's commands in order, as one batch. A retry gets its first answer from the journal. */
export function answerAll(ledger: Ledger, reader: Reader, commands: InstrumentCommand[], commit: () => void): Answer[] {
  const at = ledger.now();
  ledger.advance(at);
  commit();
  let seq = ledger.tally.of(reader);
  let recalled: Map<number, Recalled> | undefined;

  const firstAnswer = (command: InstrumentCommand): Answer | undefined => {
    const receipt = ledger.receiptFor(command);
    if (receipt === undefined) return undefined;
    if (!recalled?.has(receipt)) {
      // The first sending may be earlier in this very batch.
      commit();
      recalled = new History(ledger).around(receipt, reader);
    }
    const first = recalled.get(receipt);
    if (!first || !isDeepStrictEqual(contentOf(first.entry.command), contentOf(command))) return undefined;
    const answer = answerOf(first.seen);
    answer.result.repeat = true;
    return answer;
  };

  const answers = commands.map((command) => {
    const repeated = firstAnswer(command);
    if (repeated) return repeated;
    if (command.type === "cross" && ledger.receipts.solicitsTooMany(command))
      return turnedAway(command, TOO_MANY_FIRMS);
    const events = seenBy(reader, ledger.record({ at, command }), seq);
    seq += events.length;
    return answerOf(events);
  });
  commit();
  return answers;
}
