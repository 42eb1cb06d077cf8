// A table with no symbols, whose series are made from their root, expiry, strike and type.
import type { DateOrder } from "../../protocol/dates.ts";
import { InputError, quoted } from "../../protocol/errors.ts";
import { readStrike } from "../../protocol/spellings.ts";
import { notRoot, readRoot, upperAscii } from "../../protocol/symbol.ts";
import type { Column, Role } from "./columns.ts";
import { expiryReader } from "./expiries.ts";
import type { Group } from "./groups.ts";
import type { Notes } from "./notes.ts";
import { columnName, isNumber, type Sheet, sampleOf } from "./sheet.ts";

export interface TermOptions {
  /** Puts every series in one class of this name. It is also the root in a table that names none. */
  class?: string;
  /** The expiry in a table that names none. */
  expiry?: string;
  /** For expiries such as 01/08/2027, where the table does not tell. */
  dateOrder?: DateOrder;
}

export type ReadTerms = (cells: string[]) => { symbol: string; underlying: string | undefined };

const TYPE = /^(c|p|calls?|puts?)$/i;

/** Vendors mark an index as `^SPX` or `$SPX.X`, and write BRKB's shares as `BRK.B`. */
function rootIn(cell: string, field: string): string {
  const root = readRoot(cell.replace(/^[$^_.]|\.X$/gi, "").replace(/[./ -](?=[A-Z]$)/i, ""));
  if (root === undefined) throw new InputError(field, notRoot(cell));
  return root;
}

/** Some vendors give strikes in thousandths of a dollar, and nothing in the table says so. */
function tellOfLargeStrikes(strikes: string[], notes: Notes): void {
  if (!strikes.every((cell) => /^[1-9]\d+(000|500)$/.test(cell))) return;
  notes.say(`Read strikes such as ${strikes[0]} as dollars; if they are in thousandths, divide them by 1,000.`);
}

/** Throws an `InputError` that names the columns that are missing. `place` counts the row's groups from 0. */
export function termsReader(
  sheet: Sheet,
  columns: Column[],
  group: Group,
  place: number,
  options: TermOptions,
  notes: Notes,
): ReadTerms {
  const find = (roles: Role[], fits: (cell: string) => boolean = () => true): number | undefined => {
    const found = columns
      .filter(({ role, right }) => role && roles.includes(role) && (right ?? group.right) === group.right)
      .filter(({ index }) => sampleOf(sheet, index).some(fits));
    const usual = found.some(({ weak }) => !weak) ? found.filter(({ weak }) => !weak) : found;
    return (usual.find(({ right }) => right) ?? usual[place] ?? usual[0])?.index;
  };
  const isName = (cell: string): boolean => !isNumber(cell) && cell.length <= 8;
  const underlying = find(["underlying"], isName) ?? find(["symbol"], isName);
  const root = find(["root"], isName) ?? underlying;
  const [expiry, strike] = [find(["expiry"]), find(["strike"])];
  const type = find(["type"], (cell) => TYPE.test(cell));
  const missing = [
    root === undefined && options.class === undefined && "Underlying column (or give --class)",
    expiry === undefined && options.expiry === undefined && "Expiration column (or give --expiry)",
    strike === undefined && "Strike column",
    type === undefined && group.right === undefined && "Type column of calls and puts",
  ].filter(Boolean);
  if (missing.length > 0 || strike === undefined) {
    throw new InputError(
      "",
      `no column holds symbols such as XYZ270115C00050000, and the header has no ${missing.join(" and no ")}`,
    );
  }

  const nameOf = (column: number | undefined, option = ""): string =>
    column === undefined ? option : columnName(sheet, column);
  const cellOf = (cells: string[], column: number | undefined, option = ""): string =>
    column === undefined ? option : (cells[column] ?? "");
  const expiries = sheet.rows.map(({ cells }) => cellOf(cells, expiry, options.expiry));
  const readExpiry = expiryReader(expiries, nameOf(expiry, "expiry"), options.dateOrder, notes);
  for (const { cells } of sheet.rows) sheet.numbers.learn(cellOf(cells, strike));
  tellOfLargeStrikes(sampleOf(sheet, strike), notes);
  const [rootName, strikeName] = [nameOf(root, "class"), nameOf(strike)];

  const rightIn = (cells: string[]): string => {
    const cell = cellOf(cells, type, group.right);
    if (TYPE.test(cell)) return upperAscii(cell.charAt(0));
    throw new InputError(nameOf(type), `${quoted(cell)} is neither call nor put`);
  };
  return (cells) => {
    const cell = cellOf(cells, strike);
    if (!isNumber(cell)) throw new InputError(strikeName, `${quoted(cell)} is not a number`);
    const dollars = readStrike(sheet.numbers.read(cell, strikeName));
    if ("fault" in dollars) throw new InputError(strikeName, `${quoted(cell)} is ${dollars.fault}`);
    const start =
      rootIn(cellOf(cells, root, options.class), rootName) + readExpiry(cellOf(cells, expiry, options.expiry));
    return {
      symbol: start + rightIn(cells) + dollars.digits,
      underlying: underlying === root ? undefined : rootIn(cellOf(cells, underlying), nameOf(underlying)),
    };
  };
}
