import type { Command } from "../protocol/commands.ts";
import { parseCommand } from "../protocol/parse.ts";
import { scenarioLayout } from "./csv.ts";
import { atLine, ScenarioError } from "./error.ts";
import { JsonObjects, jsonLines, lastBreak } from "./json.ts";
import { bare, type Chunks, isComment, LINE_END, type LineReader, readLines } from "./lines.ts";
import { Table } from "./table.ts";

export { ScenarioError };

export interface ScenarioLine {
  /** Where the command starts, counted from 1. */
  line: number;
  command: Command;
}

/** Tells the format from the first line that says anything. */
class Scenario {
  #reader: LineReader | undefined;
  #read: ScenarioLine[] = [];
  #line = 0;

  read(lines: readonly string[]): void {
    for (const text of lines) this.#readText(text, ++this.#line);
  }

  /** Programs write a JSON array on one line, however long. Reads what it can of one, and gives back the rest. */
  readStart(text: string): string {
    const inArray = this.#reader ? this.#reader instanceof JsonObjects : bare(text)[0] === "[";
    const cut = inArray && !isComment(bare(text)) ? lastBreak(text) : 0;
    if (cut > 0) this.#readText(text.slice(0, cut), this.#line + 1);
    return text.slice(cut);
  }

  end(): void {
    this.#reader?.end();
  }

  /** The commands read since the last call. */
  drain(): ScenarioLine[] {
    return this.#read.splice(0);
  }

  #readText(text: string, line: number): void {
    // The decoder leaves this for bytes that are not UTF-8. Which code page they are in would be a guess.
    if (text.includes("\ufffd") && !isComment(bare(text))) {
      throw new ScenarioError(line, "", "has characters that are not UTF-8; save the file as UTF-8");
    }
    this.#reader ??= this.#readerFor(bare(text));
    this.#reader?.read(text, line);
  }

  #readerFor(first: string): LineReader | undefined {
    if (first === "" || isComment(first)) return undefined;
    const take = (value: unknown, line: number): void => {
      try {
        this.#read.push({ line, command: parseCommand(value) });
      } catch (error) {
        throw atLine(line, error);
      }
    };
    if (first === "{" || first[0] === "[") return new JsonObjects(take);
    return first[0] === "{" ? jsonLines(take) : new Table(scenarioLayout(take));
  }
}

/** As `readScenario`, a chunk's worth of commands at a time, which is several times faster. */
export async function* readScenarioBatches(chunks: Chunks): AsyncGenerator<ScenarioLine[]> {
  const scenario = new Scenario();
  try {
    for await (const lines of readLines(chunks, (text) => scenario.readStart(text))) {
      scenario.read(lines);
      yield scenario.drain();
    }
    scenario.end();
    yield scenario.drain();
  } catch (error) {
    // What comes before a fault must not depend on where the chunks were cut.
    yield scenario.drain();
    throw error;
  }
}

/**
 * Streams the commands of a scenario in JSON Lines, a JSON array or CSV.
 * At the first fault, after the commands before it, throws a `ScenarioError` that names the line and the field.
 */
export async function* readScenario(chunks: Chunks): AsyncGenerator<ScenarioLine> {
  for await (const batch of readScenarioBatches(chunks)) yield* batch;
}

/** Reads a scenario that is already text. */
export function parseScenario(text: string): ScenarioLine[] {
  const scenario = new Scenario();
  scenario.read(text.split(LINE_END));
  scenario.end();
  return scenario.drain();
}
