/** A price in ten-thousandths of a dollar. Always an integer. */
export type Price = number;

/** A price as commands and events spell it: two decimal places, or up to four when needed. */
export type Decimal = string;

export const DOLLAR: Price = 10_000;
export const CENT: Price = 100;

/** 99,999.99. The sum of two prices then still fits the core's 32 bits. */
export const MAX_PRICE: Price = 999_999_900;

const ZERO = 48;
const MINUS = 45;
const POINT = 46;

/** Reads a plain decimal exactly. Gives `undefined` for anything else, a fifth place or more than `MAX_PRICE`. */
export function readPrice(text: string): Price | undefined {
  const negative = text.charCodeAt(0) === MINUS;
  let units = 0;
  let digits = 0;
  let places = -1;
  for (let i = negative ? 1 : 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code === POINT && places < 0) {
      places = 0;
      continue;
    }
    const digit = code - ZERO;
    if (digit < 0 || digit > 9) return undefined;
    digits++;
    if (places === 4) {
      if (digit !== 0) return undefined;
      continue;
    }
    units = units * 10 + digit;
    if (units > MAX_PRICE) return undefined;
    if (places >= 0) places++;
  }
  for (let place = Math.max(places, 0); place < 4; place++) units *= 10;
  if (digits === 0 || units > MAX_PRICE) return undefined;
  return negative ? 0 - units : units;
}

/** Reads a price that a schema has already passed. */
export function toPrice(text: Decimal): Price {
  const price = readPrice(text);
  if (price === undefined) throw new RangeError(`${JSON.stringify(text)} is not a price`);
  return price;
}

/** Spells any amount of ten-thousandths, a total too large for a price included. */
export function formatAmount(amount: number | bigint): Decimal {
  const digits = String(amount < 0 ? -amount : amount).padStart(5, "0");
  const fraction = digits.slice(-4).replace(/0{1,2}$/, "");
  return `${amount < 0 ? "-" : ""}${digits.slice(0, -4)}.${fraction}`;
}

// A book trades at few prices, so most spellings are found here.
const SPELLINGS = 4096;
const spelledPrices = new Int32Array(SPELLINGS);
const spellings = new Array<Decimal | undefined>(SPELLINGS).fill(undefined);

export function formatPrice(price: Price): Decimal {
  const slot = (price >> 2) & (SPELLINGS - 1);
  const known = spellings[slot];
  if (known !== undefined && spelledPrices[slot] === price) return known;
  const spelling = formatAmount(price);
  spelledPrices[slot] = price;
  spellings[slot] = spelling;
  return spelling;
}
