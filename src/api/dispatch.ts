import { type Answer, bulkResult, replyOf, turnedAway } from "../objects/instrument/answer.ts";
import { logFault, problemOf, Refusal } from "../objects/refusal.ts";
import type { Published, RegistryCommand } from "../objects/registry.ts";
import { fanOut, instrumentOf, once, registryOf, retried } from "../objects/stubs.ts";
import { type BulkQuoteCommand, type Command, type InstrumentCommand, quotesOf } from "../protocol/commands.ts";
import type { CommandsReply } from "../protocol/http.ts";
import { kindOf } from "../protocol/symbol.ts";
import type { SeenEvent } from "../protocol/visibility.ts";
import { faultsOf } from "./listing.ts";
import { roundsOf } from "./rounds.ts";
import type { Call } from "./route.ts";
import { create, wakeStrategiesOn } from "./strategies.ts";

type Direct = InstrumentCommand | BulkQuoteCommand;

/** Few, so that waking a whole class leaves room for trading. */
const IDLE_AT_ONCE = 8;
const SKIPPED: Answer = { result: { status: "skipped", count: 0 }, events: [] };

function isForRegistry(command: Command): command is RegistryCommand {
  return command.type === "class" || command.type === "list" || "class" in command;
}

function failed(error: unknown, { requestId }: Call): Answer {
  const { status, code, detail } = problemOf(error, { requestId });
  return { result: { status: status < 500 ? "rejected" : "unknown", count: 0, code, message: detail }, events: [] };
}

/** Each instrument gets its commands in one call, which keeps their order and makes them one row. */
async function toInstruments(call: Call, commands: InstrumentCommand[]): Promise<Answer[]> {
  const places = Map.groupBy(commands.keys(), (i) => (commands[i] as InstrumentCommand).symbol);
  const faults = await faultsOf(call.env, places.keys());
  const listed = [...places.keys()].filter((symbol) => !faults.has(symbol));
  for (const [symbol, fault] of await create(call, listed)) faults.set(symbol, fault);
  const answers = new Array<Answer>(commands.length);
  await fanOut(places, async ([symbol, indexes]) => {
    const own = indexes.map((i) => commands[i] as InstrumentCommand);
    const fault = faults.get(symbol);
    let given: Answer[];
    try {
      given = fault
        ? own.map((each) => turnedAway(each, fault))
        : await once(instrumentOf(call.env, symbol).submit(call.reader, own));
    } catch (error) {
      given = new Array(own.length).fill(failed(error, call));
    }
    for (const [n, i] of indexes.entries()) answers[i] = given[n] as Answer;
    const isLeg = !fault && kindOf(symbol) !== "strategy";
    if (isLeg && own.some(({ type }) => type === "phase")) call.waitUntil(wakeStrategiesOn(call, symbol));
  });
  return answers;
}

/** A round that may not have arrived stops those after it, which would be decided on another market. */
async function inRounds(call: Call, commands: InstrumentCommand[]): Promise<Answer[]> {
  const answers = new Array<Answer>(commands.length).fill(SKIPPED);
  for (const round of roundsOf(commands.map(({ symbol }) => symbol))) {
    const own = round.map((i) => commands[i] as InstrumentCommand);
    const given = await toInstruments(call, own).catch((error) => new Array(own.length).fill(failed(error, call)));
    for (const [n, i] of round.entries()) answers[i] = given[n];
    if (given.some(({ result }) => result.status === "unknown")) break;
  }
  return answers;
}

async function sendDirect(call: Call, commands: Direct[]): Promise<Answer[]> {
  const parts = commands.flatMap((command) => (command.type === "bulkQuote" ? quotesOf(command) : command));
  const answers = await inRounds(call, parts);
  let next = 0;
  return commands.map((command) => {
    if (command.type !== "bulkQuote") return answers[next++] as Answer;
    next += command.quotes.length;
    const own = answers.slice(next - command.quotes.length, next);
    return { result: bulkResult(own.map(({ result }) => result)), events: own.flatMap(({ events }) => events) };
  });
}

/** Takes a change to those it concerns. It is acknowledged only if every holder of a lease has it. */
async function announce(call: Call, { change, holders, idle }: Published): Promise<Answer> {
  const seen = new Map<string, SeenEvent[]>();
  let missed: unknown;
  const push = (mustArrive: boolean) => async (symbol: string) => {
    try {
      seen.set(symbol, await retried(() => instrumentOf(call.env, symbol).push(call.reader, change)));
    } catch (error) {
      if (mustArrive) missed = error;
      else logFault(error, { requestId: call.requestId, object: symbol });
    }
  };
  await fanOut(holders, push(true));
  // A firm's answer must not depend on which instruments others have kept in use, so it waits for them all.
  if (call.reader.role === "firm") await fanOut(idle, push(true));
  else call.waitUntil(fanOut(idle, push(false), IDLE_AT_ONCE));
  if (missed) return failed(missed, call);
  const events = [...seen.keys()].sort().flatMap((symbol) => seen.get(symbol) ?? []);
  return { result: { status: "accepted", count: events.length }, events };
}

async function sendToRegistry(call: Call, command: RegistryCommand): Promise<Answer> {
  const published = await once(registryOf(call.env).execute(command));
  return published ? announce(call, published) : { result: { status: "accepted", count: 0 }, events: [] };
}

/** A command for the registry waits for all before it, and all after it wait for it. */
function stagesOf(commands: Command[]): (RegistryCommand | Direct[])[] {
  const stages: (RegistryCommand | Direct[])[] = [];
  for (const command of commands) {
    const last = stages.at(-1);
    if (isForRegistry(command)) stages.push(command);
    else if (Array.isArray(last)) last.push(command);
    else stages.push([command]);
  }
  return stages;
}

/** Carries out commands that have been admitted. `pathOf` names one in a message. */
export async function dispatch(
  call: Call,
  commands: Command[],
  pathOf: (index: number) => string,
): Promise<CommandsReply> {
  // A lone command that cannot be carried out changes nothing by itself, and its error needs no path.
  const isLone = pathOf(0) === "";
  const tried = isLone
    ? []
    : commands.flatMap((command, i): [string, RegistryCommand][] =>
        isForRegistry(command) ? [[pathOf(i), command]] : [],
      );
  if (tried.length > 0) await retried(() => registryOf(call.env).rehearse(tried));
  const answers: Answer[] = [];
  let stopped = false;
  for (const stage of stagesOf(commands)) {
    const fill = (answer: Answer): Answer[] => new Array(Array.isArray(stage) ? stage.length : 1).fill(answer);
    let given = fill(SKIPPED);
    try {
      if (!stopped) given = Array.isArray(stage) ? await sendDirect(call, stage) : [await sendToRegistry(call, stage)];
    } catch (error) {
      if (isLone) throw error;
      given = fill(failed(error, call));
    }
    stopped ||= given.some(({ result }) => result.status === "unknown");
    for (const answer of given) answers.push(answer);
  }
  const lost = answers.every(({ result }) =>
    (result.quotes ?? [result]).every(({ status }) => status === "unknown" || status === "skipped"),
  );
  const { code = "unavailable", message = "" } = answers[0]?.result ?? {};
  if (lost && answers.length > 0) throw new Refusal(503, code, message, { retryAfter: 1 });
  return replyOf(answers);
}
