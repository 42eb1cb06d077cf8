import * as z from "zod";
import { customerFlags, decimal, flag, market, size } from "./event-fields.ts";
import * as field from "./fields.ts";
import { type LegMarket, legMarket } from "./leg-market.ts";
import { classSettings, rulebook } from "./settings.ts";

const party = z.strictObject({ firm: field.name, id: field.name });
const twoSided = { ...market, bidQty: size.optional(), askQty: size.optional() };

/** `sender` is the initiator, on a contra that was solicited from another firm. Its id is then the sender's. */
const owned = { ...party.shape, sender: field.name.optional() };
const tradeParty = z.strictObject(owned);

/** The part of an allocation that gave a trade its contracts. */
export const step = z.enum([
  "customer",
  "pmm",
  "dpm",
  "lmm",
  "smallOrder",
  "priceTime",
  "proRata",
  "reserve",
  "aon",
  "autoMatch",
  "initiatorShare",
  "priorityOrder",
  "unchanged",
  "initiatorBalance",
  "midpoint",
  "lockedCustomer",
  "leftover",
  "sweep",
  "customerCross",
]);

export const cancelReason = z.enum([
  "requested",
  "massCancel",
  "unfilled",
  "awayMarket",
  "mtp",
  "replaced",
  "modified",
  "expired",
  "auctionEnded",
  "halt",
  "represented",
  "routeReturned",
  "priceCheck",
  "appointmentEnded",
  "legUnavailable",
]);

export const endReason = z.enum(["timer", "order", "close", "halt", "legUnavailable"]);

function event<T extends string, Shape extends z.ZodRawShape>(type: T, shape: Shape) {
  return z.strictObject({ type: z.literal(type), symbol: z.string(), at: field.millis, seq: size, ...shape });
}

