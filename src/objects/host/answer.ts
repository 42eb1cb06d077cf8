import { isDeepStrictEqual } from "node:util";
import { present } from "../../engine/words.ts";
import type { InstrumentCommand } from "../../protocol/commands.ts";
import type { ServiceLimits } from "../../protocol/http.ts";
import type { Reader } from "../../protocol/visibility.ts";
import { type Answer, answerOf, turnedAway } from "../../service/answers.ts";
import { History, type Recalled } from "../journals/history.ts";
import type { Journal } from "../journals/journal.ts";
import { seenUpTo } from "../storage/seq-counts.ts";
import { overAllowance } from "./allowance.ts";
import type { HostState } from "./state.ts";

/** The same whether or not defaults are written out: a retry that differs only in those must not look rejected. */
function contentOf(command: InstrumentCommand | undefined): object | undefined {
  if (command?.type === "order" || command?.type === "response")
    return present({ ...command, tif: command.tif ?? "day" });
  if (command?.type !== "cross") return command;
  const contras = command.contras.map((contra) => ({ ...contra, firm: contra.firm ?? command.firm }));
  return present({ ...command, contras });
}

/** Decides one sender's commands in order, as one row. A retry gets its first answer from the journal. */
export function answerAll(
  state: HostState,
  reader: Reader,
  commands: InstrumentCommand[],
  limits: ServiceLimits,
): Answer[] {
  const { instruments, commit } = state;
  const at = instruments.now();
  instruments.advance(at);
  commit();
  let recalled: { journal: Journal; entries: Map<number, Recalled> } | undefined;

  const firstAnswer = (journal: Journal, command: InstrumentCommand): Answer | undefined => {
    const receipt = journal.receipts.find(command);
    if (receipt === undefined) return undefined;
    if (recalled?.journal !== journal || !recalled.entries.has(receipt)) {
      // The first sending may be earlier in this very batch.
      if (journal.hasPending) commit();
      recalled = { journal, entries: new History(journal).around(receipt, reader) };
    }
    const first = recalled.entries.get(receipt);
    if (!first || !isDeepStrictEqual(contentOf(first.entry.command), contentOf(command))) return undefined;
    const answer = answerOf(first.seen);
    answer.result.repeat = true;
    return answer;
  };

  const answers = commands.map((command) => {
    const journal = instruments.journalOf(command.symbol);
    const repeated = firstAnswer(journal, command);
    if (repeated) return repeated;
    const fault = overAllowance(state, journal, command, limits);
    if (fault) return turnedAway(command, fault);
    const events = instruments.execute(journal, command, at);
    const answer = answerOf(seenUpTo(reader, events, journal.counts.of(reader)));
    if (command.type === "phase") instruments.followPhases(at);
    return answer;
  });
  commit();
  return answers;
}
