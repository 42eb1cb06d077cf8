import * as z from "zod";
import type { Command, InstrumentCommand } from "../../protocol/commands.ts";
import { type CommandsReply, commandsReply } from "../../protocol/http.ts";
import { admit, onlyCancels } from "../../service/admit.ts";
import { knownPlace } from "../../service/directory.ts";
import { dispatch, submitTo } from "../../service/dispatch.ts";
import { jsonOf } from "../body.ts";
import { rate } from "../guard.ts";
import { type Call, json, jsonText, route } from "../route.ts";
import { command } from "../schemas.ts";

const sending = z.strictObject({
  events: z.boolean().default(true).describe("with `false`, the reply has the results alone"),
});

function admitted(call: Call, body: unknown): [Command[], pathOf: (index: number) => string] {
  const inputs = Array.isArray(body) ? body : [body];
  const pathOf = (index: number): string => (Array.isArray(body) ? `[${index}]` : "");
  if (call.unchecked && !onlyCancels(inputs)) throw call.unchecked;
  rate.charge(call.identity, call.limits, inputs);
  return [admit(call.identity, inputs, call.limits, pathOf), pathOf];
}

/** Carries out one command or an array of them, as they came. */
export function submit(call: Call, body: unknown): Promise<CommandsReply> {
  return dispatch({ ...call, withEvents: true }, ...admitted(call, body));
}

/** The one host that all these are for, if nothing else need hear of them. A `phase` also concerns other strategies. */
function soleHost(commands: Command[]): string | undefined {
  const hostOf = (each: Command): string | undefined =>
    each.type !== "phase" && "symbol" in each ? knownPlace(each.symbol)?.host : undefined;
  const host = commands[0] && hostOf(commands[0]);
  return commands.every((each) => hostOf(each) === host) ? host : undefined;
}

async function sendCommands(call: Call<z.output<typeof sending>>): Promise<Response> {
  const [commands, pathOf] = admitted(call, await jsonOf(call));
  const sender = { ...call, withEvents: call.query.events };
  const host = soleHost(commands);
  if (host === undefined) return json(await dispatch(sender, commands, pathOf));
  // Most requests are like this, and the host's answer goes out as it is.
  return jsonText(await submitTo(host, sender, commands as InstrumentCommand[]));
}

export const commandRoutes = [
  route({
    id: "sendCommands",
    method: "POST",
    path: "/v1/commands",
    summary: "Send one command, or an array",
    description:
      "A command that breaks a rule is a `rejected` event. A malformed one refuses the whole request, and nothing changes. An array keeps its order within each instrument.",
    chargesItself: true,
    query: sending,
    body: z.union([command, z.array(command)]),
    replies: { 200: ["The events that the sender may see, and a result for each command", commandsReply] },
    handle: sendCommands,
  }),
];
