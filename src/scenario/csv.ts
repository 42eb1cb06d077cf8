import { InputError, quoted } from "../protocol/errors.ts";
import type { Shape } from "../protocol/json-schema.ts";
import { folded } from "../protocol/keywords.ts";
import { meantFor, unknownField } from "../protocol/suggest.ts";
import { itemsOf } from "./items.ts";
import type { TakeValue } from "./json.ts";
import { Numbers } from "./numbers.ts";
import { commandShapes, fieldOf, pathsIn, shapeOf } from "./schema.ts";
import type { Layout, TakeRow } from "./table.ts";

type Path = (string | number)[];
type Holder = Record<string | number, unknown>;

const TRUTH = new Map([
  ...["true", "yes", "y", "1"].map((word) => [word, true] as const),
  ...["false", "no", "n", "0"].map((word) => [word, false] as const),
]);

function inside(shape: Shape | undefined, part: string | number): Shape | undefined {
  return typeof part === "number" ? shape?.items : fieldOf(shape, part);
}

/** A header serves every command, so a field that only one command has is suggested with that command's name. */
function unknownColumn(name: string, word: string, shapes: readonly Shape[]): InputError {
  const paths = [...new Set(shapes.flatMap(pathsIn))];
  const [meant = "", ...others] = meantFor(word, paths);
  const [owner, ...otherOwners] = shapes.filter((shape) => pathsIn(shape).includes(meant));
  const type = shapes.length > 1 && others.length + otherOwners.length === 0 && owner?.properties?.type?.const;
  return new InputError(quoted(name), unknownField(word, paths) + (type ? ` Only a ${type} command has it.` : ""));
}

/** Where a column's cells go in a command: `Contras[0].Qty` and `contras.0.qty` are the same. */
function pathOf(name: string, commands: readonly Shape[]): Path {
  let shapes = commands;
  return name.split(/[.[\]]+(?=.)|\]$/).flatMap((word): Path => {
    if (word === "") return [];
    const known = [...new Set(shapes.flatMap((shape) => Object.keys(shape.properties ?? {})))];
    const part = /^\d{1,3}$/.test(word) ? Number(word) : known.find((field) => folded(field) === folded(word));
    const inner = part === undefined ? [] : shapes.flatMap((shape) => inside(shape, part) ?? []);
    if (part === undefined || inner.length === 0) throw unknownColumn(name, word, shapes);
    shapes = inner;
    return [part];
  });
}

/** The value that JSON would have held. A cell that does not fit its field stays text, for the schema to refuse. */
function typed(cell: string, shape: Shape | undefined, field: string, numbers: Numbers): unknown {
  const type = shape?.anyOf?.[0]?.type ?? shape?.type;
  if (Array.isArray(type)) return numbers.read(cell, field);
  if (type === "boolean") return TRUTH.get(cell.toLowerCase()) ?? cell;
  if (type === "integer") {
    if (cell === "null") return null;
    const number = numbers.readWhole(cell, field);
    return /^-?\d+(\.\d+)?$/.test(number) ? Number(number) : cell;
  }
  if (type !== "array" && type !== "object") return cell;
  if (shape?.items?.type === "string" && cell[0] !== "[") return itemsOf(cell);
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

function rowReader(names: string[], numbers: Numbers, take: TakeValue, only?: Shape): TakeRow {
  const paths = names.map((name) => pathOf(name, only ? [only] : [...commandShapes().values()]));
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
  const take = (value: unknown): void => {
    command = value as object;
  };
  rowReader([...row.keys()], new Numbers(","), take, shapeOf(row.get("type")))([...row.values()], 1);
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
