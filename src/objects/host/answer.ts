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
function contentOf(sent: InstrumentCommand | undefined): object | undefined {
  // A retry may spell its strategy the other way round.
  const command = sent && "sentFlipped" in sent ? present({ ...sent, sentFlipped: undefined }) : sent;
  if (command?.type === "order" || command?.type === "response")
    return present({ ...command, tif: command.tif ?? "day" });
  if (command?.type !== "cross") return command;
  const contras = command.contras.map((contra) => ({ ...contra, firm: contra.firm ?? command.firm }));
  return present({ ...command, contras });
}

function keyOf(command: InstrumentCommand): string {
  return "id" in command ? `${command.symbol}\n${command.id}` : "";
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
  const recalled = new Map<Journal, Map<number, Recalled>>();
  let ids: Set<string> | undefined;

  /** Keeps what else was read that these commands may ask for, so that no chapter is read twice. */
  const recall = (journal: Journal, receipt: number): Recalled | undefined => {
    const known = recalled.get(journal) ?? new Map<number, Recalled>();
    if (known.has(receipt)) return known.get(receipt);
    // The first sending may be earlier in this very batch.
    if (journal.hasPending) commit();
    ids ??= new Set(commands.map(keyOf));
    for (const [seq, each] of new History(journal).around(receipt, reader)) {
      if (seq === receipt || (each.entry.command && ids.has(keyOf(each.entry.command)))) known.set(seq, each);
    }
    recalled.set(journal, known);
    return known.get(receipt);
  };

  const firstAnswer = (journal: Journal, command: InstrumentCommand): Answer | undefined => {
    const receipt = journal.receipts.find(command);
    if (receipt === undefined) return undefined;
    const first = recall(journal, receipt);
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
    const { settings } = journal.instrument;
    const bar = settings && state.changes.standing.standing.barOn(command, settings);
    const events = instruments.execute(journal, command, at, bar);
    const answer = answerOf(seenUpTo(reader, events, journal.counts.of(reader)));
    if (command.type === "phase") instruments.followPhases(at);
    return answer;
  });
  commit();
  return answers;
}
