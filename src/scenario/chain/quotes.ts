// A series' bid, ask and sizes, as an `away` command.
import type { AwayCommand } from "../../protocol/commands.ts";
import { InputError, quoted } from "../../protocol/errors.ts";
import { parseCommand } from "../../protocol/parse.ts";
import { toPrice } from "../../protocol/price.ts";
import type { QuoteField } from "./columns.ts";
import { BOTH_SIZES, type Group } from "./groups.ts";
import type { Notes, Tally } from "./notes.ts";
import { columnName, isEmpty, type Row, type Sheet } from "./sheet.ts";

const SIDES = [
  ["bid", "bidQty"],
  ["ask", "askQty"],
] as const;

const ZERO_SIZE: Tally = (some) => `Left out ${some("price")} with a size of zero, which means no quote`;
const ONLY_ZEROS: Tally = (some) =>
  `Left out the sizes of ${some("price")}, since every size in the table is zero, and kept the prices`;
const ROUNDED: Tally = (some) => `Rounded ${some("price")} to cents, from floating point such as 1.1000000238`;

export function isZero(cell: string): boolean {
  return isEmpty(cell) || /^\$?0+([.,]0*)?$/.test(cell);
}

export function cellsOf(sheet: Sheet, { cells }: Row, group: Group): Record<QuoteField, string> {
  const cell = (column: number | undefined): string => {
    const text = column === undefined ? "" : (cells[column] ?? "");
    return isEmpty(text) ? "" : text;
  };
  const both = cell(group.sizes);
  const [, bidQty = "", askQty = ""] = BOTH_SIZES.exec(both) ?? [];
  if (bidQty === "" && !isZero(both)) {
    throw new InputError(columnName(sheet, group.sizes ?? 0), `${quoted(both)} is not two sizes such as 12 x 30`);
  }
  return {
    bid: cell(group.bid),
    bidQty: cell(group.bidQty) || bidQty,
    ask: cell(group.ask),
    askQty: cell(group.askQty) || askQty,
  };
}

/** Reads one sheet's quotes. */
export class Quotes {
  readonly #sheet: Sheet;
  readonly #notes: Notes;
  /** A source that has no sizes may fill their columns with zeros. */
  readonly #hasSizes: boolean;

  /** Every price has its say on the decimal mark before any is read. */
  constructor(sheet: Sheet, groups: Group[], notes: Notes) {
    this.#sheet = sheet;
    this.#notes = notes;
    const prices = groups.flatMap(({ bid, ask }) => [bid ?? -1, ask ?? -1]);
    const sizes = groups.flatMap(({ bidQty, askQty, sizes }) =>
      [bidQty, askQty, sizes].filter((each) => each !== undefined),
    );
    for (const { cells } of sheet.rows)
      for (const column of [...prices, ...sizes]) sheet.numbers.learn(cells[column] ?? "");
    this.#hasSizes = sheet.rows.some(({ cells }) => sizes.some((column) => /[1-9]/.test(cells[column] ?? "")));
  }

  awayOf(symbol: string, row: Row, group: Group): AwayCommand {
    const cells = cellsOf(this.#sheet, row, group);
    const quote: Record<string, unknown> = { type: "away", symbol };
    for (const [price, qty] of SIDES) {
      if (cells[price] !== "") quote[price] = this.#price(cells[price], price, row);
      if (cells[qty] === "") continue;
      const size = this.#sheet.numbers.readWhole(cells[qty], qty);
      const isLost = /^0+$/.test(size) && !isZero(cells[price]);
      if (isLost) this.#notes.count(this.#hasSizes ? ZERO_SIZE : ONLY_ZEROS, row);
      if (!isLost || this.#hasSizes) quote[qty] = /^\d+$/.test(size) ? Number(size) : size;
    }
    return parseCommand(quote) as AwayCommand;
  }

  #price(cell: string, field: string, row: Row): string {
    const decimal = this.#sheet.numbers.read(cell, field);
    if (!/^\d+\.\d{7,}$/.test(decimal)) return decimal;
    // The source kept the price as a binary fraction. It is taken only if it is the nearest one to a whole cent.
    const cents = Number(decimal).toFixed(2);
    if (Math.fround(Number(cents)) !== Math.fround(Number(decimal))) return decimal;
    this.#notes.count(ROUNDED, row);
    return cents;
  }
}

/** The best bid and the best ask of two exchanges' quotes, which have no sizes. */
export function bestOf(one: AwayCommand, other: AwayCommand): AwayCommand {
  const best = { ...one };
  if (other.bid && (!one.bid || toPrice(other.bid) > toPrice(one.bid))) best.bid = other.bid;
  if (other.ask && (!one.ask || toPrice(other.ask) < toPrice(one.ask))) best.ask = other.ask;
  return best;
}
