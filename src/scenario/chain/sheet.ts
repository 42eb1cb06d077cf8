import { quoted } from "../../protocol/errors.ts";
import type { Numbers } from "../numbers.ts";

export interface Row {
  line: number;
  cells: string[];
  /** Where it stands in a JSON document, which may be all on one line. */
  path?: string;
  /** Why its cells cannot be trusted to stand under their names. */
  fault?: string;
}

/** One header and its rows, or the records of one JSON document. */
export interface Sheet {
  line: number;
  names: string[];
  rows: Row[];
  numbers: Numbers;
  /** The line above the header, which can say whether calls or puts come first. */
  title?: string;
}

const NO_VALUE = /^(|[-–—]+|#?n\/?a|nan|null|none|<empty>)$/i;
const SAMPLE = 20;

export function isEmpty(cell: string): boolean {
  return NO_VALUE.test(cell);
}

export function isNumber(cell: string): boolean {
  return /^[-+−($ ]*[.,]?\d[\d.,'’\s]*[$)]?$/.test(cell);
}

/** The first cells of a column that hold something. */
export function sampleOf({ rows }: Sheet, column: number): string[] {
  const sample: string[] = [];
  for (const { cells } of rows) {
    const cell = cells[column] ?? "";
    if (!isEmpty(cell) && sample.push(cell) === SAMPLE) break;
  }
  return sample;
}

/** A column as a message names it. */
export function columnName({ names }: Sheet, column: number): string {
  return quoted(names[column] || `column ${column + 1}`).slice(1, -1);
}
