import { quoted } from "../protocol/errors.ts";
import { ScenarioError } from "./error.ts";
import { bare, isComment, type LineReader, MAX_COMMAND_LENGTH } from "./lines.ts";

export type TakeValue = (value: unknown, line: number) => void;

function parseJson(text: string, line: number): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    // The parser's message quotes the input as it is, control characters included.
    const cause = (error as Error).message.replace(/, (\.\.\.)?".*| \(line \d+ column \d+\)$/s, "");
    const hint = /[“”]/.test(text) ? "; it has curly quotation marks where JSON needs straight ones" : "";
    throw new ScenarioError(line, "", `is not valid JSON: ${cause.replace(/\p{C}/gu, "?")}${hint}`);
  }
}

/** Just past the last closing brace that is in no string, where a line may be cut; 0 if there is none. */
export function lastBreak(text: string): number {
  let cut = 0;
  let inString = false;
  for (let i = 0; i < text.length; i++) {
    const char = text[i];
    if (char === '"') inString = !inString;
    else if (inString) i += char === "\\" ? 1 : 0;
    else if (char === "}") cut = i + 1;
  }
  return cut;
}

/** One value a line. */
export function jsonLines(take: TakeValue): LineReader {
  return {
    read(raw, line): void {
      const text = bare(raw);
      if (text !== "" && !isComment(text)) take(parseJson(text, line), line);
    },
    end(): void {},
  };
}

/**
 * Objects in a JSON array, or one after another over several lines as jq prints them. This finds only where each
 * object ends, so that a large array streams and a fault has its line. `JSON.parse` does the rest.
 */
export class JsonObjects implements LineReader {
  readonly #take: TakeValue;
  readonly #what: string;
  /** The line of the array's opening bracket, until it closes. */
  #arrayLine: number | undefined;
  #objectLine = 0;
  #object = "";
  #depth = 0;

  /** `what` is the word for an object in messages. */
  constructor(take: TakeValue, what = "command") {
    this.#take = take;
    this.#what = what;
  }

  read(raw: string, line: number): void {
    const text = bare(raw);
    if (isComment(text)) return;
    let i = 0;
    while (i < text.length) i = this.#depth > 0 ? this.#within(text, i) : this.#between(text, i, line);
    if (this.#depth === 0) return;
    this.#object += "\n";
    if (this.#object.length > MAX_COMMAND_LENGTH) this.end();
  }

  end(): void {
    if (this.#depth > 0) throw new ScenarioError(this.#objectLine, "", `the ${this.#what} that starts here never ends`);
    if (this.#arrayLine === undefined) return;
    throw new ScenarioError(this.#arrayLine, "", "the array that starts here never ends; is the file cut short?");
  }

  #between(text: string, i: number, line: number): number {
    const char = text.charAt(i);
    const inArray = this.#arrayLine !== undefined;
    if (char === "{") {
      this.#objectLine = line;
      this.#object = char;
      this.#depth = 1;
    } else if (char === (inArray ? "]" : "[")) {
      this.#arrayLine = inArray ? undefined : line;
    } else if (char !== "," && char.trim() !== "") {
      throw new ScenarioError(line, "", `a ${this.#what} must be an object, not ${quoted(text.slice(i))}`);
    }
    return i + 1;
  }

  #within(text: string, start: number): number {
    // No JSON string holds a line end, so each line starts outside one.
    let inString = false;
    let i = start;
    for (; i < text.length && this.#depth > 0; i++) {
      const char = text[i];
      if (char === '"') inString = !inString;
      else if (inString) i += char === "\\" ? 1 : 0;
      else if (char === "{") this.#depth++;
      else if (char === "}") this.#depth--;
    }
    this.#object += text.slice(start, i);
    if (this.#depth === 0 || inString) this.#take(parseJson(this.#object, this.#objectLine), this.#objectLine);
    return i;
  }
}
