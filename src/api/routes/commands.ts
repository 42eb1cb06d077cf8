import * as z from "zod";
import { admit } from "../../objects/admit.ts";
import { Refusal } from "../../objects/refusal.ts";
import { instrumentOf } from "../../objects/stubs.ts";
import type { Command } from "../../protocol/commands.ts";
import { type CommandsReply, commandsReply } from "../../protocol/http.ts";
import { jsonOf } from "../body.ts";
import { dispatch } from "../dispatch.ts";
import { rate } from "../guard.ts";
import { isKnown } from "../listing.ts";
import { type Call, json, jsonText, route } from "../route.ts";
import { command } from "../schemas.ts";

function admitted(call: Call, body: unknown): [Command[], pathOf: (index: number) => string] {
  const inputs = Array.isArray(body) ? body : [body];
  const pathOf = (index: number): string => (Array.isArray(body) ? `[${index}]` : "");
  rate.charge(call.identity, call.limits, inputs);
  return [admit(call.identity, inputs, call.limits, pathOf), pathOf];
}

/** Carries out one command or an array of them, as they came. */
export function submit(call: Call, body: unknown): Promise<CommandsReply> {
  return dispatch(call, ...admitted(call, body));
}

/** The one series that all these are for, if nothing else need hear of them. A `phase` also concerns its strategies. */
function soleSeries(commands: Command[]): string | undefined {
  const [first] = commands;
  if (!first || !("symbol" in first) || !isKnown(first.symbol)) return undefined;
  const isSole = commands.every((each) => each.type !== "phase" && "symbol" in each && each.symbol === first.symbol);
  return isSole ? first.symbol : undefined;
}

async function sendCommands(call: Call): Promise<Response> {
  const [commands, pathOf] = admitted(call, await jsonOf(call));
  const symbol = soleSeries(commands);
  if (symbol === undefined) return json(await dispatch(call, commands, pathOf));
  // Most requests are like this, and the series' answer goes out as it is.
  const reply = await instrumentOf(call.env, symbol).submitJson(JSON.stringify([call.reader, commands]));
  if (typeof reply === "string") return jsonText(reply);
  throw Refusal.from(reply.problem);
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
    body: z.union([command, z.array(command)]),
    replies: { 200: ["The events that the sender may see, and a result for each command", commandsReply] },
    handle: sendCommands,
  }),
];
