// A chain in JSON, as Cboe and the brokers' APIs give it. Each record becomes a row, and each of its fields a column.
import { isRecord } from "../../protocol/respell.ts";
import { ScenarioError } from "../error.ts";
import { JsonObjects } from "../json.ts";
import { bare, LINE_END } from "../lines.ts";
import { Numbers } from "../numbers.ts";
import { type Column, columnOf } from "./columns.ts";
import type { Sheet } from "./sheet.ts";
import { isLikeSeries } from "./symbols.ts";

interface Entry {
  line: number;
  path: string;
  fields: Map<string, string>;
  quoted: boolean;
}

const MAX_DEPTH = 12;
/** The column for the key that a record stands under, which some APIs make its symbol. */
const KEY = "key";

/** A table's header can begin with a bracket too, as in `[STRIKE],[C_BID]`. */
export function isJson(text: string): boolean {
  return /^\s*(?:(?:#|\/\/).*[\r\n]\s*)*(?:\{|\[\s*[{\]])/.test(text);
}

/** The values of an object and of the objects in it. */
function flatten(value: Record<string, unknown>, fields: Map<string, string>, prefix: string, depth: number): void {
  for (const [name, given] of Object.entries(value)) {
    // Yahoo can give a number as {raw, fmt}.
    const field = isRecord(given) && "raw" in given ? given.raw : given;
    if (isRecord(field) && depth < 2) flatten(field, fields, `${prefix}${name}.`, depth + 1);
    else if (field === null) fields.set(prefix + name, "");
    else if (typeof field !== "object") fields.set(prefix + name, String(field).trim());
  }
}

class Finder {
  readonly #roles = new Map<string, Column["role"]>();
  line = 1;

  /** The innermost objects that name a series and quote it, and their neighbours in a list that only name one. */
  entriesIn(value: unknown, path: string, key: string | undefined, depth: number): Entry[] {
    if (typeof value !== "object" || value === null || depth > MAX_DEPTH) return [];
    if (Array.isArray(value))
      return value.flatMap((each, i) => this.entriesIn(each, `${path}[${i}]`, undefined, depth + 1));
    const inner = Object.entries(value).flatMap(([name, field]) =>
      typeof field === "object" ? this.entriesIn(field, path === "" ? name : `${path}.${name}`, name, depth + 1) : [],
    );
    if (inner.some(({ quoted }) => quoted)) return inner;
    const fields = new Map(key !== undefined && isLikeSeries(key) ? [[KEY, key]] : []);
    flatten(value as Record<string, unknown>, fields, "", 0);
    const roles = [...fields.keys()].map((name) => this.#roleOf(name));
    const quoted = roles.includes("bid") || roles.includes("ask");
    const named = roles.includes("strike") || [...fields.values()].some(isLikeSeries);
    // A quoted item of a list is kept even with no series, so that its fault is told.
    const inList = key === undefined && depth > 0;
    const isEntry = named ? quoted || key === undefined || fields.has(KEY) : quoted && inList;
    return isEntry && (quoted || inner.length === 0) ? [{ line: this.line, path, fields, quoted }] : inner;
  }

  #roleOf(name: string): Column["role"] {
    if (!this.#roles.has(name)) this.#roles.set(name, columnOf(name, 0).role);
    return this.#roles.get(name);
  }
}

function eachDocument(text: string, take: (value: unknown, line: number) => void): void {
  let whole: unknown;
  try {
    whole = JSON.parse(bare(text));
  } catch {
    // There are several documents, or a fault whose line is wanted.
    const reader = new JsonObjects(take, "record");
    for (const [i, line] of text.split(LINE_END).entries()) reader.read(line, i + 1);
    reader.end();
    return;
  }
  take(whole, 1);
}

function sheetOf(entries: Entry[]): Sheet {
  const columns = new Set<string>();
  for (const { fields } of entries) for (const name of fields.keys()) columns.add(name);
  const names = [...columns];
  const rows = entries.map(({ line, path, fields }) => ({
    line,
    path: path || undefined,
    cells: names.map((name) => fields.get(name) ?? ""),
  }));
  return { line: entries[0]?.line ?? 1, names, rows, numbers: new Numbers(",") };
}

/** A sheet for each document, except that documents of one record each, as in JSON Lines, share one. */
export function documentsIn(text: string): Sheet[] {
  const finder = new Finder();
  const single: Entry[] = [];
  const sheets: Entry[][] = [single];
  // Python writes a missing number as NaN.
  eachDocument(text.replace(/(": ?)NaN\b/g, "$1null"), (value, line) => {
    if (isRecord(value) && (value.type === "class" || value.type === "list")) {
      throw new ScenarioError(line, "", "is a command, not a chain; give a scenario to run or send as it is");
    }
    finder.line = line;
    const entries = finder.entriesIn(value, "", undefined, 0);
    if (entries[0]?.path === "") single.push(...entries);
    else if (entries.length > 0) sheets.push(entries);
    else throw new ScenarioError(line, "", "the JSON has no record with a series, a bid and an ask");
  });
  return sheets.filter((entries) => entries.length > 0).map(sheetOf);
}
