import * as z from "zod";
import { eventSchemas } from "./events.ts";
import * as field from "./fields.ts";
import { classSettings } from "./settings.ts";
import type { SeenEvent } from "./visibility.ts";

const count = z.int().min(0);
const { accepted, auctionEnded, auctionStarted, bbo, routed, trade } = eventSchemas;
const decimal = trade.shape.price;
const STAMP = { type: true, symbol: true, at: true, seq: true } as const;

/** An event as any reader may get it: a trade may lack its parties, step and rule. */
export const seenEvent = z.union(
  Object.values({
    ...eventSchemas,
    trade: trade.partial({ buy: true, sell: true, aggressor: true, step: true, rule: true }),
  }),
) as z.ZodType<SeenEvent>;

const events = z.array(seenEvent);

const outcome = z.strictObject({
  /** `unknown`: its instrument did not answer, so it may have been carried out. `skipped`: it was not. */
  status: z.enum(["accepted", "rejected", "unknown", "skipped"]),
  /** How many events the command gave its sender, also where it asked for none. They are in the order of the results. */
  count,
  /** The `seq` of the first of them, on a command for one instrument. */
  seq: count.optional(),
  code: z.string().optional(),
  message: z.string().optional(),
  /** The command had come before. This is its first result, and nothing has changed. */
  repeat: z.literal(true).optional(),
});

/** What became of one command. A `bulkQuote` is accepted if all its `quotes` are. */
export const result = outcome.extend({
  quotes: z.array(outcome).optional(),
  /** On a `class` command: a danger in the settings that the class now has. */
  warning: z.string().optional(),
});
export type Result = z.output<typeof result>;

export const commandsReply = z.strictObject({ events, results: z.array(result) });
export type CommandsReply = z.output<typeof commandsReply>;

export const eventsReply = z.strictObject({ events });
export const eventsPage = z.strictObject({ events, more: z.boolean() });
export type EventsPage = z.output<typeof eventsPage>;

/** An error, after RFC 9457. */
export const problem = z.strictObject({
  title: z.string(),
  status: z.int(),
  code: z.string(),
  detail: z.string(),
  /** The path of the field at fault, such as `[2].contras[0].qty`. */
  field: z.string().optional(),
  /** The line at fault in a scenario or an export. */
  line: count.optional(),
  /** Seconds to wait. */
  retryAfter: count.optional(),
  /** On a 422 from a resource route: the `rejected` events. */
  events: events.optional(),
  requestId: z.string().optional(),
});
export type Problem = z.output<typeof problem>;

export const role = z.enum(["operator", "feed", "firm"]);

/** `role` is `firm` unless named, and only that role takes a `firm`. */
export const keyRequest = z.strictObject({
  role: role.optional(),
  firm: field.name.optional(),
  label: field.name.optional(),
});
export type KeyRequest = z.input<typeof keyRequest>;

export const identity = z.strictObject({ id: z.string(), role, firm: field.name.optional() });
export type Identity = z.output<typeof identity>;

export const keyInfo = identity.extend({
  label: field.name.optional(),
  createdAt: field.millis,
  revokedAt: field.millis.optional(),
});
export type KeyInfo = z.output<typeof keyInfo>;

export const newKey = keyInfo.extend({ key: z.string() });
export type NewKey = z.output<typeof newKey>;

export const keyList = z.strictObject({ keys: z.array(keyInfo) });
export const ticket = z.strictObject({ ticket: z.string(), expiresAt: field.millis });
export type Ticket = z.output<typeof ticket>;

export const classStanding = z.strictObject({
  /** Each firm that has sent `consent`, with the firms that may name it as a contra. */
  consents: z.array(z.strictObject({ firm: field.name, initiators: z.array(field.name) })),
  suspended: z.array(field.name),
});

/** Only the operator sees other firms' appointments, consents and suspensions. `series` counts the listed ones. */
export const classInfo = z.strictObject({
  name: z.string(),
  phase: field.phase,
  series: count,
  settings: classSettings,
  ...classStanding.shape,
});
export type ClassInfo = z.output<typeof classInfo>;

export const classList = z.strictObject({ classes: z.array(classInfo) });
export const symbolsPage = z.strictObject({ symbols: z.array(z.string()), more: z.boolean() });
export type SymbolsPage = z.output<typeof symbolsPage>;

const level = z.strictObject({ price: decimal, qty: count });
export const book = z.strictObject({ bids: z.array(level), asks: z.array(level) });

const market = bbo.omit(STAMP);
const notice = auctionStarted.omit(STAMP);

/** `seq` is the reader's latest, from which a stream or the history goes on. */
export const status = z.strictObject({
  symbol: z.string(),
  class: z.string(),
  phase: field.phase,
  bbo: market,
  nbbo: market.optional(),
  sbbo: market.optional(),
  auctions: z.array(notice),
  seq: count,
});
export type Status = z.output<typeof status>;

const openOrder = z.strictObject({
  firm: field.name,
  id: field.name,
  kind: accepted.shape.kind,
  side: field.side,
  capacity: field.capacity,
  price: decimal.optional(),
  open: count,
  filled: count,
  displayed: count,
  sender: field.name.optional(),
});
export const orderList = z.strictObject({ orders: z.array(openOrder) });

/** An order that may have finished. A quote that only pulled the one before it has no `side`. */
const orderStatus = openOrder
  .partial({ side: true })
  .extend({ status: z.enum(["open", "filled", "cancelled", "rejected"]) });
export type OrderStatus = z.output<typeof orderStatus>;

/** `status` is there if it was asked for with `finished=true`. */
export const orderStatusList = z.strictObject({ orders: z.array(orderStatus.partial({ status: true })) });

const classOrder = openOrder.extend({ symbol: z.string() });
export type ClassOrder = z.output<typeof classOrder>;
export const classOrdersPage = z.strictObject({ orders: z.array(classOrder), more: z.boolean() });
export type ClassOrdersPage = z.output<typeof classOrdersPage>;

export const routeList = z.strictObject({ routes: z.array(routed.omit(STAMP)) });

/** What anyone may know of an auction. It is running while it has no `reason`. */
export const auctionSummary = notice.extend({
  startedAt: field.millis,
  endedAt: field.millis.optional(),
  reason: auctionEnded.shape.reason.optional(),
  filled: count,
});
export type AuctionSummary = z.output<typeof auctionSummary>;

export const auctionsPage = z.strictObject({ auctions: z.array(auctionSummary), more: z.boolean() });
export type AuctionsPage = z.output<typeof auctionsPage>;

export const auctionDetail = auctionSummary.extend({ events });
export type AuctionDetail = z.output<typeof auctionDetail>;

export const restored = z.strictObject({ symbol: z.string(), batches: count, events: count });
export type Restored = z.output<typeof restored>;

const bound = z.int().min(1);

/** The limits that an operator may change. */
export const serviceLimits = z.strictObject({
  bodyBytes: bound,
  batchCommands: bound,
  ordersPerFirm: bound,
  responsesPerFirm: bound,
  auctionsPerFirm: bound,
  interestPerFirm: bound,
  strategiesPerFirm: bound,
  requestsPerSecond: bound,
  commandsPerSecond: bound,
  socketsPerFirm: bound,
  unackedEvents: bound,
  scenarioCommands: bound,
  scenarioEvents: bound,
});
export type ServiceLimits = z.output<typeof serviceLimits>;
