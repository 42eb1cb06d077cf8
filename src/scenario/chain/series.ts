// The series of one sheet, each with its quote.
import type { AwayCommand } from "../../protocol/commands.ts";
import { InputError, quoted } from "../../protocol/errors.ts";
import { DOLLAR, readPrice } from "../../protocol/price.ts";
import { notSeries, readRoot, readSeries, termsOf, withoutCentury } from "../../protocol/symbol.ts";
import { atLine, ScenarioError } from "../error.ts";
import type { Column } from "./columns.ts";
import { type Group, layoutOf } from "./groups.ts";
import type { Notes, Tally } from "./notes.ts";
import { bestOf, cellsOf, isZero, Quotes } from "./quotes.ts";
import { columnName, isEmpty, type Row, type Sheet } from "./sheet.ts";
import { spellingIn } from "./symbols.ts";
import { type TermOptions, termsReader } from "./terms.ts";

export interface SeriesOptions extends TermOptions {
  /** Roots that the class has besides those in the file. */
  roots?: string[];
}

export interface Series {
  row: Row;
  away: AwayCommand;
  underlying?: string | undefined;
  /** Whether the quote is made from single exchanges' rows. */
  partial: boolean;
}

export interface SheetSeries {
  series: Map<string, Series>;
  oneClass: boolean;
}

type Named = { symbol: string; underlying?: string | undefined; exchange?: string | undefined };

const CENTURY: Tally = (some) =>
  `Read ${some("symbol")} as having a four-digit year; if the root does end in 20, name it with --roots`;
const ONE_EXCHANGE: Tally = (some) =>
  `Left out ${some("quote")} of a single exchange, and kept each series' best bid and ask`;
const NO_SERIES: Tally = (some) => `Left out ${some("row")} with no series and no quote`;

/** Reads a group's symbol. Gives `undefined` for a strike that has a call and no put, or a put and no call. */
function symbolReader(sheet: Sheet, columns: Column[], group: Group, options: SeriesOptions, notes: Notes) {
  const column = group.symbol ?? 0;
  const name = columnName(sheet, column);
  const ownRoots = new Set([options.class ?? "", ...(options.roots ?? [])].map(readRoot));
  const strike = columns.find(({ role }) => role === "strike")?.index;
  return (row: Row): Named | undefined => {
    const cell = row.cells[column] ?? "";
    if (isEmpty(cell) && Object.values(cellsOf(sheet, row, group)).every(isZero)) return undefined;
    const { text, exchange } = spellingIn(cell);
    const read = readSeries(text);
    if (read === undefined) throw new InputError(name, notSeries(text));
    const { root, right, strike: price } = termsOf(read);
    const shorter = root.endsWith("20") && !ownRoots.has(root) ? withoutCentury(read) : undefined;
    if (shorter) notes.count(CENTURY, row);
    const symbol = shorter ?? read;
    if (read !== text && price >= 1000 * DOLLAR && readPrice(row.cells[strike ?? -1] ?? "") === price / 1000) {
      throw new InputError(
        name,
        `${quoted(cell)} has its strike in thousandths but not in OSI's 8 digits; remove the column`,
      );
    }
    if (group.right === undefined || group.right === right) return { symbol, exchange };
    if (group.borrowed) return { symbol: symbol.slice(0, -9) + group.right + symbol.slice(-8), exchange };
    throw new InputError(
      name,
      `${quoted(cell)} is a ${right === "C" ? "call" : "put"}, but its bid and ask are named for the other`,
    );
  };
}

function add(all: Map<string, Series>, series: Series, notes: Notes): void {
  const { row, away, partial } = series;
  const earlier = all.get(away.symbol);
  if (!earlier) {
    all.set(away.symbol, series);
  } else if (earlier.partial || partial) {
    notes.count(ONE_EXCHANGE, partial ? row : earlier.row);
    if (earlier.partial) all.set(away.symbol, partial ? { ...earlier, away: bestOf(earlier.away, away) } : series);
  } else if (JSON.stringify(earlier.away) !== JSON.stringify(away)) {
    const place = earlier.row.path ? `at ${earlier.row.path}` : `on line ${earlier.row.line}`;
    throw new InputError(
      "",
      `${away.symbol} has another quote ${place}; keep one, or if the table covers several days, keep one day`,
    );
  }
}

function atRow({ line, path }: Row, error: unknown): unknown {
  if (path === undefined || !(error instanceof InputError)) return atLine(line, error);
  return new ScenarioError(line, error.field === "" ? path : `${path}.${error.field}`, error.reason);
}

function readersOf(sheet: Sheet, options: SeriesOptions, notes: Notes) {
  try {
    const { groups, columns, oneClass } = layoutOf(sheet, notes);
    const readers = groups.map((group, place) => {
      if (group.symbol !== undefined) return { group, name: symbolReader(sheet, columns, group, options, notes) };
      const read = termsReader(sheet, columns, group, place, options, notes);
      return { group, name: ({ cells }: Row): Named => read(cells) };
    });
    return { readers, oneClass, quotes: new Quotes(sheet, groups, notes) };
  } catch (error) {
    throw atLine(sheet.line, error);
  }
}

export function seriesOf(sheet: Sheet, options: SeriesOptions, notes: Notes): SheetSeries {
  const faulty = sheet.rows.find(({ fault }) => fault !== undefined);
  if (faulty) throw new ScenarioError(faulty.line, "", faulty.fault ?? "");
  const { readers, oneClass, quotes } = readersOf(sheet, options, notes);
  const series = new Map<string, Series>();
  for (const row of sheet.rows) {
    try {
      let found = false;
      for (const { group, name } of readers) {
        const named = name(row);
        if (!named) continue;
        const { symbol, underlying, exchange } = named;
        add(
          series,
          { row, away: quotes.awayOf(symbol, row, group), underlying, partial: exchange !== undefined },
          notes,
        );
        found = true;
      }
      if (!found) notes.count(NO_SERIES, row);
    } catch (error) {
      throw atRow(row, error);
    }
  }
  return { series, oneClass };
}
