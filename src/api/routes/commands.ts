import * as z from "zod";
import { admit } from "../../objects/admit.ts";
import { type CommandsReply, commandsReply } from "../../protocol/http.ts";
import { jsonOf } from "../body.ts";
import { dispatch } from "../dispatch.ts";
import { rate } from "../guard.ts";
import { type Call, json, route } from "../route.ts";
import { command } from "../schemas.ts";

/** Carries out one command or an array of them, as they came. */
export function submit(call: Call, body: unknown): Promise<CommandsReply> {
  const inputs = Array.isArray(body) ? body : [body];
  const pathOf = (index: number): string => (Array.isArray(body) ? `[${index}]` : "");
  rate.charge(call.identity, call.limits, inputs);
  return dispatch(call, admit(call.identity, inputs, call.limits, pathOf), pathOf);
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
    handle: async (call) => json(await submit(call, await jsonOf(call))),
  }),
];
