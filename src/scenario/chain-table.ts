import { InputError, quoted } from "../protocol/errors.ts";
import { readSeries } from "../protocol/symbol.ts";
import type { Numbers } from "./numbers.ts";
import type { Layout } from "./table.ts";

export const QUOTE_FIELDS = ["bid", "bidQty", "ask", "askQty"] as const;
type QuoteField = (typeof QUOTE_FIELDS)[number];
type Column = "symbol" | "calls" | "puts" | QuoteField;

/** One series' cells, as they stand in the file. */
export interface ChainRow {
  line: number;
  symbol: string;
  cells: Partial<Record<QuoteField, string>>;
  numbers: Numbers;
  /** Cboe's download holds one class, whatever its roots are. */
  oneClass: boolean;
}

const COLUMNS: [Column, RegExp][] = [
  ["calls", /^calls?(symbol)?$/],
  ["puts", /^puts?(symbol)?$/],
  ["symbol", /^((option|contract|osi|occ)?symbol|osi|series)$/],
  ["bid", /^bid(price)?$/],
  ["ask", /^(ask|offer)(price)?$/],
  ["bidQty", /^bid(qty|size)$/],
  ["askQty", /^(ask|offer)(qty|size)$/],
];
const NO_VALUE = /^(|[-–—]+|#?n\/?a|nan|null|none)$/i;

/** Tools that want unique names turn the second `Bid` into `Bid.1` or `Bid2`, and people add a unit. */
function columnOf(name: string): Column | undefined {
  const letters = name.toLowerCase().replace(/\(.*\)|[^a-z]/g, "");
  return COLUMNS.find(([, pattern]) => pattern.test(letters))?.[0];
}

type Places = Partial<Record<Column, number>>;

function placesIn(columns: (Column | undefined)[], from: number, to: number): Places {
  const places: Places = {};
  for (const [i, column] of columns.entries()) {
    if (i < from || i >= to || column === undefined) continue;
    const name = column === "calls" || column === "puts" ? "symbol" : column;
    if (places[name] !== undefined) throw new InputError("", `the header has two columns for one series' ${name}`);
    places[name] = i;
  }
  if (places.bid !== undefined && places.ask !== undefined) return places;
  throw new InputError("", "the header needs a Bid and an Ask column for each series, after Calls and after Puts");
}

/** The columns of each series in a row. In Cboe's table the names repeat, so their order says whose they are. */
function seriesPlaces(columns: (Column | undefined)[]): Places[] | undefined {
  if (!columns.includes("bid") && !columns.includes("ask")) return undefined;
  const starts = columns.flatMap((column, i) => (column === "calls" || column === "puts" ? [i] : []));
  if (starts.length > 0 && columns.slice(0, starts[0]).some((column) => column === "bid" || column === "ask")) {
    throw new InputError("", "the header has a Bid or an Ask with no Calls or Puts column before it");
  }
  if (starts.length > 0) return starts.map((start, i) => placesIn(columns, start, starts[i + 1] ?? columns.length));
  return columns.includes("symbol") ? [placesIn(columns, 0, columns.length)] : undefined;
}

/** Cboe's quote table, or a plain one. Dates and strikes are not read, since the symbol holds both. */
export function chainLayout(take: (row: ChainRow) => void): Layout {
  return {
    expected: "a header with Calls, Puts, Bid and Ask, or with Symbol, Bid and Ask",
    isData: (cells) => cells.some((cell) => readSeries(cell) !== undefined),
    below(names, numbers) {
      const series = seriesPlaces(names.map(columnOf));
      if (!series) return undefined;
      return (row, line) => {
        const found = series.flatMap((places): ChainRow[] => {
          const cells: ChainRow["cells"] = {};
          for (const field of QUOTE_FIELDS) {
            const cell = row[places[field] ?? -1] ?? "";
            if (!NO_VALUE.test(cell)) cells[field] = cell;
            numbers.learn(cell);
          }
          const text = row[places.symbol ?? -1] ?? "";
          // A strike can have a call and no put.
          if (NO_VALUE.test(text) && Object.values(cells).every((cell) => cell === "0")) return [];
          const symbol = readSeries(text.replace(/\s/g, " "));
          if (symbol !== undefined) return [{ line, symbol, cells, numbers, oneClass: series.length > 1 }];
          const column = names[places.symbol ?? -1]?.replace(/\p{C}/gu, "") ?? "";
          throw new InputError(column, `${quoted(text)} is not an OSI symbol such as XYZ270115C00050000`);
        });
        if (found.length === 0) throw new InputError("", "names no series");
        for (const each of found) take(each);
      };
    },
  };
}
