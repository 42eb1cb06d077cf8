import { DOLLAR } from "./price.ts";

/** What an OSI symbol says about a series. */
export interface SeriesTerms {
  root: string;
  /** `YYMMDD`, which sorts by date. */
  expiry: string;
  right: "C" | "P";
  /** In ten-thousandths of a dollar. */
  strike: number;
}

export type InstrumentKind = "series" | "strategy" | "stock";

const ROOT = /^[A-Z0-9]{1,6}$/;
const OSI = /^(?:O:)?([A-Z0-9]{1,6}) {0,5}(\d{6})([CP])(\d{8})$/;
const DOTTED = /^\.([A-Z0-9]{1,6})(\d{6})([CP])(\d{1,5})(?:\.(\d{1,3}))?$/;
const STRIKE_UNITS_PER_DOLLAR = 1000;

/** Upper case for ASCII only: `toUpperCase` would turn other letters, such as ß, into valid ones. */
export function upperAscii(text: string): string {
  return text.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
}

/** Reads an OSI root, which is also the form of a class's name and of its stock's symbol. */
export function readRoot(text: string): string | undefined {
  const root = upperAscii(text.trim());
  return ROOT.test(root) ? root : undefined;
}

function isDate(expiry: string): boolean {
  const month = Number(expiry.slice(2, 4)) - 1;
  const date = new Date(Date.UTC(2000 + Number(expiry.slice(0, 2)), month, Number(expiry.slice(4))));
  return date.getUTCMonth() === month;
}

/** Reads a series in any accepted spelling and gives its compact OSI symbol. */
export function readSeries(text: string): string | undefined {
  const upper = upperAscii(text.trim());
  const osi = OSI.exec(upper);
  const [, root, expiry, right, whole = "", fraction = ""] = osi ?? DOTTED.exec(upper) ?? [];
  if (expiry === undefined || !isDate(expiry)) return undefined;
  const strike = osi ? whole : whole.padStart(5, "0") + fraction.padEnd(3, "0");
  return Number(strike) === 0 ? undefined : [root, expiry, right, strike].join("");
}

/** The terms of a compact OSI symbol. */
export function termsOf(symbol: string): SeriesTerms {
  return {
    root: symbol.slice(0, -15),
    expiry: symbol.slice(-15, -9),
    right: symbol.at(-9) === "C" ? "C" : "P",
    strike: Number(symbol.slice(-8)) * (DOLLAR / STRIKE_UNITS_PER_DOLLAR),
  };
}

/** What a canonical symbol names. */
export function kindOf(symbol: string): InstrumentKind {
  if (symbol.length <= 6) return "stock";
  return symbol.length <= 21 ? "series" : "strategy";
}
