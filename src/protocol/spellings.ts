// The ways in which brokers and data vendors spell a series. Each pattern takes more than is valid, so that a near
// miss can be told its cause.
import { dateFault, osiDate, readDate } from "./dates.ts";

/** A compact OSI symbol, or what is wrong, worded to follow the text that was read. */
export type Reading = { symbol: string; fault?: never } | { symbol?: never; fault: string };

const ROOT = "[$^]?(?<root>[A-Z0-9][A-Z0-9./-]{0,11}?(?: [A-Z])??)";
const MARK = "(?:O:|[.+@-])?";
const STRIKE = String.raw`\$?(?<strike>[\d.][\d.,]*)`;
const RIGHT = "(?<right>C|P|CALL|PUT)";
const GAP = "[ |:_]+";
/** Bloomberg's country, and thinkorswim's multiplier and cycle. */
const AFTER_ROOT = String.raw`(?: US| 100(?: \([A-Z]+\))?)?`;
const SECTOR = "(?: EQUITY| INDEX)?";

const form = (pattern: string): RegExp => new RegExp(`^${pattern}$`);

const FORMS = [
  // XYZ   20270115C00050000. With no gap, the century cannot be told from the end of the root.
  form(String.raw`${MARK}${ROOT}[ _-]+(?<date>20\d{6})${RIGHT}${STRIKE}`),
  // XYZ___270115C00050000
  form(String.raw`${MARK}${ROOT}_+(?<date>\d{6})${RIGHT}(?<strike>\d{8})`),
  // XYZ_011527C50
  form(String.raw`${MARK}${ROOT}_(?<monthFirst>\d{6})${RIGHT}${STRIKE}`),
  // XYZ270115C00050000, -XYZ270115C50, XYZ 270115C50
  form(String.raw`${MARK}${ROOT}[ -]*(?<date>\d{6})${RIGHT}${STRIKE}`),
  // XYZ15Jan27C50.00
  form(String.raw`${ROOT}(?<date>\d\d?[A-Z]{3}\d\d)${RIGHT}${STRIKE}`),
  // XYZ 01/15/2027 50.00 C, XYZ Jan 15 '27 $50 Call
  form(`${ROOT}${AFTER_ROOT}${GAP}(?<date>[A-Z]{3}.+?|\\d.+?)${GAP}${STRIKE}[ |:_]*${RIGHT}`),
  // XYZ US 01/15/27 C50 Equity, XYZ 1/15/2027 Call $50.00
  form(`${ROOT}${AFTER_ROOT}${GAP}(?<date>[A-Z]{3}.+?|\\d.+?)${GAP}${RIGHT}[ |:_]*${STRIKE}${SECTOR}`),
];

const SHORTEST = "X270115C5".length;
const LONGEST = 80;
const IN_ROOT: Record<string, string> = { ".": "dot", "/": "slash", "-": "dash", " ": "space" };

/** Why this is no OSI root, worded to follow "has". */
export function rootFault(root: string): string | undefined {
  const [mark] = /[./ -]/.exec(root) ?? [];
  const plain = root.replace(/[./ -]/g, "");
  if (plain.length > 6) return `a root of ${plain.length} characters, and an OSI root has at most 6`;
  return mark && `a ${IN_ROOT[mark]} in its root; OSI leaves it out, so write ${plain} for ${root}`;
}

/** A strike in dollars as OSI's eight digits, or why it has none, worded to follow "has". */
export function readStrike(dollars: string): { digits: string } | { fault: string } {
  const [, grouped, decimals = ""] = /^(\d*|[1-9]\d{0,2}(?:,\d{3})+)(?:\.(\d*?)0*)?$/.exec(dollars) ?? [];
  if (grouped === undefined) return { fault: "a strike that is not a plain number above zero" };
  const whole = grouped.replace(/^0+|,/g, "");
  if (decimals.length > 3) return { fault: "a strike of more than three decimal places" };
  if (whole.length > 5) return { fault: "a strike above 99,999.999; if it is in thousandths, write it in dollars" };
  if (whole === "" && decimals === "") return { fault: "a strike of zero" };
  return { digits: whole.padStart(5, "0") + decimals.padEnd(3, "0") };
}

function strikeIn(text: string, strike: string): ReturnType<typeof readStrike> {
  if (/^\d{8}$/.test(strike)) return readStrike(`${strike.slice(0, 5)}.${strike.slice(5)}`);
  // Leading zeros mean an OSI strike that has lost digits. Only the form with a dot may pad its dollars.
  const padded = /^0\d+$/.test(strike) && (text[0] !== "." || strike.length > 5);
  return padded ? { fault: `a strike of ${strike.length} digits, where OSI has 8` } : readStrike(strike);
}

function readParts(text: string, parts: Partial<Record<string, string>>): Reading {
  const { root: written = "", monthFirst, date: when = "", right = "", strike: amount = "" } = parts;
  // A root cannot be this long, so its last two digits are the century.
  const root = written.length > 6 && when.length === 6 ? written.replace(/20$/, "") : written;
  const badRoot = rootFault(root);
  if (badRoot) return { fault: `has ${badRoot}` };
  const date = readDate(monthFirst?.replace(/(..)(..)/, "$1/$2/") ?? when, "mdy");
  if (!date) return { fault: "has no expiry with a day, a month and a year, such as 01/15/2027" };
  const badDate = dateFault(date);
  if (badDate) {
    const order = monthFirst || /^\d\d?[/-]/.test(when) ? ", and this spelling has the month first" : "";
    return { fault: `has an impossible date: ${badDate}${date.month > 12 ? order : ""}` };
  }
  const strike = strikeIn(text, amount);
  if ("fault" in strike) return { fault: `has ${strike.fault}` };
  return { symbol: root + osiDate(date) + right[0] + strike.digits };
}

const NEAR_MISSES: [RegExp, string][] = [
  [/^\.?\d{6}[CP]\d+$/, "has no root before its date"],
  [/^\S+ *\d{6}[CP]$/, "has no strike"],
  [/^\S+ *\d{6}[ABD-OQ-Z]\d+$/, "has neither C nor P after its date"],
  [/^[.-]?[A-Z]+ *\d{1,5}[CP][\d.]+$/, "has a date of fewer than 6 digits, where OSI has YYMMDD"],
];

/** Reads text in upper case. Gives `undefined` if it is like no spelling of a series. */
export function readSpelling(upper: string): Reading | undefined {
  const text = upper.replace(/\s+/g, " ");
  if (text.length < SHORTEST || text.length > LONGEST) return undefined;
  for (const each of FORMS) {
    const parts = each.exec(text)?.groups;
    if (parts) return readParts(text, parts);
  }
  const fault = NEAR_MISSES.find(([pattern]) => pattern.test(text))?.[1];
  return fault === undefined ? undefined : { fault };
}
