import * as z from "zod";
import { Refusal } from "../../objects/refusal.ts";
import type { Wish } from "../../objects/streams/readers.ts";
import { fanOut, feedOf, instrumentOf, registryOf, retried } from "../../objects/stubs.ts";
import { InputError } from "../../protocol/errors.ts";
import { type Problem, problem } from "../../protocol/http.ts";
import { readSymbol } from "../../protocol/strategy.ts";
import { serverFrame } from "../../protocol/stream.ts";
import { className } from "../listing.ts";
import { type Call, type Route, route } from "../route.ts";
import { createdSymbol } from "../strategies.ts";

const resuming = {
  after: z.int().min(0).optional().describe("the last position that you have; the present, if left out"),
  ticket: z.string().optional().describe("in place of a key, from POST /v1/tickets"),
};

const stream = {
  method: "GET",
  takesTicket: true,
  replies: { 101: ["A WebSocket. Each frame is one of these.", serverFrame], 426: ["Not a WebSocket", problem] },
} satisfies Partial<Route>;

async function connect({ request }: Call, host: Pick<Fetcher, "fetch">, wish: Wish): Promise<Response> {
  const isUpgrade = request.headers.get("Upgrade")?.toLowerCase() === "websocket";
  const query = new URLSearchParams({ wish: JSON.stringify(wish) });
  const response = await host.fetch(`https://object/?${query}`, { headers: isUpgrade ? { Upgrade: "websocket" } : {} });
  if (!response.webSocket) throw Refusal.from(await response.json<Problem>());
  return new Response(null, { status: 101, webSocket: response.webSocket });
}

/** Gives the stream's epoch, once every instrument that could have an event knows to publish it. */
async function follow({ env }: Call, name: string): Promise<number> {
  await retried(() => registryOf(env).classInfo(name));
  const { epoch, holders } = await retried(() => registryOf(env).follow(name));
  if (!holders) return epoch;
  const errors: unknown[] = [];
  await fanOut(holders, (symbol) =>
    retried(() => instrumentOf(env, symbol).renew()).catch((error) => void errors.push(error)),
  );
  if (errors.length > 0) throw errors[0];
  await retried(() => registryOf(env).followed(name, epoch));
  return epoch;
}

export const streamRoutes = [
  route({
    ...stream,
    id: "streamInstrument",
    path: "/v1/instruments/{symbol}/stream",
    summary: "Open an instrument's stream, which also takes commands",
    query: z.strictObject({
      ...resuming,
      cancelOnDisconnect: z.boolean().default(false).describe("cancel your quotes here when the connection ends"),
    }),
    async handle(call) {
      const { identity, query } = call;
      const { after, cancelOnDisconnect } = query;
      if (cancelOnDisconnect && identity.role !== "firm")
        throw new InputError("cancelOnDisconnect", "is for a firm's key");
      const name = await createdSymbol(call);
      const { flipped } = readSymbol(call.params.symbol ?? "");
      const wish = { identity, name, after, cancelOnDisconnect, flipped, notices: true };
      return connect(call, instrumentOf(call.env, name), wish);
    },
  }),
  route({
    ...stream,
    id: "streamClass",
    path: "/v1/classes/{name}/stream",
    summary: "Open a stream of all the instruments of a class",
    query: z.strictObject({
      ...resuming,
      epoch: z.int().optional().describe("from the `hello` of the stream that `after` belongs to"),
      notices: z.boolean().default(false).describe("also bring `auctionStarted` and `auctionEnded`"),
    }),
    async handle(call) {
      const { after, epoch: afterEpoch, notices } = call.query;
      if (after !== undefined && afterEpoch === undefined) throw new InputError("epoch", "is required with after");
      const name = className(call);
      const wish = { identity: call.identity, name, after, afterEpoch, notices, cancelOnDisconnect: false };
      return connect(call, feedOf(call.env, name), { ...wish, epoch: await follow(call, name) });
    },
  }),
];
