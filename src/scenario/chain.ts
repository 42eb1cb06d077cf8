import type { AwayCommand, Command } from "../protocol/commands.ts";
import { InputError } from "../protocol/errors.ts";
import { parseCommand } from "../protocol/parse.ts";
import type { Placement } from "../protocol/settings.ts";
import { termsOf } from "../protocol/symbol.ts";
import { classesOf } from "./chain/classes.ts";
import { namesSeries } from "./chain/groups.ts";
import { documentsIn, isJson } from "./chain/json.ts";
import { Notes, type Tally } from "./chain/notes.ts";
import { type SeriesOptions, type SheetSeries, seriesOf } from "./chain/series.ts";
import { tablesIn } from "./chain/text.ts";
import { ScenarioError } from "./error.ts";
import { type Chunks, LINE_END, readText } from "./lines.ts";

export interface ChainOptions extends SeriesOptions {
  increment?: string;
  rulebook?: string;
  /** Without it a large class gets `expiry`, and a small one is left as the venue has it. */
  placement?: Placement;
  /** Told of each class that got `expiry` for its size. */
  onLargeClass?(name: string, series: number): void;
  /** Told, a sentence at a time, what was left out or may not have been read as expected. */
  onNote?(sentence: string): void;
}

/** With more series than this, an object for each makes a bulk quote or a halt take seconds. */
const LARGE_CLASS = 500;

const SYMBOLS_PER_LIST = 500;

const REQUOTED: Tally = (some) => `Left out an earlier table's quote for ${some("series")} that a later table has too`;
const NO_OPTIONS: Tally = (some) => `Left out ${some("table")} with no symbols and no strikes`;

/** The series of one or more downloads. */
export class Chain {
  readonly #options: ChainOptions;
  readonly #sheets: SheetSeries[] = [];
  readonly #quotes = new Map<string, AwayCommand>();

  constructor(options: ChainOptions = {}) {
    this.#options = options;
  }

  /** Reads a file, and gives its notes. Throws a `ScenarioError` at its first fault. */
  async add(chunks: Chunks): Promise<string[]> {
    const text = await readText(chunks);
    const notes = new Notes();
    const sheets = isJson(text) ? documentsIn(text) : tablesIn(text, notes);
    const ofSeries = sheets.length > 1 ? sheets.filter(namesSeries) : sheets;
    let count = 0;
    for (const sheet of sheets) {
      if (ofSeries.length > 0 && !ofSeries.includes(sheet)) notes.count(NO_OPTIONS, sheet);
      else count += this.#take(seriesOf(sheet, this.#options, notes), notes);
    }
    if (count > 0) return notes.all();
    throw new ScenarioError(text.trimEnd().split(LINE_END).length, "", "the file ends with no series in it");
  }

  /** The `class`, `list` and `away` commands. A series with no quote gets no `away`. */
  commands(): Command[] {
    const symbols = [...this.#quotes.keys()];
    const commands = this.#classCommands(symbols);
    for (let i = 0; i < symbols.length; i += SYMBOLS_PER_LIST) {
      commands.push({ type: "list", symbols: symbols.slice(i, i + SYMBOLS_PER_LIST) });
    }
    for (const away of this.#quotes.values()) if ("bid" in away || "ask" in away) commands.push(away);
    return commands;
  }

  #take(sheet: SheetSeries, notes: Notes): number {
    this.#sheets.push(sheet);
    for (const [symbol, { row, away }] of sheet.series) {
      const earlier = this.#quotes.get(symbol);
      if (earlier && JSON.stringify(earlier) !== JSON.stringify(away)) notes.count(REQUOTED, row);
      this.#quotes.set(symbol, away);
    }
    return sheet.series.size;
  }

  #classCommands(symbols: readonly string[]): Command[] {
    const options = this.#options;
    const classes = classesOf(this.#sheets);
    const classOf = (root: string): string => options.class ?? classes.get(root) ?? root;
    const roots = [...classes.keys()].sort();
    const names = [...new Set(roots.map(classOf))];
    if (options.roots && names.length > 1) {
      throw new InputError("roots", `the chain holds ${names.length} classes; name one class for them all`);
    }
    const counts = new Map<string, number>();
    for (const symbol of symbols) {
      const name = classOf(termsOf(symbol).root);
      counts.set(name, (counts.get(name) ?? 0) + 1);
    }
    return names.map((name) => {
      const own = roots.filter((root) => classOf(root) === name);
      const strangers = options.class === undefined ? own.filter((root) => !root.includes(name)) : [];
      if (strangers.length > 0)
        options.onNote?.(`Put ${strangers.join(", ")} in the class ${name}, as one table has them together.`);
      const series = counts.get(name) ?? 0;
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
}

/** The commands that set up the option chain in one file. */
export async function readChain(chunks: Chunks, options: ChainOptions = {}): Promise<Command[]> {
  const chain = new Chain(options);
  for (const note of await chain.add(chunks)) options.onNote?.(note);
  return chain.commands();
}
