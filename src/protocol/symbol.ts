import { quoted } from "./errors.ts";
import { DOLLAR } from "./price.ts";
import { readSpelling, rootFault } from "./spellings.ts";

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
/** A compact symbol that needs no calendar to be sure of: any day but 29 February. */
const COMPACT =
  /^[A-Z0-9]{1,6}\d\d(?:(?:0[1-9]|1[0-2])(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])(?:29|30)|(?:0[13578]|1[02])31)[CP](?!0{8})\d{8}$/;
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

/** The message for text that `readRoot` refuses. */
export function notRoot(text: string): string {
  const upper = upperAscii(text.trim());
  if (/^[A-Z]{1,5}[./ -][A-Z]$/.test(upper)) return `${quoted(text)} has ${rootFault(upper)}`;
  return `${quoted(text)} is not a name of 1 to 6 letters and digits`;
}

/** Reads a series in any accepted spelling and gives its compact OSI symbol. */
export function readSeries(text: string): string | undefined {
  return COMPACT.test(text) ? text : readSpelling(upperAscii(text.trim()))?.symbol;
}

/** The message for text that is meant for a series and has a fault, such as an impossible date. */
export function seriesFault(text: string): string | undefined {
  const fault = readSpelling(upperAscii(text.trim()))?.fault;
  return fault && `${quoted(text)} ${fault}`;
}

/** The message for text that `readSeries` refuses. */
export function notSeries(text: string): string {
  return seriesFault(text) ?? `${quoted(text)} is not an OSI symbol such as XYZ270115C00050000`;
}

/**
 * `XYZ20270115C00050000` is a valid symbol with the root XYZ20, but more likely has a four-digit year.
 * Gives the symbol that it would then be.
 */
export function withoutCentury(symbol: string): string | undefined {
  const { root } = termsOf(symbol);
  return /[A-Z]\d?20$/.test(root) ? root.slice(0, -2) + symbol.slice(root.length) : undefined;
}

/** Ends a message about a series that is not there. */
export function centuryHint(symbol: string): string {
  const meant = kindOf(symbol) === "series" ? withoutCentury(symbol) : undefined;
  return meant ? `; if it has a four-digit year, write ${meant}` : "";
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
