import * as z from "zod";
import * as field from "./fields.ts";
import { classChange } from "./settings.ts";
import { MAX_LEGS, MAX_RATIO } from "./strategy.ts";

/** The virtual clock of a scenario. The live service keeps its own time. */
const timed = { at: field.millis.optional() };

const leg = z.strictObject({ symbol: field.seriesOrStock, side: field.side, ratio: z.int().min(1).max(MAX_RATIO) });

/** An instrument, by its symbol or by its legs. */
const instrument = { symbol: z.string().max(600).optional(), legs: z.array(leg).max(MAX_LEGS).optional() };

const sent = { ...timed, ...instrument, firm: field.name, id: field.name };

/** `parseCommand` sets `sentFlipped` as it turns a strategy round, so that messages can use the sender's signs. */
const priced = { ...sent, sentFlipped: z.boolean().optional() };

const quoteTerms = {
  symbol: field.series,
  id: field.name,
  bid: field.positivePrice.optional(),
  bidQty: field.qty.optional(),
  ask: field.positivePrice.optional(),
  askQty: field.qty.optional(),
};

const contra = z.strictObject({
  id: field.name,
  qty: field.qty,
  capacity: field.capacity,
  firm: field.name.optional(),
  account: field.name.optional(),
});

/** The schema of each command, by `type`. */
export const commandSchemas = {
  class: classChange.extend({ type: z.literal("class"), ...timed }),
  list: z.strictObject({ type: z.literal("list"), ...timed, symbols: z.array(field.series).min(1) }),
  phase: z.strictObject({
    type: z.literal("phase"),
    ...timed,
    ...instrument,
    class: field.root.optional(),
    phase: field.phase,
  }),
  away: z.strictObject({
    type: z.literal("away"),
    ...timed,
    symbol: field.seriesOrStock,
    bid: field.amount.optional(),
    bidQty: field.qtyOrZero.optional(),
    ask: field.amount.optional(),
    askQty: field.qtyOrZero.optional(),
  }),
  routeReport: z.strictObject({
    type: z.literal("routeReport"),
    ...timed,
    ...instrument,
    route: field.ordinal,
    // A stock leg's ratio can take its route past the largest order.
    qty: z
      .int()
      .min(0)
      .max(field.MAX_QTY * MAX_RATIO),
    price: field.positivePrice.optional(),
  }),
  order: z.strictObject({
    type: z.literal("order"),
    ...priced,
    side: field.side,
    qty: field.qty,
    capacity: field.capacity,
    price: field.price.optional(),
    tif: field.tif.optional(),
    postOnly: z.boolean().optional(),
    display: field.qty.optional(),
    aon: z.boolean().optional(),
    iso: z.boolean().optional(),
    preferred: field.name.optional(),
    mtp: field.mtp.optional(),
    account: field.name.optional(),
  }),
  quote: z.strictObject({ type: z.literal("quote"), ...timed, firm: field.name, ...quoteTerms }),
  bulkQuote: z.strictObject({
    type: z.literal("bulkQuote"),
    ...timed,
    firm: field.name,
    quotes: z.array(z.strictObject(quoteTerms)).min(1),
  }),
  cross: z.strictObject({
    type: z.literal("cross"),
    ...priced,
    side: field.side,
    qty: field.qty,
    capacity: field.capacity,
    stop: field.price.optional(),
    // More than the ten that an auction takes, so that an eleventh is a rejection and not an error.
    contras: z.array(contra).min(1).max(100),
    limit: field.price.optional(),
    autoMatch: z.boolean().optional(),
    autoMatchLimit: field.price.optional(),
    lastPriority: z.boolean().optional(),
    sweep: field.sweep.optional(),
    retain: z.boolean().optional(),
    postOnly: z.boolean().optional(),
    mtp: field.mtp.optional(),
    account: field.name.optional(),
  }),
  response: z.strictObject({
    type: z.literal("response"),
    ...priced,
    auction: field.ordinal,
    side: field.side,
    price: field.price,
    qty: field.qty,
    capacity: field.capacity,
    tif: field.tif.optional(),
    mtp: field.mtp.optional(),
    represents: field.name.optional(),
  }),
  modify: z.strictObject({
    type: z.literal("modify"),
    ...priced,
    price: field.price.optional(),
    qty: field.qty.optional(),
  }),
  cancel: z.strictObject({ type: z.literal("cancel"), ...sent }),
  massCancel: z.strictObject({
    type: z.literal("massCancel"),
    ...timed,
    ...instrument,
    class: field.root.optional(),
    firm: field.name,
    only: z.enum(["quotes", "orders"]).optional(),
  }),
  consent: z.strictObject({
    type: z.literal("consent"),
    ...timed,
    class: field.root,
    firm: field.name,
    initiators: z.array(field.name).max(1000),
  }),
  suspend: z.strictObject({ type: z.literal("suspend"), ...timed, target: field.name, class: field.root.optional() }),
  resume: z.strictObject({ type: z.literal("resume"), ...timed, target: field.name, class: field.root.optional() }),
};

