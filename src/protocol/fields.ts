import * as z from "zod";
import { quoted } from "./errors.ts";
import { CENT, formatPrice, MAX_PRICE, type Price, readPrice } from "./price.ts";
import { notRoot, notSeries, readRoot, readSeries } from "./symbol.ts";

export const MAX_QTY = 999_999;
export const MAX_NAME_LENGTH = 64;

export const side = z.enum(["buy", "sell"]);
export const capacity = z.enum(["customer", "professional", "firm", "brokerDealer", "marketMaker", "awayMarketMaker"]);
export const tif = z.enum(["day", "gtc", "ioc", "fok"]);
export const mtp = z.enum(["cancelNewest", "cancelOldest", "cancelBoth", "cancelSmallest", "decrement"]);
export const sweep = z.enum(["iso", "sweep"]);
export const phase = z.enum(["regular", "preOpen", "global", "curb", "halted", "closed"]);

export type Side = z.output<typeof side>;
export type Capacity = z.output<typeof capacity>;
export type Phase = z.output<typeof phase>;

export const qty = z.int().min(1).max(MAX_QTY);
export const qtyOrZero = z.int().min(0).max(MAX_QTY);
/** An auction's or a route's number. */
export const ordinal = z.int().min(1).max(0x7fff_ffff);
export const millis = z.int().min(0);

/** A firm, an id or an account. Control characters are refused, so that names are safe in logs and terminals. */
export const name = z
  .string()
  .min(1)
  .max(MAX_NAME_LENGTH)
  .regex(/^[^\p{Cc}\p{Cs}]*$/u, "must not contain control characters");

function priceWhere(allowed: (price: Price) => boolean, expected: string) {
  return z.union([z.string(), z.number()]).transform((value, context) => {
    // A number's shortest spelling is exact, so reading it as text keeps floating point out of the price.
    const price = readPrice(typeof value === "string" ? value : String(value));
    if (price !== undefined && allowed(price)) return formatPrice(price);
    context.issues.push({ code: "custom", input: value, message: `${quoted(value)} is not ${expected}` });
    return z.NEVER;
  });
}

const PLACES = `of at most four decimal places, up to ${formatPrice(MAX_PRICE)}`;

/** Signed, because a strategy may trade at a credit. */
export const price = priceWhere(() => true, `a price such as "1.05", ${PLACES}`);
export const positivePrice = priceWhere((value) => value > 0, `a price above zero, ${PLACES}`);
export const amount = priceWhere((value) => value >= 0, `an amount of zero or more, ${PLACES}`);
export const increment = priceWhere(
  (value) => value >= CENT && value <= 100 * CENT && value % CENT === 0,
  "a whole number of cents from 0.01 to 1.00",
);

/** Longer text was meant for a series, and shorter for a stock. */
const LONGEST_STOCK = 7;

function symbolFrom(read: (text: string) => string | undefined, refusal: (text: string) => string) {
  return z.string().transform((text, context) => {
    const symbol = read(text);
    if (symbol !== undefined) return symbol;
    context.issues.push({ code: "custom", input: text, message: refusal(text) });
    return z.NEVER;
  });
}

export const root = symbolFrom(readRoot, notRoot);
export const series = symbolFrom(readSeries, notSeries);
export const seriesOrStock = symbolFrom(
  (text) => readSeries(text) ?? readRoot(text),
  (text) => (text.length > LONGEST_STOCK ? notSeries(text) : notRoot(text)),
);
