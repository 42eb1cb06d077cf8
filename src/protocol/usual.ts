// A short cut past the schemas for plain limit orders and cancels in a series, which are nearly all commands.
// It refuses nothing: whatever it is not sure of goes to the schema. A test holds the two to the same results.
import type { CancelCommand, OrderCommand } from "./commands.ts";
import { capacity as capacities, MAX_NAME_LENGTH, MAX_QTY, tif as tifs } from "./fields.ts";
import { formatPrice, readPrice } from "./price.ts";
import { recallSymbol } from "./strategy.ts";
import { kindOf } from "./symbol.ts";

const SPACE = 32;
const TILDE = 126;

function isAsciiName(value: unknown): value is string {
  if (typeof value !== "string" || value.length === 0 || value.length > MAX_NAME_LENGTH) return false;
  for (let i = 0; i < value.length; i++) {
    const code = value.charCodeAt(i);
    if (code < SPACE || code > TILDE) return false;
  }
  return true;
}

function isWholeIn(value: unknown, least: number, most: number): value is number {
  return Number.isInteger(value) && (value as number) >= least && (value as number) <= most;
}

function isOneOf<T>(value: unknown, allowed: readonly T[]): value is T {
  for (let i = 0; i < allowed.length; i++) if (allowed[i] === value) return true;
  return false;
}

const [CAPACITIES, TIFS] = [capacities.options, tifs.options];

export function usualCommand(input: Record<string, unknown>): OrderCommand | CancelCommand | undefined {
  const { type } = input;
  if ((type !== "order" && type !== "cancel") || Object.getPrototypeOf(input) !== Object.prototype) return undefined;
  const { at, symbol: spelling, firm, id } = input;
  const symbol = typeof spelling === "string" ? recallSymbol(spelling)?.symbol : undefined;
  if (symbol === undefined || kindOf(symbol) !== "series" || !isAsciiName(firm) || !isAsciiName(id)) return undefined;
  if (at !== undefined && !isWholeIn(at, 0, Number.MAX_SAFE_INTEGER)) return undefined;
  // Counting the fields shows that there is none but those read here.
  let fields = at === undefined ? 0 : -1;
  for (const _ in input) fields++;
  if (type === "cancel") {
    if (fields !== 4) return undefined;
    return at === undefined ? { type, symbol, firm, id } : { type, at, symbol, firm, id };
  }

  const { side, qty, capacity, price: text, tif } = input;
  if (fields !== (tif === undefined ? 8 : 9) || (side !== "buy" && side !== "sell")) return undefined;
  if (!isWholeIn(qty, 1, MAX_QTY) || !isOneOf(capacity, CAPACITIES)) return undefined;
  const units = typeof text === "string" ? (readPrice(text) ?? 0) : 0;
  if (units <= 0 || (tif !== undefined && !isOneOf(tif, TIFS))) return undefined;
  const price = formatPrice(units);
  const order: OrderCommand =
    at === undefined
      ? { type, symbol, firm, id, side, qty, capacity, price }
      : { type, at, symbol, firm, id, side, qty, capacity, price };
  if (tif !== undefined) order.tif = tif;
  return order;
}
