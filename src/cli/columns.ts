import stringWidth from "string-width";
import { printable, type Style, styled } from "./output.ts";

export type Cell = string | number | { text: string; style: Style | undefined };

/** A table's row, or a heading that stands across it. */
export type Row = Cell[] | string;

function textOf(cell: Cell): string {
  return printable(typeof cell === "object" ? cell.text : String(cell));
}

/** Lines up a table that may come in parts. A column grows to fit, and never shrinks. */
export class Columns {
  readonly #align: string;
  readonly #widths: number[];

  /** `align` has an `l` or an `r` for each column. `widths` are the least. */
  constructor(align: string, widths: readonly number[] = []) {
    this.#align = align;
    this.#widths = [...widths];
  }

  format(rows: readonly Row[]): string {
    for (const row of rows) {
      if (typeof row === "string") continue;
      for (const [i, cell] of row.entries())
        this.#widths[i] = Math.max(this.#widths[i] ?? 0, stringWidth(textOf(cell)));
    }
    return rows
      .map((row) => `${typeof row === "string" ? styled("bold", printable(row)) : this.#line(row)}\n`)
      .join("");
  }

  #line(cells: Cell[]): string {
    const padded = cells.map((cell, i) => {
      const text = textOf(cell);
      const gap = " ".repeat((this.#widths[i] ?? 0) - stringWidth(text));
      const shown = typeof cell === "object" && text !== "" ? styled(cell.style, text) : text;
      return this.#align[i] === "r" ? gap + shown : shown + gap;
    });
    return padded.join("  ").trimEnd();
  }
}

export function header(...names: string[]): Cell[] {
  return names.map((text) => ({ text, style: "dim" }));
}
