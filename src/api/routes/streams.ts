import * as z from "zod";
import { InputError } from "../../protocol/errors.ts";
import { eventType } from "../../protocol/events.ts";
import { type Problem, problem } from "../../protocol/http.ts";
import { readSymbol } from "../../protocol/strategy.ts";
import { serverFrame } from "../../protocol/stream.ts";
import { callAll, retried } from "../../service/calls.ts";
import { openStream, type StreamObject, type StreamRequest } from "../../service/objects/streams.ts";
import { Refusal } from "../../service/refusal.ts";
import { gatewayFor, hostOf, registryOf, streamServerOf } from "../../service/stubs.ts";
import { className, created } from "../instruments.ts";
import { type Call, type Route, route } from "../route.ts";

const reading = z.strictObject({
  after: z.int().min(0).optional().describe("the last position that you have; the present, if left out"),
  ticket: z.string().optional().describe("in place of a key, from POST /v1/tickets"),
  events: z.boolean().default(true).describe("with `false`, the stream brings the results of your commands alone"),
  types: z.array(eventType).optional().describe("the only types of event to bring, with commas between"),
  cancelOnDisconnect: z.boolean().default(false).describe("cancel your quotes here when the connection ends"),
});

const stream = {
  method: "GET",
  takesTicket: true,
  replies: { 101: ["A WebSocket. Each frame is one of these.", serverFrame], 426: ["Not a WebSocket", problem] },
} satisfies Partial<Route>;

/** What both kinds of stream ask for in the same way. */
function wanted({ identity, query }: Call<z.output<typeof reading>>) {
  const { after, events, types, cancelOnDisconnect } = query;
  if (cancelOnDisconnect && identity.role !== "firm") throw new InputError("cancelOnDisconnect", "is for a firm's key");
  if (types && !events) throw new InputError("types", "cannot be given with events=false");
  return { identity, after, withEvents: events, types: types && [...new Set(types)], cancelOnDisconnect };
}

async function connect(
  { env, request }: Call,
  object: StreamObject,
  asked: Omit<StreamRequest, "object">,
): Promise<Response> {
  const isUpgrade = request.headers.get("Upgrade")?.toLowerCase() === "websocket";
  const response = await openStream(streamServerOf(env, object), { ...asked, object: object.name }, isUpgrade);
  if (!response.webSocket) throw Refusal.from(await response.json<Problem>());
  return new Response(null, { status: 101, webSocket: response.webSocket });
}

/** Gives the stream's epoch, once every host that could have an event knows to publish it. */
async function follow({ env }: Call, name: string): Promise<number> {
  const { epoch, holders } = await retried(() => registryOf(env).follow(name));
  if (!holders) return epoch;
  await callAll(holders, (host) => retried(() => hostOf(env, host).renew()));
  await retried(() => registryOf(env).followed(name, epoch));
  return epoch;
}

export const streamRoutes = [
  route({
    ...stream,
    id: "streamInstrument",
    path: "/v1/instruments/{symbol}/stream",
    summary: "Open an instrument's stream, which also takes commands",
    query: reading,
    async handle(call) {
      const asked = wanted(call);
      const { symbol, host } = await created(call);
      const { flipped } = readSymbol(call.params.symbol ?? "");
      return connect(call, { kind: "instrument", name: host }, { ...asked, name: symbol, flipped, notices: true });
    },
  }),
  route({
    ...stream,
    id: "streamClass",
    path: "/v1/classes/{name}/stream",
    summary: "Open a stream of all the instruments of a class, which can also take a firm's commands",
    query: reading.extend({
      epoch: z.int().optional().describe("from the `hello` of the stream that `after` belongs to"),
      notices: z.boolean().default(false).describe("also bring `auctionStarted` and `auctionEnded`"),
      commands: z.boolean().default(false).describe("also take commands; `cancelOnDisconnect` implies it"),
    }),
    async handle(call) {
      const { env, identity, query } = call;
      const asked = wanted(call);
      const takesCommands = query.commands || query.cancelOnDisconnect;
      if (takesCommands && identity.firm === undefined) throw new InputError("commands", "is for a firm's key");
      if (!takesCommands && !query.events) throw new InputError("events", "can be false only with commands=true");
      if (query.events && query.after !== undefined && query.epoch === undefined)
        throw new InputError("epoch", "is required with after");
      const name = className(call);
      await retried(() => registryOf(env).classInfo(name));
      const epoch = query.events ? await follow(call, name) : undefined;
      const object = takesCommands ? gatewayFor(name, identity.firm ?? "") : { kind: "class" as const, name };
      return connect(call, object, { ...asked, name, epoch, afterEpoch: query.epoch, notices: query.notices });
    },
  }),
];
