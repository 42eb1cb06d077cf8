import { InputError, quoted } from "../protocol/errors.ts";
import { suggestion } from "../protocol/validate.ts";
import type { TakeValue } from "./json.ts";
import { Numbers } from "./numbers.ts";
import { commandShapes, fieldOf, folded, type Shape, shapeOf } from "./schema.ts";
import type { Layout, TakeRow } from "./table.ts";

type Path = (string | number)[];
type Holder = Record<string | number, unknown>;

const TRUTH = new Map([
  ...["true", "yes", "y", "1"].map((word) => [word, true] as const),
  ...["false", "no", "n", "0"].map((word) => [word, false] as const),
]);
/** Spaces part a list's items too, except those inside a padded OSI symbol. */
const BETWEEN_ITEMS = /\s*[,;|]\s*|\s+(?!\s|\d{6}[CP]\d{8})/i;

function inside(shape: Shape | undefined, part: string | number): Shape | undefined {
  return typeof part === "number" ? shape?.items : fieldOf(shape, part);
}

/** Where a column's cells go in a command: `Contras[0].Qty` and `contras.0.qty` are the same. */
function pathOf(name: string): Path {
  let shapes = [...commandShapes().values()];
  return name.split(/[.[\]]+(?=.)|\]$/).flatMap((word): Path => {
    if (word === "") return [];
    const known = [...new Set(shapes.flatMap((shape) => Object.keys(shape.properties ?? {})))];
    const part = /^\d{1,3}$/.test(word) ? Number(word) : known.find((field) => folded(field) === folded(word));
    shapes = part === undefined ? [] : shapes.flatMap((shape) => inside(shape, part) ?? []);
    if (part !== undefined && shapes.length > 0) return [part];
    throw new InputError(quoted(name), `unknown field${known.length > 0 ? suggestion(word, known) : ""}`);
  });
}

/** The value that JSON would have held. A cell that does not fit its field stays text, for the schema to refuse. */
function typed(cell: string, shape: Shape | undefined, field: string, numbers: Numbers): unknown {
  const type = shape?.anyOf?.[0]?.type ?? shape?.type;
  if (Array.isArray(type)) return numbers.read(cell, field);
  if (type === "boolean") return TRUTH.get(cell.toLowerCase()) ?? cell;
  if (type === "integer") {
    const number = numbers.read(cell, field);
    if (/^-?\d+(\.\d+)?$/.test(number)) return Number(number);
    return cell === "null" ? null : cell;
  }
  if (type !== "array" && type !== "object") return cell;
  if (shape?.items?.type === "string" && cell[0] !== "[") return cell.split(BETWEEN_ITEMS);
  try {
    return JSON.parse(cell);
  } catch {
    throw new InputError(field, `must be JSON, or be spread over columns such as contras[0].id, not ${quoted(cell)}`);
  }
}

function place(command: Holder, path: Path, value: unknown, field: string): void {
  let holder: unknown = command;
  for (const [i, part] of path.entries()) {
    const last = i === path.length - 1;
    if (typeof holder !== "object" || holder === null || (last && Object.hasOwn(holder, part))) {
      throw new InputError(field, "is given in two columns");
    }
    (holder as Holder)[part] ??= last ? value : typeof path[i + 1] === "number" ? [] : {};
    holder = (holder as Holder)[part];
  }
}

function rowReader(names: string[], numbers: Numbers, take: TakeValue): TakeRow {
  const paths = names.map(pathOf);
  const typeColumn = paths.findIndex(([first]) => first === "type");
  return (cells, line) => {
    const command: Holder = {};
    const shape = shapeOf(cells[typeColumn]);
    for (const [i, path] of paths.entries()) {
      const cell = cells[i];
      if (!cell) continue;
      const field = path.join(".");
      // pandas writes its row numbers in a first column with no name.
      if (field === "" && i === 0 && /^\d+$/.test(cell)) continue;
      if (field === "") throw new InputError(`column ${i + 1}`, `holds ${quoted(cell)}, but has no name in the header`);
      place(command, path, typed(cell, path.reduce(inside, shape), field, numbers), field);
    }
    take(command, line);
  };
}

/** The command that a single row would give, from its cells by column name. It is not checked yet. */
export function commandOfCells(row: ReadonlyMap<string, string>): object {
  let command = {};
  rowReader([...row.keys()], new Numbers(","), (value) => {
    command = value as object;
  })([...row.values()], 1);
  return command;
}

/** A scenario as a table: a command a row, a field a column. An empty cell is a field left out. */
export function scenarioLayout(take: TakeValue): Layout {
  return {
    expected: 'a JSON command such as {"type":"class","name":"XYZ"}, or a CSV header with a "type" column',
    isData: (cells) => cells.length > 1 && cells.some((cell) => shapeOf(cell) !== undefined),
    below: (cells, numbers) =>
      cells.length > 1 && cells.some((cell) => folded(cell) === "type") ? rowReader(cells, numbers, take) : undefined,
  };
}
