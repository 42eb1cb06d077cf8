import { InputError, quoted } from "../protocol/errors.ts";

type Mark = "." | ",";

const SPELLINGS: Record<Mark, RegExp> = {
  ".": /^(\d*|[1-9]\d{0,2}(?:[, '’]\d{3})+)(?:\.(\d*))?$/,
  ",": /^(\d*|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,(\d*))?$/,
};
const WHOLE = /^\d+$/;
/** Nearly every price. It can be read in only one way. */
const PLAIN = /^(?:0|[1-9]\d*)\.\d?[1-9]$/;
const THOUSANDS = /^[1-9]\d{0,2},\d{3}$/;

/** The number that `digits` is if `mark` is the decimal mark, with no trailing zeros. */
function readWith(mark: Mark, digits: string): string | undefined {
  const [, whole = "", fraction = ""] = SPELLINGS[mark].exec(digits) ?? [];
  if (whole === "" && fraction === "") return undefined;
  return `${whole.replace(/\D/g, "") || "0"}.${fraction}`.replace(/\.?0*$/, "");
}

/** Reads one table's numbers. What `1,050` means depends on the decimal mark that its other cells use. */
export class Numbers {
  readonly #marks = new Set<Mark>();
  readonly #commaDelimited: boolean;

  constructor(delimiter: string) {
    this.#commaDelimited = delimiter === ",";
  }

  /** Notes the decimal mark of a cell that can be read in only one way. */
  learn(cell: string): void {
    if (PLAIN.test(cell)) this.#marks.add(".");
    else if (!WHOLE.test(cell)) this.#readings(cell);
  }

  /** The cell as a plain decimal, or as it stands if it is no number. */
  read(cell: string, field: string): string {
    if (WHOLE.test(cell)) return cell;
    if (PLAIN.test(cell)) {
      this.#marks.add(".");
      return cell;
    }
    const { point, comma } = this.#readings(cell);
    if (point === undefined || comma === undefined || point === comma) return point ?? comma ?? cell;
    if (this.#marks.size === 1) return this.#marks.has(".") ? point : comma;
    if (this.#marks.size === 0 && this.#commaDelimited && cell.includes(".")) return point;
    throw new InputError(
      field,
      `${quoted(cell)} could be ${point} or ${comma}; write it as ${point} or as ${comma}, with no thousands separator and not three decimal places`,
    );
  }

  /** As `read`, for a size or a count. Nobody gives one three decimal places, so `1,200` is 1200. */
  readWhole(cell: string, field: string): string {
    if (!THOUSANDS.test(cell)) return this.read(cell, field);
    // A sheet with decimal commas can show 5 as 5,000.
    const shownWithDecimals = this.#marks.has(",") && cell.endsWith(",000");
    return shownWithDecimals ? this.read(cell, field) : cell.replaceAll(",", "");
  }

  #readings(cell: string): { point: string | undefined; comma: string | undefined } {
    const text = cell.replace(/\s/g, " ").replace(/ ?\$ ?/, "");
    const negative = /^[-−](.+)$|^\((.+)\)$/.exec(text);
    const digits = negative?.[1] ?? negative?.[2] ?? text.replace(/^\+/, "");
    const [point, comma] = [readWith(".", digits), readWith(",", digits)].map((value) =>
      negative && value !== undefined ? `-${value}` : value,
    );
    if ((point === undefined) !== (comma === undefined)) this.#marks.add(point === undefined ? "," : ".");
    return { point, comma };
  }
}
