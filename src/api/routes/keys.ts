import { InputError } from "../../protocol/errors.ts";
import { identity, keyList, keyRequest, newKey, serviceLimits, ticket } from "../../protocol/http.ts";
import { validator } from "../../protocol/validate.ts";
import { fanOut, once, retried } from "../../service/calls.ts";
import type { StreamObject } from "../../service/objects/streams.ts";
import { Refusal } from "../../service/refusal.ts";
import { registryOf, streamServerOf } from "../../service/stubs.ts";
import { distrust } from "../auth.ts";
import { objectOf } from "../body.ts";
import { type Call, json, route } from "../route.ts";

const checkKeyRequest = validator(keyRequest);
const OBJECTS_AT_ONCE = 500;

/** Closes a key's sockets. Progress is kept, so a call that fails or runs out of subrequests can be repeated. */
async function closeSockets({ env }: Call, id: string, objects: StreamObject[]): Promise<void> {
  let missed = 0;
  for (let start = 0; start < objects.length; start += OBJECTS_AT_ONCE) {
    const closed: StreamObject[] = [];
    await fanOut(objects.slice(start, start + OBJECTS_AT_ONCE), async (object) => {
      await retried(() => streamServerOf(env, object).revoke(id)).then(
        () => closed.push(object),
        () => missed++,
      );
    });
    await retried(() => registryOf(env).unwatch(id, closed));
  }
  if (missed === 0) return;
  const detail = `the key is revoked, but ${missed} objects may still have a stream of it open; send this again`;
  throw new Refusal(503, "unavailable", detail, { retryAfter: 1 });
}

export const keyRoutes = [
  route({
    id: "getMe",
    method: "GET",
    path: "/v1/me",
    summary: "Read whose key this is",
    replies: { 200: ["The key's id, role and firm", identity] },
    handle: async (call) => json(call.identity),
  }),
  route({
    id: "getLimits",
    method: "GET",
    path: "/v1/limits",
    summary: "Read the limits in force",
    replies: { 200: ["The limits", serviceLimits] },
    handle: async (call) => json(call.limits),
  }),
  route({
    id: "createKey",
    method: "POST",
    path: "/v1/keys",
    summary: "Make a key",
    roles: ["operator"],
    body: keyRequest,
    replies: { 201: ["The key, which is shown only here", newKey] },
    async handle(call) {
      const { role = "firm", ...names } = checkKeyRequest(await objectOf(call));
      if (role === "firm" && names.firm === undefined)
        throw new InputError("firm", "is required, unless role is feed or operator");
      if (role !== "firm" && names.firm !== undefined) throw new InputError("firm", `a key of the ${role} has no firm`);
      return json(await once(registryOf(call.env).createKey({ role, ...names })), 201);
    },
  }),
  route({
    id: "listKeys",
    method: "GET",
    path: "/v1/keys",
    summary: "List the keys",
    roles: ["operator"],
    replies: { 200: ["Every key made here, revoked ones too", keyList] },
    handle: async ({ env }) => json({ keys: await retried(() => registryOf(env).keys()) }),
  }),
  route({
    id: "revokeKey",
    method: "DELETE",
    path: "/v1/keys/{id}",
    summary: "Revoke a key",
    description: "Its streams are closed before the answer. Its requests are refused everywhere within 5 seconds.",
    roles: ["operator"],
    replies: { 204: ["Revoked"] },
    async handle(call) {
      const { id = "" } = call.params;
      const objects = await retried(() => registryOf(call.env).revoke(id));
      distrust(id);
      await closeSockets(call, id, objects);
      return new Response(null, { status: 204 });
    },
  }),
  route({
    id: "createTicket",
    method: "POST",
    path: "/v1/tickets",
    summary: "Get a ticket, with which a browser can open a stream",
    replies: { 201: ["A ticket for one stream, good for 30 seconds", ticket] },
    handle: async (call) => json(await retried(() => registryOf(call.env).issueTicket(call.identity)), 201),
  }),
];
