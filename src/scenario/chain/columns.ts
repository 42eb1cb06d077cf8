// What a column's name says of it. Names are compared by their letters alone, since tools that want unique names turn
// the second `Bid` into `Bid.1` or `Bid2`.
export const QUOTE_FIELDS = ["bid", "bidQty", "ask", "askQty"] as const;
export type QuoteField = (typeof QUOTE_FIELDS)[number];
export type Right = "C" | "P";

/** `sizes` is both in one cell, as in `12 x 30`. */
export type Role = QuoteField | "sizes" | "symbol" | "root" | "underlying" | "expiry" | "strike" | "type";

export interface Column {
  index: number;
  role: Role | undefined;
  /** Set if the name says whose it is, as `c_Bid` and `ask_put` do. */
  right: Right | undefined;
  /** Set if the name says when it was quoted, as `bid_1545` and `bid_eod` do. */
  when: string;
  /** Whether it gives way to a column with the role's usual name. */
  weak: boolean;
}

const QUOTE = "(?:best|nbbo|px|last|lastquote|latestquote|quote|option|market|)";
const ASK = "(?:ask|offer)";
const PRICE = "(?:price|px|prc|pr|usd|)";
const SIZE = "(?:size|sizes|sz|siz|qty|quantity|volume|contracts|lots)";

const NAMES: [role: Role, usual: string, weak?: string][] = [
  ["bid", "bid(?:price)?", `${QUOTE}(?:bid${PRICE}|bp)|nbb|pricebid`],
  ["ask", `${ASK}(?:price)?`, `${QUOTE}(?:${ASK}${PRICE}|ap)|nbo|price${ASK}`],
  ["bidQty", "bid(?:qty|size)", `${QUOTE}(?:(?:bid|b)${SIZE}|${SIZE}bid|bs)`],
  ["askQty", `${ASK}(?:qty|size)`, `${QUOTE}(?:(?:${ASK}|a)${SIZE}|${SIZE}${ASK}|as)`],
  ["sizes", `(?:bidx?${ASK})?sizes?`],
  ["symbol", "(?:option|contract|osi|occ|)symbol|osi|series|"],
  ["root", "(?:option)?root(?:symbol)?|tradingclass"],
  ["underlying", "underl(?:ying|ier)(?:symbol|ticker|)", "ticker|(?:act|base|stock)symbol|stock|class"],
  ["expiry", "(?:expiration|expiry|expire|expir|exp|ex|maturity)date|expiration|expiry", "exp|expires|maturity"],
  ["strike", "strike(?:price|px|)", "exerciseprice"],
  ["type", "(?:option|opt|contract|)(?:type|right)|(?:call(?:or)?put|put(?:or)?call|cp|pc)(?:flag|)", "side|kind"],
];

const named = (pattern: string): RegExp => new RegExp(`^(calls?|puts?|c|p)??(?:${pattern})(calls?|puts?|c|p)??$`);
const PATTERNS = [
  ...NAMES.map(([role, usual]) => ({ role, weak: false, pattern: named(usual) })),
  ...NAMES.flatMap(([role, , weak]) => (weak ? [{ role, weak: true, pattern: named(weak) }] : [])),
];
const TIME = /(?<![a-z])(?:eod|close|closing|\d\d:?\d\d)(?![a-z\d])/;

function byLetters(name: string): Omit<Column, "index" | "when"> | undefined {
  // pandas marks the two halves of a merge with _x and _y.
  const letters = name.replace(/_[xy]$|[^a-z]/g, "");
  for (const { role, weak, pattern } of PATTERNS) {
    const match = pattern.exec(letters);
    if (!match || (role === "symbol" && !/symbol|osi|series|^(call|put)s?$/.test(letters))) continue;
    const [, before, after] = match;
    // A letter joined to a name of two letters makes another word, such as Cap.
    if (letters.length === 3 && (before ?? after) && /[a-z]{3}/.test(name)) continue;
    const side = before ?? after;
    if (!(before && after)) return { role, weak, right: side === undefined ? undefined : side[0] === "c" ? "C" : "P" };
  }
  return undefined;
}

export function columnOf(name: string, index: number): Column {
  const lower = name.toLowerCase();
  const untimed = lower.replace(TIME, "");
  // Brackets can hold a part of the name, as in `Bid (put)`, or a unit.
  const found = byLetters(untimed) ?? byLetters(untimed.replace(/\(.*\)/, ""));
  return { index, role: undefined, right: undefined, weak: false, ...found, when: TIME.exec(lower)?.[0] ?? "" };
}

export function isQuote({ role }: Column): boolean {
  return role === "sizes" || QUOTE_FIELDS.some((field) => field === role);
}

const OTHER_MATTERS =
  /exch|date|time|iv|impl|underl|stock|spread|mid|condition|tick|last_? ?(trade|size)|contract_? ?size|lot_? ?size/;

/** Whether someone could expect a column of this name to be read as a bid, an ask or a size. */
export function isLikeQuote(name: string): boolean {
  const lower = name.toLowerCase();
  return /bid|ask|offer|size|qty|quantity|sz/.test(lower) && !OTHER_MATTERS.test(lower);
}
