import { InputError, quoted } from "../protocol/errors.ts";
import { type Event, eventSchemas } from "../protocol/events.ts";
import { notOneOf, validator } from "../protocol/validate.ts";
import { atLine, ScenarioError } from "../scenario/error.ts";
import { JsonObjects, jsonLines } from "../scenario/json.ts";
import { bare, type Chunks, isComment, type LineReader, readLines } from "../scenario/lines.ts";
import { isObject } from "../scenario/schema.ts";
import { entry } from "./collections.ts";
import { type Affiliations, affiliations } from "./schema.ts";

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

/** Gives `take` each JSON object of a file. A fault, its own or the file's, is a `ScenarioError` at its line. */
async function readObjects(chunks: Chunks, what: string, take: (value: unknown) => void): Promise<void> {
  const takeValue = (value: unknown, line: number): void => {
    try {
      take(value);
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
      // An account in another code page would quietly match nothing.
      if (text.includes("\ufffd"))
        throw new ScenarioError(line, "", "has characters that are not UTF-8; save it as UTF-8");
      reader ??=
        text[0] === "[" || (text[0] === "{" && !text.endsWith("}")) ? new JsonObjects(takeValue) : jsonLines(takeValue);
      reader.read(text, line);
    }
  }
  if (!reader) throw new ScenarioError(1, "", `has no ${what}`);
  reader.end();
}

/** Reads what `betterfill run --json` prints, also as a JSON array. */
export function readEvents(chunks: Chunks, take: (event: Event) => void): Promise<void> {
  return readObjects(chunks, "events", (value) => take(parseEvent(value)));
}

/** Reads the body of `PUT /v1/affiliations`, or several joined. */
export async function readAffiliations(chunks: Chunks): Promise<Affiliations> {
  const check = validator(affiliations);
  const groups: Affiliations["groups"] = [];
  await readObjects(chunks, "groups", (value) => groups.push(...check(value).groups));
  return { groups };
}