/** The schema of each event, by `type`, as the operator sees it. `visibility.ts` decides what others see. */
export const eventSchemas = {
  accepted: event("accepted", {
    ...owned,
    kind: z.enum(["order", "quote", "agency", "contra", "response"]),
    side: field.side.optional(),
    qty: size.optional(),
    /** The limit, or a contra's stop. Absent on a market order. */
    price: decimal.optional(),
    capacity: field.capacity.optional(),
    tif: field.tif.optional(),
    display: size.optional(),
    postOnly: flag,
    aon: flag,
    iso: flag,
    preferred: field.name.optional(),
    /** `preferred` names a firm with no appointment, and so has no effect. Only the operator sees this. */
    unappointed: flag,
    mtp: field.mtp.optional(),
    auction: field.ordinal.optional(),
    represents: field.name.optional(),
    account: field.name.optional(),
    /** On a contra solicited from another firm: the elections that bind it. */
    autoMatch: flag,
    autoMatchLimit: decimal.optional(),
    lastPriority: flag,
    ...twoSided,
  }),
  rejected: event("rejected", {
    /** Absent, with `id`, when the command was the feed's. */
    firm: field.name.optional(),
    id: field.name.optional(),
    sender: field.name.optional(),
    code: z.string(),
    message: z.string(),
    rule: z.string().optional(),
  }),
  /** An order or a quote's side joins the book, or a reserve order shows a new part: both at the back of the queue. */
  booked: event("booked", {
    ...party.shape,
    side: field.side,
    price: decimal,
    qty: size,
    displayed: size,
    /** The replaced quote whose place in the queue this side keeps. */
    inPlaceOf: field.name.optional(),
  }),
  /** Without `keepsPriority` an order leaves the book, and a `booked` event follows if any of it rests again. */
  modified: event("modified", { ...party.shape, price: decimal, qty: size, open: size, keepsPriority: z.boolean() }),
  cancelled: event("cancelled", { ...owned, side: field.side, qty: size, open: size, reason: cancelReason }),
  trade: event("trade", {
    price: decimal,
    qty: size,
    /** The same for every reader. */
    tradeId: z.string(),
    buy: tradeParty,
    sell: tradeParty,
    /** The side of the incoming order or of the Agency Order. */
    aggressor: field.side,
    step,
    rule: z.string(),
    auction: field.ordinal.optional(),
    /** The firm that sent the cross, on every trade that comes of one. */
    initiator: field.name.optional(),
    legs: z.array(z.strictObject({ symbol: z.string(), price: decimal, qty: size })).optional(),
    legMarkets: z.array(legMarket).optional(),
  }),
  bbo: event("bbo", { ...twoSided, ...customerFlags }),
  /** What the notice hides, and what the auction must remember of the market as it began. */
  auctionTerms: event("auctionTerms", {
    auction: field.ordinal,
    ...party.shape,
    side: field.side,
    qty: size,
    stop: decimal,
    endsAt: field.millis,
    rulebook,
    autoMatch: flag,
    autoMatchLimit: decimal.optional(),
    lastPriority: flag,
    sweep: field.sweep.optional(),
    /** The Initial NBBO, or for a strategy the Initial SBBO. */
    initial: z.strictObject({ ...market, legCustomer: flag }),
    /** Our own best price opposite the Agency Order, for 6.74A(b)(3)(H). */
    disseminated: decimal.optional(),
    priorityOrders: z.array(z.strictObject({ firm: field.name, qty: size })).optional(),
  }),
  auctionStarted: event("auctionStarted", {
    auction: field.ordinal,
    side: field.side,
    qty: size,
    endsAt: field.millis,
    price: decimal.optional(),
    capacity: field.capacity.optional(),
  }),
  /** The arithmetic of one step at one price. The step's trades follow it. */
  allocation: event("allocation", {
    auction: field.ordinal,
    price: decimal,
    step,
    rule: z.string(),
    /** What the order still needed before this step. */
    balance: size,
    qty: size,
    /** What `qty` was worked out from: the size on offer, the size matched, or the base of `percent`. */
    of: size,
    percent: size.optional(),
    rivals: size.optional(),
    /** Under 6.74A, the part of the interest at this price whose turn it is. */
    among: z.enum(["lockedResponses", "responses", "laterOrders", "initiatingFirm"]).optional(),
  }),
  auctionEnded: event("auctionEnded", {
    auction: field.ordinal,
    reason: endReason,
    rule: z.string().optional(),
    /** The order or quote that ended it early. */
    by: party.optional(),
  }),
  routed: event("routed", {
    route: field.ordinal,
    side: field.side,
    price: decimal,
    qty: size,
    ...party.shape,
    /** On a stock leg, whose `qty` counts lots of 100 shares. */
    stock: z.string().optional(),
  }),
  /** A sweep has left nothing to auction. What `route` brings back before `endsAt` is auctioned on these terms. */
  contrasBound: event("contrasBound", {
    route: field.ordinal,
    ...party.shape,
    side: field.side,
    /** The contracts routed. */
    qty: size,
    stop: decimal,
    endsAt: field.millis,
    autoMatch: flag,
    autoMatchLimit: decimal.optional(),
    lastPriority: flag,
  }),
  routeReported: event("routeReported", {
    route: field.ordinal,
    ...party.shape,
    qty: size,
    price: decimal.optional(),
    returned: size,
    /** The running auction that the returned contracts rejoin. */
    auction: field.ordinal.optional(),
    simulated: flag,
  }),
  away: event("away", twoSided),
  phase: event("phase", { phase: field.phase }),
  configured: event("configured", { settings: classSettings }),
  /** A strategy takes up new leg markets. */
  sbbo: event("sbbo", {
    ...market,
    ...customerFlags,
    legMarkets: z.array(legMarket),
    /** The cents by which the stock leg's quote is widened: 6.53C.08(f)(1). */
    stockTicks: size.optional(),
    /** Nothing trades, since the stock's quote is missing or crossed, or its ratio is in shares. */
    noStockMarket: flag,
  }),
  /** The operator sets a strategy's own phase. While that is a trading phase, the legs decide. */
  strategyPhase: event("strategyPhase", { phase: field.phase }),
};

type Schemas = typeof eventSchemas;
export type EventType = keyof Schemas;
export const eventType = z.enum(Object.keys(eventSchemas) as EventType[]);
export type EventOf<T extends EventType> = z.output<Schemas[T]>;

/** An event, unredacted. `seq` is 0 on a rejection that no instrument took up, which is in no history. */
export type Event = EventOf<EventType>;

export type Party = z.output<typeof tradeParty>;
export type { LegMarket };
export type Step = z.output<typeof step>;
