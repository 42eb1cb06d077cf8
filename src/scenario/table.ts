/// <reference path="./papaparse.d.ts" />
import Papa from "papaparse";
import { quoted } from "../protocol/errors.ts";
import { atLine, ScenarioError } from "./error.ts";
import { bare, type LineReader } from "./lines.ts";
import { Numbers } from "./numbers.ts";

export type TakeRow = (cells: string[], line: number) => void;

/** One kind of table. */
export interface Layout {
  /** What reads the rows below `cells`, if they are this table's header. */
  below(cells: string[], numbers: Numbers): TakeRow | undefined;
  /** Whether a row above the header is data, which must not pass for a title. */
  isData(cells: string[]): boolean;
  /** Completes "expected …". */
  expected: string;
}

export const DELIMITERS = [",", ";", "\t", "|"];
const MAX_TITLE_ROWS = 100;
export const MAX_LINES_IN_ROW = 200;
export const BAD_QUOTES = "has a quotation mark that does not close at the end of its cell";

/** Spreadsheets keep a cell as text by writing it as `="007"`. */
function cellText(cell: string): string {
  const text = cell.trim();
  return text[0] === "=" ? text.replace(/^="(.*)"$/, "$1") : text;
}

export function split(text: string, delimiter: string): { cells: string[]; fault: string | undefined } {
  if (!text.includes('"')) return { cells: text.split(delimiter).map(cellText), fault: undefined };
  const { data, errors } = Papa.parse(text, { delimiter, newline: "\n" });
  return { cells: data[0]?.map(cellText) ?? [], fault: errors[0]?.code };
}

/** A header without the empty cells at its end. */
export function namedPart(cells: string[]): string[] {
  return cells.slice(0, cells.findLastIndex((name) => name !== "") + 1);
}

/** A cell too many or too few moves the others under the wrong names. */
export function widthFault(cells: string[], width: number, delimiter: string): string | undefined {
  const found = cells.length < width ? cells.length : Math.max(width, cells.findLastIndex((cell) => cell !== "") + 1);
  if (found === width) return undefined;
  const hint = found > width ? `; put a cell that holds ${quoted(delimiter)} in quotation marks` : "";
  return `has ${found} cell${found === 1 ? "" : "s"}, but the header has ${width}${hint}`;
}

/** Reads CSV as spreadsheets save it: with title rows above the header, any of four delimiters, and empty rows. */
export class Table implements LineReader {
  readonly #layout: Layout;
  #take: TakeRow | undefined;
  #delimiter = ",";
  #header: string[] = [];
  #firstTitle: { text: string; line: number } | undefined;
  /** A row whose quoted cell goes on in the next line. */
  #open: { text: string; line: number } | undefined;

  constructor(layout: Layout) {
    this.#layout = layout;
  }

  read(text: string, line: number): void {
    if (!this.#take) {
      this.#seekHeader(text, line);
      return;
    }
    if (!this.#open && (bare(text) === "" || text.startsWith("# "))) return;
    const row = this.#open ? { text: `${this.#open.text}\n${text}`, line: this.#open.line } : { text, line };
    const { cells, fault } = split(row.text, this.#delimiter);
    this.#open = fault === "MissingQuotes" ? row : undefined;
    if (this.#open && line - row.line < MAX_LINES_IN_ROW) return;
    if (fault) throw new ScenarioError(row.line, "", BAD_QUOTES);
    // A header comes again where two files were joined.
    if (cells.every((cell) => cell === "") || this.#header.every((name, i) => name === cells[i])) return;
    const badWidth = widthFault(cells, this.#header.length, this.#delimiter);
    if (badWidth) throw new ScenarioError(row.line, "", badWidth);
    try {
      this.#take(cells, row.line);
    } catch (error) {
      throw atLine(row.line, error);
    }
  }

  end(): void {
    if (this.#open) throw new ScenarioError(this.#open.line, "", BAD_QUOTES);
    if (this.#take || !this.#firstTitle) return;
    const { text, line } = this.#firstTitle;
    throw new ScenarioError(line, "", `expected ${this.#layout.expected}, not ${quoted(text)}`);
  }

  #seekHeader(text: string, line: number): void {
    if (bare(text) === "") return;
    this.#firstTitle ??= { text, line };
    const readings = DELIMITERS.map((delimiter) => ({ delimiter, cells: split(text, delimiter).cells }));
    for (const { delimiter, cells } of readings) {
      try {
        this.#take = this.#layout.below(cells, new Numbers(delimiter));
      } catch (error) {
        throw atLine(line, error);
      }
      if (!this.#take) continue;
      this.#delimiter = delimiter;
      this.#header = namedPart(cells);
      return;
    }
    if (readings.some(({ cells }) => this.#layout.isData(cells))) {
      throw new ScenarioError(line, "", `has data, but no header stands above it; expected ${this.#layout.expected}`);
    }
    if (line - this.#firstTitle.line >= MAX_TITLE_ROWS) this.end();
  }
}
