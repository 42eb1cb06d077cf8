import Papa from "papaparse";
import type { EventOf } from "../protocol/events.ts";

export type CsvCell = string | number | undefined;

const NEGATIVE_NUMBER = /^-\d+(\.\d+)?$/;
/** Where the decimal mark is a comma, a spreadsheet starts a new cell at a semicolon, even inside quotation marks. */
const FORMULA_START = /(?<=^|[;\t\r\n])(?=[\s"\p{Cf}]*[-=+@－＝＋＠])/gu;

function inert(cell: CsvCell): CsvCell {
  return typeof cell === "string" && !NEGATIVE_NUMBER.test(cell) ? cell.replace(FORMULA_START, "'") : cell;
}

/** CSV lines in which an apostrophe stands before any text that a spreadsheet would take for a formula. */
export function csvRows(rows: readonly (readonly CsvCell[])[]): string {
  const cells = rows.map((row) => row.map(inert));
  return rows.length === 0 ? "" : `${Papa.unparse(cells, { newline: "\n" })}\n`;
}

const TRADE_COLUMNS: Record<string, (trade: EventOf<"trade">) => CsvCell> = {
  at: (trade) => trade.at,
  symbol: (trade) => trade.symbol,
  seq: (trade) => trade.seq,
  auction: (trade) => trade.auction,
  price: (trade) => trade.price,
  qty: (trade) => trade.qty,
  buyFirm: (trade) => trade.buy.firm,
  buyId: (trade) => trade.buy.id,
  sellFirm: (trade) => trade.sell.firm,
  sellId: (trade) => trade.sell.id,
  aggressor: (trade) => trade.aggressor,
  step: (trade) => trade.step,
  rule: (trade) => trade.rule,
  legs: (trade) => trade.legs?.map(({ symbol, qty, price }) => `${qty} ${symbol} at ${price}`).join(" | "),
  tradeId: (trade) => trade.tradeId,
  buySender: (trade) => trade.buy.sender,
  sellSender: (trade) => trade.sell.sender,
};

export const TRADE_HEADER = Object.keys(TRADE_COLUMNS);

export function tradeCells(trade: EventOf<"trade">): CsvCell[] {
  return Object.values(TRADE_COLUMNS).map((cell) => cell(trade));
}
