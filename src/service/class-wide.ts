// Commands for the registry: each joins its class's log, and is then taken to the class's hosts.
import { cancelledFirm } from "../journal/registry-entry.ts";
import type { ClassWideCommand } from "../protocol/commands.ts";
import { warningAbout } from "../protocol/warnings.ts";
import { byText } from "../report/collections.ts";
import type { Answer } from "./answers.ts";
import { callAll, fanOut, inTime, isUnanswered, once, retried } from "./calls.ts";
import { knownHosts } from "./directory.ts";
import { type Effects, fromJson } from "./objects/host.ts";
import type { Logged, RegistryCommand } from "./objects/registry.ts";
import { logFault } from "./refusal.ts";
import type { Submitter } from "./sender.ts";
import { hostOf, notifierOf, registryOf } from "./stubs.ts";

/** A change is acknowledged only if every holder of a lease has it. */
async function announce(sender: Submitter, { class: name, change, holders, idle }: Logged): Promise<Effects[]> {
  const { env, reader, withEvents } = sender;
  // The answer to a cancel has all that it took. Nobody is waiting for the answer to a cancel on disconnect.
  const waitsForAll = cancelledFirm(change) !== undefined && change.connection === undefined;
  const [awaited, others] = waitsForAll ? [holders.concat(idle), []] : [holders, idle];
  const effects: Effects[] = [];
  try {
    await callAll(awaited, async (host) => {
      effects.push(fromJson(await retried(() => hostOf(env, host).push({ reader, withEvents }, change))));
    });
  } finally {
    // The change holds without this, since an idle host catches up before it does anything.
    const log = (error: unknown): void => logFault(error, { requestId: sender.requestId, object: name });
    if (others.length > 0) await retried(() => notifierOf(env, name).notify(others)).catch(log);
  }
  return effects;
}

function answerFrom(effects: Effects[]): Answer {
  const events = effects.flatMap((each) => each.events).sort((a, b) => byText(a.symbol, b.symbol));
  return { result: { status: "accepted", count: effects.reduce((sum, { count }) => sum + count, 0) }, events };
}

/** Without the registry nobody knows all the hosts, so the sender is still told to send it again. */
function cancelInKnownHosts({ env, requestId }: Submitter, command: ClassWideCommand): Promise<void> {
  return fanOut(knownHosts(command.class), (host) =>
    once(hostOf(env, host).massCancel(command)).catch((error) => logFault(error, { requestId, object: host })),
  );
}

export async function sendToRegistry(
  sender: Submitter,
  command: RegistryCommand,
  connection?: number,
): Promise<Answer> {
  let logged: Logged[];
  try {
    const asking = once(registryOf(sender.env).execute(command, connection));
    logged = await (command.type === "massCancel" ? inTime("the registry", asking) : asking);
  } catch (error) {
    if (command.type === "massCancel" && isUnanswered(error)) await cancelInKnownHosts(sender, command);
    throw error;
  }
  const effects: Effects[] = [];
  // A few classes at a time, since each calls many hosts.
  await callAll(logged, async (each) => effects.push(...(await announce(sender, each))), 4);
  const answer = answerFrom(effects);
  const settings = logged[0]?.change.settings;
  const warning = settings && warningAbout(settings);
  if (warning) answer.result.warning = warning;
  return answer;
}
