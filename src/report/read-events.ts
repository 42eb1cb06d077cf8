import { InputError, quoted } from "../protocol/errors.ts";
import { type Event, eventSchemas } from "../protocol/events.ts";
import { notOneOf, validator } from "../protocol/validate.ts";
import { atLine, ScenarioError } from "../scenario/error.ts";
import { JsonObjects, jsonLines } from "../scenario/json.ts";
import { bare, type Chunks, isComment, type LineReader, readLines } from "../scenario/lines.ts";
import { isObject } from "../scenario/schema.ts";
import { entry } from "./collections.ts";

const validators = new Map<string, (input: unknown) => Event>();

function parseEvent(value: unknown): Event {
  if (!isObject(value)) throw new InputError("", `an event must be an object, not ${quoted(value)}`);
  const { type, seq } = value;
  if (seq === undefined) {
    throw new InputError("", "is not an event; for a scenario, use: betterfill run FILE --json | betterfill report -");
  }
  if (typeof type !== "string" || !Object.hasOwn(eventSchemas, type)) {
    throw new InputError("type", notOneOf(type, Object.keys(eventSchemas)));
  }
  return entry(validators, type, () => validator(eventSchemas[type as Event["type"]]))(value);
}

/** Reads what `betterfill run --json` prints, also as a JSON array. A fault is a `ScenarioError` at its line. */
export async function readEvents(chunks: Chunks, take: (event: Event) => void): Promise<void> {
  const takeValue = (value: unknown, line: number): void => {
    try {
      take(parseEvent(value));
    } catch (error) {
      throw atLine(line, error);
    }
  };
  let reader: LineReader | undefined;
  let line = 0;
  for await (const lines of readLines(chunks)) {
    for (const text of lines.map(bare)) {
      line++;
      if (text === "" || isComment(text)) continue;
      reader ??= text === "{" || text[0] === "[" ? new JsonObjects(takeValue) : jsonLines(takeValue);
      reader.read(text, line);
    }
  }
  if (!reader) throw new ScenarioError(1, "", "has no events");
  reader.end();
}
