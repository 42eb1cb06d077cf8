// Which columns belong to which series. A row holds one series, or a call and a put.
import { InputError } from "../../protocol/errors.ts";
import { type Column, columnOf, isLikeQuote, isQuote, QUOTE_FIELDS, type Right, type Role } from "./columns.ts";
import type { Notes } from "./notes.ts";
import { columnName, type Sheet, sampleOf } from "./sheet.ts";
import { symbolColumns } from "./symbols.ts";

export const BOTH_SIZES = /^([\d,]+) ?[x×*] ?([\d,]+)$/i;

/** One series' columns. Where it has no `symbol`, its terms are in other columns. */
export interface Group extends Partial<Record<Role, number>> {
  /** Set if the names or the order of its columns say which it is. */
  right?: Right;
  /** Its symbol is the other group's, with the other right. */
  borrowed?: boolean;
}

export interface Layout {
  groups: Group[];
  columns: Column[];
  /** Cboe's download holds one class, whatever its roots are. */
  oneClass: boolean;
}

const QUOTE_ROLES = [...QUOTE_FIELDS, "sizes"] as const;
const TITLES = { bid: "Bid", ask: "Ask", bidQty: "Bid Size", askQty: "Ask Size", sizes: "Size" };
const OWNERS = { C: " for the calls", P: " for the puts" };

const opposite = (right: Right): Right => (right === "C" ? "P" : "C");

/** The bids, asks and sizes to read: of one time of day, and by their usual names where a table has others too. */
function quoteColumns(sheet: Sheet, columns: Column[]): Column[] {
  const all = columns.filter(
    (column) =>
      isQuote(column) &&
      (column.role !== "sizes" || sampleOf(sheet, column.index).some((cell) => BOTH_SIZES.test(cell))),
  );
  const times = all.filter(({ role }) => role === "bid").map(({ when }) => when);
  const when = times.includes("") ? "" : times.sort().at(-1);
  const rank = (column: Column): number => (column.when === when ? 0 : 2) + (column.weak ? 1 : 0);
  const timely = all.filter((column) => column.when === when || column.when === "");
  return timely.filter(
    (column) =>
      !timely.some((each) => each.role === column.role && each.right === column.right && rank(each) < rank(column)),
  );
}

function groupOf(sheet: Sheet, own: Column[], right?: Right): Group {
  const group: Group = { right };
  for (const role of QUOTE_ROLES) {
    const [first, second] = own.filter((column) => column.role === role);
    if (first && second) {
      const names = [first, second].map(({ index }) => columnName(sheet, index)).join(" and ");
      throw new InputError("", `the header has two columns for one series' ${TITLES[role]}, ${names}; keep one`);
    }
    group[role] = first?.index;
  }
  const missing = (["bid", "ask"] as const).filter((role) => group[role] === undefined).map((role) => TITLES[role]);
  if (missing.length === 0) return group;
  throw new InputError("", `the header has no ${missing.join(" column and no ")} column${right ? OWNERS[right] : ""}`);
}

/** Names such as `c_Bid` and `ask_put`. Where only one right is named, the plain names are the other's. */
function byName(sheet: Sheet, quotes: Column[], symbols: Column[]): Group[] {
  const named = (["C", "P"] as const).filter((right) => quotes.some((column) => column.right === right));
  const plain = named.length === 1 ? opposite(named[0] ?? "C") : undefined;
  return (["C", "P"] as const).flatMap((right) => {
    const own = quotes.filter((column) => (column.right ?? plain) === right);
    if (own.length === 0) return [];
    const symbol = symbols.find((column) => column.right === right);
    const borrowed = symbol === undefined && symbols.length > 0;
    return [{ ...groupOf(sheet, own, right), symbol: (symbol ?? symbols[0])?.index, borrowed }];
  });
}

/** Where the second series' columns begin: at its symbol, or after the strike, or at the first name that repeats. */
function middleOf(columns: Column[], quotes: Column[], second: Column | undefined): number {
  const firstOf = (role: Role | undefined): number => quotes.find((column) => column.role === role)?.index ?? -1;
  const repeat = Math.min(...quotes.filter(({ role, index }) => index > firstOf(role)).map(({ index }) => index));
  if (second && second.index < repeat) return second.index;
  const strike = columns.find(
    ({ role, index }) => role === "strike" && index > Math.max(firstOf("bid"), firstOf("ask")),
  );
  return Math.min(repeat, strike?.index ?? repeat);
}

