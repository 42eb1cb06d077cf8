// Takes admitted commands to their hosts, and to the registry.
import type { Fault } from "../engine/listing.ts";
import type { Place } from "../journal/placement.ts";
import { type Command, type InstrumentCommand, isStanding } from "../protocol/commands.ts";
import type { CommandsReply } from "../protocol/http.ts";
import { legsOf } from "../protocol/strategy.ts";
import { kindOf } from "../protocol/symbol.ts";
import {
  type Answer,
  answersIn,
  type Direct,
  failed,
  joined,
  partsOf,
  replyOf,
  SKIPPED,
  turnedAway,
} from "./answers.ts";
import { fanOut, once, retried } from "./calls.ts";
import { sendToRegistry } from "./class-wide.ts";
import { findOrCreate, knownHosts } from "./directory.ts";
import { toJson } from "./objects/host.ts";
import type { RegistryCommand } from "./objects/registry.ts";
import { logFault, Refusal } from "./refusal.ts";
import { roundsOf } from "./rounds.ts";
import type { Submitter } from "./sender.ts";
import { hostOf, registryOf } from "./stubs.ts";

export function isForRegistry(command: Command): command is RegistryCommand {
  return command.type === "class" || command.type === "list" || "class" in command || isStanding(command);
}

/** One call, which keeps the commands' order and makes them one row. Gives a `CommandsReply` as JSON. */
export function submitTo(host: string, sender: Submitter, commands: InstrumentCommand[]): Promise<string> {
  const { env, reader, withEvents, connection } = sender;
  return once(hostOf(env, host).submit(toJson({ reader, withEvents, commands, connection })));
}

/** Wakes the strategies on a leg whose phase has changed. One that is missed still finds out before it does anything. */
async function wakeStrategiesOn({ env, requestId, reader }: Submitter, leg: string): Promise<void> {
  const log = (error: unknown): void => logFault(error, { requestId, object: leg });
  const symbols = await retried(() => registryOf(env).strategiesOn(leg)).catch(log);
  await fanOut(symbols ?? [], async (symbol) => {
    await retried(() => hostOf(env, symbol).status(symbol, reader)).catch(log);
  });
}

/** A failure becomes the answer to each command. */
export async function askHost(sender: Submitter, host: string, commands: InstrumentCommand[]): Promise<Answer[]> {
  try {
    return answersIn(JSON.parse(await submitTo(host, sender, commands)));
  } catch (error) {
    return new Array(commands.length).fill(failed(error, sender.requestId));
  } finally {
    for (const { type, symbol } of commands) {
      if (type === "phase" && kindOf(symbol) !== "strategy") sender.waitUntil(wakeStrategiesOn(sender, symbol));
    }
  }
}

function allowed(place: Place | Fault, symbol: string, { onlyClass }: Submitter): Place | Fault {
  if (!("host" in place) || (onlyClass ?? place.class) === place.class) return place;
  // A leg reads the same whichever way round the sender spelled the strategy.
  const named = kindOf(symbol) === "strategy" ? legsOf(symbol)[0]?.symbol : symbol;
  return { code: "notListed", message: `${named} is not listed in ${onlyClass}, the class of this stream` };
}

/** A round that may not have arrived stops those after it, which would be decided on another market. */
async function inRounds(sender: Submitter, commands: InstrumentCommand[]): Promise<Answer[]> {
  const symbols = commands.map(({ symbol }) => symbol);
  const places = await findOrCreate(sender, symbols);
  const answers = new Array<Answer>(commands.length).fill(SKIPPED);
  const hosts = commands.map((command, i) => {
    const place = allowed(places.get(command.symbol) as Place | Fault, command.symbol, sender);
    if ("host" in place) return place.host;
    answers[i] = turnedAway(command, place);
    return "";
  });
  for (const round of roundsOf(symbols, hosts)) {
    const byHost = Map.groupBy(round, (i) => hosts[i] as string);
    byHost.delete("");
    await fanOut(byHost, async ([host, indexes]) => {
      const own = indexes.map((i) => commands[i] as InstrumentCommand);
      for (const [n, answer] of (await askHost(sender, host, own)).entries()) answers[indexes[n] as number] = answer;
    });
    if (round.some((i) => answers[i]?.result.status === "unknown")) break;
  }
  return answers;
}

async function sendDirect(sender: Submitter, commands: Direct[]): Promise<Answer[]> {
  const parts = partsOf(commands);
  const lost = (error: unknown): Answer[] => new Array(parts.length).fill(failed(error, sender.requestId));
  return joined(commands, await inRounds(sender, parts).catch(lost));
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

/** A mass cancel in a class that is known needs no trial, and must go on while the registry is down. */
async function rehearse({ env }: Submitter, commands: Command[], pathOf: (index: number) => string): Promise<void> {
  const tried = commands.flatMap((command, i): [string, RegistryCommand][] =>
    isForRegistry(command) && !(command.type === "massCancel" && knownHosts(command.class).size > 0)
      ? [[pathOf(i), command]]
      : [],
  );
  if (tried.length > 0) await retried(() => registryOf(env).rehearse(tried));
}

/** Throws if no command is known to have been decided. */
export function checkNotLost(answers: Answer[]): void {
  const lost = answers.every(({ result }) =>
    (result.quotes ?? [result]).every(({ status }) => status === "unknown" || status === "skipped"),
  );
  const { code = "unavailable", message = "" } = answers[0]?.result ?? {};
  if (lost && answers.length > 0) throw new Refusal(503, code, message, { retryAfter: 1 });
}

/** Carries out commands that have been admitted. `pathOf` names one in a message. */
export async function dispatch(
  sender: Submitter,
  commands: Command[],
  pathOf: (index: number) => string,
): Promise<CommandsReply> {
  // A lone command that cannot be carried out changes nothing by itself, and its error needs no path.
  const isLone = pathOf(0) === "";
  if (!isLone) await rehearse(sender, commands, pathOf);
  const answers: Answer[] = [];
  let stopped = false;
  for (const stage of stagesOf(commands)) {
    const fill = (answer: Answer): Answer[] => new Array(Array.isArray(stage) ? stage.length : 1).fill(answer);
    let given = fill(SKIPPED);
    try {
      if (!stopped)
        given = Array.isArray(stage) ? await sendDirect(sender, stage) : [await sendToRegistry(sender, stage)];
    } catch (error) {
      if (isLone) throw error;
      given = fill(failed(error, sender.requestId));
    }
    stopped ||= given.some(({ result }) => result.status === "unknown");
    for (const answer of given) answers.push(answer);
  }
  checkNotLost(answers);
  return replyOf(answers, sender.withEvents);
}