type Schemas = typeof commandSchemas;
export type CommandType = keyof Schemas;

/** A command as a sender may spell it. */
export type CommandInput = z.input<Schemas[CommandType]>;

type Parsed<T extends CommandType> = z.output<Schemas[T]>;
type OnInstrument<T extends CommandType> = Omit<Parsed<T>, "symbol" | "legs" | "class"> & { symbol: string };
type OnClass<T extends CommandType> = Omit<Parsed<T>, "symbol" | "legs" | "class"> & { class: string };

export type ClassCommand = Parsed<"class">;
export type ListCommand = Parsed<"list">;
export type AwayCommand = Parsed<"away">;
export type RouteReportCommand = OnInstrument<"routeReport">;
export type OrderCommand = OnInstrument<"order">;
export type QuoteCommand = Parsed<"quote">;
export type BulkQuoteCommand = Parsed<"bulkQuote">;
export type CrossCommand = OnInstrument<"cross">;
export type ResponseCommand = OnInstrument<"response">;
export type ModifyCommand = OnInstrument<"modify">;
export type CancelCommand = OnInstrument<"cancel">;
export type PhaseCommand = OnInstrument<"phase">;
export type MassCancelCommand = OnInstrument<"massCancel">;

/** A command that one instrument decides by itself. */
export type InstrumentCommand =
  | PhaseCommand
  | AwayCommand
  | RouteReportCommand
  | OrderCommand
  | QuoteCommand
  | CrossCommand
  | ResponseCommand
  | ModifyCommand
  | CancelCommand
  | MassCancelCommand;

/** A command for every instrument of a class. */
export type ClassWideCommand = OnClass<"phase"> | OnClass<"massCancel">;

/** A command that decides which firms may trade, and with whom. A suspension with no class is for every class. */
export type StandingCommand = Parsed<"consent" | "suspend" | "resume">;

/** A command in canonical form: one spelling for each symbol and price. Parsing it again changes nothing. */
export type Command =
  ClassCommand | ListCommand | BulkQuoteCommand | ClassWideCommand | StandingCommand | InstrumentCommand;

/** The role that sends each command. The operator may also send the feed's, and a firm's `massCancel`. */
export const SENDER = {
  class: "operator",
  list: "operator",
  phase: "operator",
  away: "feed",
  routeReport: "feed",
  order: "firm",
  quote: "firm",
  bulkQuote: "firm",
  cross: "firm",
  response: "firm",
  modify: "firm",
  cancel: "firm",
  massCancel: "firm",
  consent: "firm",
  suspend: "operator",
  resume: "operator",
} as const satisfies Record<CommandType, string>;

export function maySend(role: string, type: CommandType): boolean {
  return SENDER[type] === role || (role === "operator" && (SENDER[type] === "feed" || type === "massCancel"));
}

export function isStanding(command: { type: string }): command is StandingCommand {
  return command.type === "consent" || command.type === "suspend" || command.type === "resume";
}

/** The quotes of a bulk message, each of which is accepted or rejected by itself. */
export function quotesOf({ firm, quotes }: BulkQuoteCommand): QuoteCommand[] {
  return quotes.map((terms) => ({ type: "quote", firm, ...terms }));
}

/** A class-wide command as one of the class's instruments takes it. */
export function addressedTo(symbol: string, { class: _, ...command }: ClassWideCommand): InstrumentCommand {
  return { ...command, symbol };
}
