import type * as z from "zod";
import { type Command, type CommandType, commandSchemas } from "./commands.ts";
import { InputError, quoted } from "./errors.ts";
import type { Side } from "./fields.ts";
import { keywordReader } from "./keywords.ts";
import { type Decimal, formatPrice, toPrice } from "./price.ts";
import { type Leg, opposite, readSymbol, type Spelled, spellStrategy } from "./strategy.ts";
import { kindOf } from "./symbol.ts";
import { usualCommand } from "./usual.ts";
import { notOneOf, validator } from "./validate.ts";

type Checked = z.output<(typeof commandSchemas)[CommandType]>;

const validators = new Map<unknown, (input: unknown) => Checked>(
  Object.entries(commandSchemas).map(([type, schema]) => [type, validator(schema)]),
);

/** The command that a `type` names, in any letter case. Whatever acts on a command before it is parsed must ask here. */
export const readType = keywordReader(Object.keys(commandSchemas) as CommandType[]);

interface Addressed {
  symbol?: string | undefined;
  legs?: Leg[] | undefined;
}

interface Priced extends Addressed {
  type: CommandType;
  sentFlipped?: boolean | undefined;
  side?: Side;
  price?: Decimal | undefined;
  stop?: Decimal | undefined;
  limit?: Decimal | undefined;
  autoMatchLimit?: Decimal | undefined;
}

interface TwoSided {
  bid?: Decimal | undefined;
  bidQty?: number | undefined;
  ask?: Decimal | undefined;
  askQty?: number | undefined;
}

const NET_PRICES = ["price", "stop", "limit", "autoMatchLimit"] as const;
const SIDES = [
  ["bid", "bidQty"],
  ["ask", "askQty"],
] as const;

/** Puts the canonical symbol in place of the sender's spelling. */
function address(command: Addressed): Spelled {
  const { symbol, legs } = command;
  if (legs && symbol !== undefined) throw new InputError("legs", "give symbol or legs, not both");
  if (!legs && symbol === undefined) throw new InputError("symbol", "is required");
  const spelled = legs ? spellStrategy(legs, "legs") : readSymbol(symbol ?? "");
  if (legs) delete command.legs;
  command.symbol = spelled.symbol;
  return spelled;
}

function requirePositive(field: string, price: Decimal | undefined): void {
  if (price !== undefined && (price[0] === "-" || price === "0.00")) {
    throw new InputError(field, `must be above zero in a series, not ${price}`);
  }
}

/** Buying a flipped strategy is selling the canonical one, at the opposite price. */
function addressOrder(command: Priced): void {
  const { symbol, flipped } = address(command);
  const kind = kindOf(symbol);
  if (kind === "stock") throw new InputError("symbol", `${quoted(symbol)} is not a series or a strategy`);
  if (kind === "series") {
    requirePositive("price", command.price);
    requirePositive("stop", command.stop);
    requirePositive("limit", command.limit);
    requirePositive("autoMatchLimit", command.autoMatchLimit);
  }
  if (!flipped || command.type === "cancel") return;
  command.sentFlipped = true;
  if (command.side) command.side = opposite(command.side);
  for (const field of NET_PRICES) {
    const price = command[field];
    if (price !== undefined) command[field] = formatPrice(0 - toPrice(price));
  }
}

function checkQuote(quote: TwoSided, path: string): void {
  for (const [price, qty] of SIDES) {
    if ((quote[price] === undefined) === (quote[qty] === undefined)) continue;
    const [missing, given] = quote[price] === undefined ? [price, qty] : [qty, price];
    throw new InputError(path + missing, `is required with ${given}`);
  }
}

/** Market data spells a missing side as a zero price or size. */
function dropEmptySides(away: TwoSided): void {
  for (const [price, qty] of SIDES) {
    if (away[price] === undefined && away[qty]) throw new InputError(price, `is required with ${qty}`);
    if (away[price] !== "0.00" && away[qty] !== 0) continue;
    delete away[price];
    delete away[qty];
  }
}

function canonicalize(command: Checked): void {
  switch (command.type) {
    case "modify":
      if (command.price === undefined && command.qty === undefined) throw new InputError("qty", "give price or qty");
      addressOrder(command);
      break;
    case "order":
    case "cancel":
    case "cross":
    case "response":
      addressOrder(command);
      break;
    case "quote":
      checkQuote(command, "");
      break;
    case "bulkQuote":
      for (const [i, quote] of command.quotes.entries()) checkQuote(quote, `quotes[${i}].`);
      break;
    case "away":
      dropEmptySides(command);
      break;
    case "routeReport":
      address(command);
      break;
    case "phase":
    case "massCancel":
      if ((command.class === undefined) === (command.symbol === undefined && command.legs === undefined)) {
        throw new InputError("class", "give either class or symbol");
      }
      if (command.class === undefined) address(command);
      break;
  }
}

/**
 * Checks a command and gives it in canonical form. The input is left as it was.
 * Throws an `InputError` that names the field at fault.
 *
 * @example
 * parseCommand({ type: "cancel", symbol: ".xyz270115c50", firm: "A", id: "a1" });
 * // { type: "cancel", symbol: "XYZ270115C00050000", firm: "A", id: "a1" }
 */
export function parseCommand(input: unknown): Command {
  if (typeof input !== "object" || input === null || Array.isArray(input)) {
    throw new InputError("", `a command must be an object, not ${quoted(input)}`);
  }
  return usualCommand(input as Record<string, unknown>) ?? parseBySchema(input);
}

export function parseBySchema(input: { type?: unknown }): Command {
  const { type } = input;
  const validate = validators.get(readType(type));
  if (!validate) throw new InputError("type", notOneOf(type, Object.keys(commandSchemas)));
  const command = validate(input);
  canonicalize(command);
  return command as Command;
}
