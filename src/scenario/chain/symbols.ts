// The cells and columns of a chain that name series.
import { readSeries, seriesFault, termsOf, upperAscii } from "../../protocol/symbol.ts";
import { type Column, isQuote } from "./columns.ts";
import { isNumber, type Sheet, sampleOf } from "./sheet.ts";

/** `17 Oct 50.00 (XYZ1720J50-E)`: the root, the year, the day, a letter for the month and the right, and the strike. */
const CBOE_CODE = /\(([A-Z0-9]{1,6})(\d\d)(\d\d)([A-X])([\d.]+)(?:-(\w{1,2}))?\)$/;
const MONTH_LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWX";

/** The cell in a spelling that commands take, and the exchange if the quote is one exchange's alone. */
export function spellingIn(cell: string): { text: string; exchange?: string } {
  // Nasdaq gives the symbol only at the end of a link.
  if (cell[0] === "/" || cell.startsWith("http")) return { text: cell.slice(cell.lastIndexOf("/") + 1) };
  const [, root, year, day, letter, strike, exchange] = (cell.endsWith(")") && CBOE_CODE.exec(upperAscii(cell))) || [];
  if (letter === undefined) return { text: cell };
  const place = MONTH_LETTERS.indexOf(letter);
  const month = String((place % 12) + 1).padStart(2, "0");
  return { text: `.${root}${year}${month}${day}${place < 12 ? "C" : "P"}${strike}`, exchange };
}

function seriesIn(cell: string): string | undefined {
  return readSeries(spellingIn(cell).text);
}

/** Whether the cell is meant for a series, with or without a fault. */
export function isLikeSeries(cell: string): boolean {
  const { text } = spellingIn(cell);
  return readSeries(text) !== undefined || seriesFault(text) !== undefined;
}

/** Whether `later` adds nothing to `earlier`, as a description adds nothing to a symbol. */
function repeats({ rows }: Sheet, earlier: Column, later: Column): boolean {
  for (const { cells } of rows) {
    const [one, other] = [earlier, later].map(({ index }) => seriesIn(cells[index] ?? ""));
    // The right and the strike. A description can have the underlying for the root, and the last trading day.
    if (one && other) return one.slice(-9) === other.slice(-9);
  }
  return later.right === undefined;
}

/** The columns that hold series, found by their cells, with the one that is most like a column of symbols first. */
export function symbolColumns(sheet: Sheet, columns: Column[]): Column[] {
  const hasStrike = columns.some(({ role }) => role === "strike");
  const found = columns.flatMap((column) => {
    const sample = isQuote(column) ? [] : sampleOf(sheet, column.index);
    const cell = sample.find((each) => seriesIn(each) !== undefined);
    const symbol = cell && seriesIn(cell);
    const isNamed = column.role === "symbol";
    const namedRight = isNamed ? column.right : undefined;
    // A column of faulty symbols counts too where nothing else can name its series, so that the fault is told.
    const isFaulty = namedRight ? !sample.some(isNumber) : !hasStrike && sample.some(isLikeSeries);
    if (!symbol && !isFaulty) return [];
    const isCode = /\d{6}[CP]\d|\)$/i.test(cell ?? "");
    const rank = (symbol || namedRight ? 0 : 4) + (isCode ? 0 : 2) + (isNamed ? 0 : 1);
    return [{ ...column, right: namedRight ?? (symbol ? termsOf(symbol).right : undefined), rank }];
  });
  found.sort((a, b) => a.rank - b.rank);
  const distinct = found.filter((each, i) => !found.slice(0, i).some((better) => repeats(sheet, better, each)));
  return distinct.length > 0 || hasStrike ? distinct : columns.filter(({ role }) => role === "symbol").slice(0, 1);
}
