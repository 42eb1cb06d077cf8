import type { Command } from "../protocol/commands.ts";
import { InputError } from "../protocol/errors.ts";
import { parseCommand } from "../protocol/parse.ts";
import type { Placement } from "../protocol/settings.ts";
import { termsOf } from "../protocol/symbol.ts";
import { type ChainRow, chainLayout, QUOTE_FIELDS } from "./chain-table.ts";
import { atLine, ScenarioError } from "./error.ts";
import { type Chunks, readLines } from "./lines.ts";
import { Table } from "./table.ts";

export interface ChainOptions {
  /** Puts every series in one class of this name. */
  class?: string;
  /** Roots that the class has besides those in the file. */
  roots?: string[];
  increment?: string;
  rulebook?: string;
  /** Without it a large class gets `expiry`, and a small one is left as the venue has it. */
  placement?: Placement;
  /** Told of each class that got `expiry` for its size. */
  onLargeClass?(name: string, series: number): void;
}

/** With more series than this, an object for each makes a bulk quote or a halt take seconds. */
const LARGE_CLASS = 500;

const SYMBOLS_PER_LIST = 500;

/** The roots of index options that settle at the close or weekly. */
const INDEX_OF = new Map([
  ["SPXW", "SPX"],
  ["SPXQ", "SPX"],
  ["NDXP", "NDX"],
  ["RUTW", "RUT"],
  ["VIXW", "VIX"],
]);

/** A root that ends in a digit is that of an adjusted contract. */
function underlyingOf(root: string): string {
  return INDEX_OF.get(root) ?? root.replace(/(?<=[A-Z])\d$/, "");
}

function awayOf({ line, symbol, cells, numbers }: ChainRow): Command {
  try {
    const quote: Record<string, unknown> = { type: "away", symbol };
    for (const field of QUOTE_FIELDS) {
      const cell = cells[field];
      if (cell === undefined) continue;
      const number = numbers.read(cell, field);
      quote[field] = field.endsWith("Qty") && /^\d+$/.test(number) ? Number(number) : number;
    }
    return parseCommand(quote);
  } catch (error) {
    throw atLine(line, error);
  }
}

function countByRoot(symbols: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const symbol of symbols) {
    const { root } = termsOf(symbol);
    counts.set(root, (counts.get(root) ?? 0) + 1);
  }
  return counts;
}

function classCommands(symbols: readonly string[], oneClass: boolean, options: ChainOptions): Command[] {
  const counts = countByRoot(symbols);
  const roots = [...counts.keys()].sort();
  const shortest = roots.map(underlyingOf).sort((a, b) => a.length - b.length)[0];
  const sole = options.class ?? (oneClass ? shortest : undefined);
  const classOf = (root: string): string => sole ?? underlyingOf(root);
  const names = [...new Set(roots.map(classOf))];
  if (options.roots && names.length > 1) {
    throw new InputError("roots", `the file holds ${names.length} classes; name one class for them all`);
  }
  return names.map((name) => {
    const own = roots.filter((root) => classOf(root) === name);
    const series = own.reduce((sum, root) => sum + (counts.get(root) ?? 0), 0);
    const bySize = options.placement === undefined && series > LARGE_CLASS;
    const command = parseCommand({
      type: "class",
      name,
      roots: [...new Set([...own, ...(options.roots ?? [])])],
      increment: options.increment,
      rulebook: options.rulebook,
      placement: bySize ? "expiry" : options.placement,
    });
    if (bySize && command.type === "class") options.onLargeClass?.(command.name, series);
    return command;
  });
}

/** The `class`, `list` and `away` commands that set up an option chain. A series with no quote gets no `away`. */
export async function readChain(chunks: Chunks, options: ChainOptions = {}): Promise<Command[]> {
  const rows: ChainRow[] = [];
  const table = new Table(chainLayout((row) => rows.push(row)));
  let line = 0;
  for await (const lines of readLines(chunks)) for (const text of lines) table.read(text, ++line);
  table.end();
  if (rows.length === 0) throw new ScenarioError(Math.max(line, 1), "", "the file ends with no series in it");

  // Prices are read last, when every cell has had its say on the decimal mark.
  const series = new Map<string, { line: number; away: Command }>();
  for (const row of rows) {
    const away = awayOf(row);
    const earlier = series.get(row.symbol);
    if (!earlier) series.set(row.symbol, { line: row.line, away });
    else if (JSON.stringify(earlier.away) !== JSON.stringify(away)) {
      throw new ScenarioError(row.line, "", `${row.symbol} has another quote on line ${earlier.line}; keep one`);
    }
  }

  const symbols = [...series.keys()];
  const commands = classCommands(symbols, rows[0]?.oneClass ?? false, options);
  for (let i = 0; i < symbols.length; i += SYMBOLS_PER_LIST) {
    commands.push({ type: "list", symbols: symbols.slice(i, i + SYMBOLS_PER_LIST) });
  }
  for (const { away } of series.values()) if ("bid" in away || "ask" in away) commands.push(away);
  return commands;
}
