import * as z from "zod";
import { InputError, quoted } from "../../protocol/errors.ts";
import * as field from "../../protocol/fields.ts";
import { classOrdersPage, commandsReply, orderList, orderStatusList, problem } from "../../protocol/http.ts";
import { readType } from "../../protocol/parse.ts";
import { readSeries } from "../../protocol/symbol.ts";
import { classOrders } from "../../service/class-orders.ts";
import { Refusal } from "../../service/refusal.ts";
import { objectOf } from "../body.ts";
import { className, listed, read } from "../instruments.ts";
import { type Call, json, type Route, route } from "../route.ts";
import { commandBody } from "../schemas.ts";
import { submit } from "./commands.ts";
import { auctionIn } from "./instruments.ts";

const ORDERS = "/v1/instruments/{symbol}/orders";
const AUCTIONS = "/v1/instruments/{symbol}/auctions";
const byFirm = z.strictObject({ firm: field.name.optional().describe("for the operator: one firm's only") });
const oneOrder = byFirm.extend({
  finished: z.boolean().default(false).describe("also an order that is no longer live, and with its `status`"),
  sender: field.name.optional().describe("the initiator that named your firm in a contra under this id"),
});
const PAGE_ORDERS = 5000;

const STATUS_OF: Record<string, 404 | 409> = { duplicateId: 409, unknownOrder: 404, unknownAuction: 404 };

const REJECTED: Route["replies"] = { 422: ["A rule rejected it. `events` has the `rejected` events.", problem] };
const ENTERED: Route["replies"] = {
  200: ["A retry: the first result", commandsReply],
  201: ["Accepted", commandsReply],
  409: ["The id has been used for something else", problem],
  ...REJECTED,
};
const AMENDED: Route["replies"] = { 200: ["Done", commandsReply], ...REJECTED };

/** Whether a body's field says what the route says, however it is spelled. */
function agrees(name: string, own: unknown, given: unknown): boolean {
  if (own === given || typeof own !== "string") return own === given;
  if (name === "type") return readType(own) === given;
  return name === "symbol" ? (readSeries(own) ?? own) === readSeries(String(given)) : own === String(given);
}

/** Sends the command that a body and a path make together, and answers with the status that its result calls for. */
async function carryOut(
  call: Call,
  body: Record<string, unknown>,
  fromPath: Record<string, unknown>,
): Promise<Response> {
  await listed(call);
  // In the path's own spelling, which decides a strategy's signs.
  const given = { ...fromPath, symbol: call.params.symbol };
  for (const [name, value] of Object.entries(given)) {
    if (!agrees(name, body[name] ?? value, value))
      throw new InputError(name, `is given by the route, as ${quoted(value)}; leave it out`);
  }
  const reply = await submit(call, { ...body, ...given });
  const { status, code = "", message = "", repeat } = reply.results[0] ?? {};
  if (status === "accepted") return json(reply, call.request.method === "POST" && !repeat ? 201 : 200);
  const refusal = STATUS_OF[code] ?? 422;
  throw new Refusal(refusal, refusal === 404 ? "notFound" : code, message, { events: reply.events });
}

/** Whose orders the key asks for and may read: one firm's, or for the operator everyone's. */
function firmOf({ identity, query }: Call<z.output<typeof byFirm>>): string | undefined {
  if (identity.firm !== undefined && (query.firm ?? identity.firm) !== identity.firm) {
    throw new Refusal(403, "forbidden", "a firm may read only its own orders", { field: "firm" });
  }
  return identity.firm ?? query.firm;
}

async function getOrder(call: Call<z.output<typeof oneOrder>>): Promise<Response> {
  const { finished, sender } = call.query;
  const [firm, name] = [firmOf(call), { id: call.params.id ?? "", sender }];
  const orders = await read<unknown[]>(call, (host, symbol) =>
    finished ? host.orderStatus(symbol, firm, name) : host.orders(symbol, firm, name),
  );
  if (orders.length > 0) return json({ orders });
  const cause = finished ? "is known here; a finished id is forgotten after 10,000 more" : "is live";
  throw new Refusal(404, "notFound", `no order ${quoted(name.id)} ${cause}`);
}

const fromFirm = { roles: ["firm"], chargesItself: true } satisfies Partial<Route>;
const ownOrders = { method: "GET", roles: ["firm", "operator"], query: byFirm } satisfies Partial<Route>;

export const orderRoutes = [
  route({
    ...ownOrders,
    id: "listOrders",
    path: ORDERS,
    summary: "List your live orders, quotes and responses",
    replies: { 200: ["The live orders. The operator sees every firm's.", orderList] },
    async handle(call) {
      const firm = firmOf(call);
      return json({ orders: await read(call, (host, symbol) => host.orders(symbol, firm)) });
    },
  }),
  route({
    ...ownOrders,
    id: "listClassOrders",
    path: "/v1/classes/{name}/orders",
    summary: "List your live orders, quotes and responses in a whole class",
    query: byFirm.extend({
      after: z.string().max(600).default("").describe("the `symbol` of the last order that you have"),
      limit: z
        .int()
        .min(1)
        .default(PAGE_ORDERS)
        .describe(`a page ends with the instrument that brings it to this many; at most ${PAGE_ORDERS}`),
    }),
    replies: { 200: ["By symbol, and within it by time. The operator sees every firm's.", classOrdersPage] },
    async handle(call) {
      const { after, limit } = call.query;
      return json(
        await classOrders(call.env, className(call), {
          firm: firmOf(call),
          after,
          limit: Math.min(limit, PAGE_ORDERS),
        }),
      );
    },
  }),
  route({
    ...fromFirm,
    id: "sendOrder",
    method: "POST",
    path: ORDERS,
    summary: "Send an order",
    body: commandBody("order"),
    replies: ENTERED,
    handle: async (call) => carryOut(call, await objectOf(call), { type: "order" }),
  }),
  route({
    ...ownOrders,
    id: "getOrder",
    path: `${ORDERS}/{id}`,
    summary: "Read an order",
    query: oneOrder,
    replies: { 200: ["The order, or the sides of a quote", orderStatusList] },
    handle: getOrder,
  }),
  route({
    ...fromFirm,
    id: "modifyOrder",
    method: "PATCH",
    path: `${ORDERS}/{id}`,
    summary: "Modify an order or a response",
    body: commandBody("modify", "id"),
    replies: AMENDED,
    handle: async (call) => carryOut(call, await objectOf(call), { type: "modify", id: call.params.id }),
  }),
  route({
    ...fromFirm,
    id: "cancelOrder",
    method: "DELETE",
    path: `${ORDERS}/{id}`,
    summary: "Cancel an order, a quote or a response",
    replies: AMENDED,
    handle: (call) => carryOut(call, {}, { type: "cancel", id: call.params.id }),
  }),
  route({
    ...fromFirm,
    id: "startAuction",
    method: "POST",
    path: AUCTIONS,
    summary: "Send a cross, to start an auction",
    body: commandBody("cross"),
    replies: ENTERED,
    handle: async (call) => carryOut(call, await objectOf(call), { type: "cross" }),
  }),
  route({
    ...fromFirm,
    id: "respond",
    method: "POST",
    path: `${AUCTIONS}/{auction}/responses`,
    summary: "Respond to an auction",
    body: commandBody("response", "auction"),
    replies: ENTERED,
    handle: async (call) => carryOut(call, await objectOf(call), { type: "response", auction: auctionIn(call) }),
  }),
];
