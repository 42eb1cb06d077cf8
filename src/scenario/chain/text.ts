// The tables of a delimited file. Downloads that are joined end to end each bring their titles and their header.
import { quoted } from "../../protocol/errors.ts";
import { ScenarioError } from "../error.ts";
import { bare, LINE_END } from "../lines.ts";
import { Numbers } from "../numbers.ts";
import { BAD_QUOTES, DELIMITERS, MAX_LINES_IN_ROW, namedPart, split, widthFault } from "../table.ts";
import { columnOf } from "./columns.ts";
import type { Notes, Tally } from "./notes.ts";
import { isEmpty, isNumber, type Row, type Sheet } from "./sheet.ts";
import { isLikeSeries } from "./symbols.ts";

const EXPECTED = "expected a header with Bid and Ask, and with either a symbol or Expiration, Strike and Type";
/** Cboe's titles have numbers too: `XYZ (XYZ CORP),51.20` and `…,Bid,51.19` or `…,Bid: 51.19`. */
const CBOE_TITLE = /^(bid|(bid|last):.*|\^?[\w.]+ \(\D.*\))$/i;

const TEXT_LINES: Tally = (some) => `Left out ${some("line")} of text with no series and no quote`;

interface Table extends Sheet {
  delimiter: string;
  /** The columns in which only data has a number. */
  numeric: number[];
}

function couldBeNames(cells: string[]): boolean {
  return cells.length > 1 && !cells.some((cell) => isNumber(cell) || /:\s+[-\d]/.test(cell) || isLikeSeries(cell));
}

function tableUnder(cells: string[], delimiter: string, line: number, title: string | undefined): Table {
  const names = namedPart(cells);
  const numeric = names.map(columnOf).filter(({ role }) => role === "bid" || role === "ask" || role === "strike");
  const numbers = new Numbers(delimiter);
  return { line, names, rows: [], numbers, title, delimiter, numeric: numeric.map(({ index }) => index) };
}

/** The table that this line heads, by the delimiter that gives the most known names. */
function tableAt(text: string, line: number, title: string | undefined): Table | undefined {
  const tables = DELIMITERS.flatMap((delimiter) => {
    const { cells } = split(text, delimiter);
    return couldBeNames(cells) ? [tableUnder(cells, delimiter, line, title)] : [];
  });
  return tables.filter(({ numeric }) => numeric.length > 0).sort((a, b) => b.numeric.length - a.numeric.length)[0];
}

function isData({ numeric }: Table, cells: string[]): boolean {
  const hasQuote = numeric.some((column) => isNumber(cells[column] ?? ""));
  return (hasQuote && !cells.some((cell) => CBOE_TITLE.test(cell))) || cells.some(isLikeSeries);
}

/** Series stand here with no known header above them. If the line before can be one, its missing columns are named. */
function tableAbove(text: string, line: number, before: string | undefined): Table | undefined {
  for (const delimiter of DELIMITERS) {
    const { cells } = split(text, delimiter);
    if (!cells.some(isLikeSeries)) continue;
    const names = split(before ?? "", delimiter).cells;
    const fits = names.length === cells.length && (couldBeNames(names) || columnOf(names[0] ?? "", 0).role);
    if (fits) return tableUnder(names, delimiter, line - 1, undefined);
    throw new ScenarioError(line, "", `has data, but no header stands above it; ${EXPECTED}`);
  }
  return undefined;
}

/** The row that starts at `index`, and how many lines it takes: a quoted cell can hold a line end. */
function rowAt(lines: string[], index: number, { delimiter, names }: Table): [Row, number] {
  let read = split(lines[index] ?? "", delimiter);
  let count = 1;
  while (read.fault === "MissingQuotes" && count < Math.min(MAX_LINES_IN_ROW, lines.length - index)) {
    read = split(lines.slice(index, index + ++count).join("\n"), delimiter);
  }
  const fault = read.fault ? BAD_QUOTES : widthFault(read.cells, names.length, delimiter);
  return [{ line: index + 1, cells: read.cells, fault }, read.fault ? 1 : count];
}

export function tablesIn(text: string, notes: Notes): Sheet[] {
  const lines = text.split(LINE_END);
  const tables: Table[] = [];
  let first: { text: string; line: number } | undefined;
  let previous: string | undefined;
  // These are titles if a header comes next.
  const undecided: Row[] = [];
  const keepUndecided = (): void => {
    for (const row of undecided.splice(0)) {
      const filled = row.cells.filter((cell) => !isEmpty(cell));
      if (filled.some((cell) => isNumber(cell)) || row.fault === BAD_QUOTES) tables.at(-1)?.rows.push(row);
      else notes.count(TEXT_LINES, row);
    }
  };
  for (let index = 0; index < lines.length; index++) {
    const raw = lines[index] ?? "";
    if (bare(raw) === "" || (tables.length > 0 && raw.startsWith("# "))) continue;
    first ??= { text: raw, line: index + 1 };
    const table = tables.at(-1);
    const [row, count] = table ? rowAt(lines, index, table) : [undefined, 1];
    if (row?.cells.every((cell) => cell === "")) continue;
    if (table && row && isData(table, row.cells)) {
      keepUndecided();
      table.rows.push(row);
      index += count - 1;
    } else {
      const headed = tableAt(raw, index + 1, previous);
      const next = headed ?? (table ? undefined : tableAbove(raw, index + 1, previous));
      if (next) tables.push(next);
      if (next) undecided.length = 0;
      else if (row) undecided.push(row);
      if (next && !headed) next.rows.push(rowAt(lines, index, next)[0]);
    }
    previous = raw;
  }
  keepUndecided();
  if (first && tables.length === 0) throw new ScenarioError(first.line, "", `${EXPECTED}, not ${quoted(first.text)}`);
  return tables.filter(({ rows }) => rows.length > 0);
}