function halves(quotes: Column[], middle: number): Column[][] {
  return [quotes.filter(({ index }) => index < middle), quotes.filter(({ index }) => index >= middle)];
}

/** Names that repeat, as in Cboe's table. Their order says whose they are, so the two series' columns must not mingle. */
function byOrder(sheet: Sheet, columns: Column[], quotes: Column[], symbols: Column[]): Group[] {
  const [first, second] = symbols.slice(0, 2).sort((a, b) => a.index - b.index);
  if (!first || !second) {
    throw new InputError("", "the header has two Bid or Ask columns, but only one column holds symbols");
  }
  const middle = middleOf(columns, quotes, second);
  // Where each symbol follows its quote, nothing shows that a column has not been moved.
  const trailing = first.index > (quotes[0]?.index ?? first.index) && quotes.every(({ index }) => index < second.index);
  if (first.index >= middle || trailing) {
    throw new InputError("", "the header has a Bid or an Ask with no Calls or Puts column before it");
  }
  return halves(quotes, middle).map((own, i) => {
    const symbol = i === 0 ? first : second;
    return { ...groupOf(sheet, own, symbol.right), symbol: symbol.index, right: undefined };
  });
}

/** Names that repeat, with no symbols. By custom the calls stand on the left, unless the line above says otherwise. */
function byCustom(sheet: Sheet, columns: Column[], quotes: Column[], notes: Notes): Group[] {
  const left = /^(?:(?!call).)*put.*call/i.test(sheet.title ?? "") ? "P" : "C";
  const [own, other] = left === "C" ? ["calls", "puts"] : ["puts", "calls"];
  notes.say(`Read the first Bid and Ask as those of the ${own}, and the second as those of the ${other}.`);
  const both = halves(quotes, middleOf(columns, quotes, undefined));
  return both.map((half, i) => groupOf(sheet, half, i === 0 ? left : opposite(left)));
}

function groupsOf(sheet: Sheet, columns: Column[], symbols: Column[], notes: Notes): Group[] {
  const quotes = quoteColumns(sheet, columns);
  if (quotes.some(({ right }) => right !== undefined)) return byName(sheet, quotes, symbols);
  const repeats = ["bid", "ask"].some((role) => quotes.filter((column) => column.role === role).length > 1);
  if (repeats && symbols.length === 0) return byCustom(sheet, columns, quotes, notes);
  if (repeats || hasCallsAndPuts(columns)) return byOrder(sheet, columns, quotes, symbols);
  return [{ ...groupOf(sheet, quotes), symbol: symbols[0]?.index }];
}

function hasCallsAndPuts(columns: Column[]): boolean {
  return columns.filter(({ role, right }) => role === "symbol" && right).length > 1;
}

function tellOfUnread(sheet: Sheet, groups: Group[], symbols: Column[], notes: Notes): void {
  const read = new Set(groups.flatMap((group) => [group.symbol, ...QUOTE_ROLES.map((role) => group[role])]));
  const unread = sheet.names.flatMap((name, index) => {
    const matters = isLikeQuote(name) || symbols.some((column) => column.index === index);
    return matters && !read.has(index) && sampleOf(sheet, index).length > 0 ? [columnName(sheet, index)] : [];
  });
  if (unread.length === 0) return;
  const [columns, them] = unread.length === 1 ? ["column", "it"] : ["columns", "one"];
  notes.say(
    `Left out the ${columns} ${unread.join(", ")}; to have ${them} read, make it the only Symbol, Bid, Ask, Bid Size or Ask Size.`,
  );
}

/** Whether a sheet is about series at all. A download can begin with a table of the underlying's own quote. */
export function namesSeries(sheet: Sheet): boolean {
  const columns = sheet.names.map(columnOf);
  return columns.some(({ role }) => role === "strike") || symbolColumns(sheet, columns).length > 0;
}

export function layoutOf(sheet: Sheet, notes: Notes): Layout {
  const columns = sheet.names.map(columnOf);
  const symbols = symbolColumns(sheet, columns);
  const groups = groupsOf(sheet, columns, symbols, notes);
  tellOfUnread(sheet, groups, symbols, notes);
  return { groups, columns, oneClass: hasCallsAndPuts(columns) };
}
