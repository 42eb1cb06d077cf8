import * as z from "zod";
import { toDotPath } from "zod/v4/core";
import { InputError, quoted } from "./errors.ts";
import { type Respell, respeller, unwrapped } from "./respell.ts";
import { notOneOf, unknownField } from "./suggest.ts";

export { notOneOf };

/** The fields of the object at `path`, and those of the objects in it, such as `aim.periodMs`. */
function fieldsAt(wrapped: unknown, path: readonly PropertyKey[]): string[] {
  const schema = unwrapped(wrapped);
  if (schema instanceof z.ZodArray && path.length > 0) return fieldsAt(schema.element, path.slice(1));
  if (!(schema instanceof z.ZodObject)) return [];
  if (path.length > 0) return fieldsAt(schema.shape[String(path[0])], path.slice(1));
  return Object.entries(schema.shape).flatMap(([name, field]) => [
    name,
    ...fieldsAt(field, []).map((inner) => `${name}.${inner}`),
  ]);
}

const KINDS: Record<string, string> = {
  int: "a whole number",
  number: "a number",
  string: "text",
  boolean: "true or false",
  array: "a list",
  object: "an object",
};

function reasonFor(issue: z.core.$ZodIssue): string {
  const { input } = issue;
  if (issue.code === "invalid_value") return notOneOf(input, issue.values.map(String));
  if (input === undefined) return "is required";
  const unit = Array.isArray(input) ? " in the list" : typeof input === "string" ? " characters" : "";
  const size = Array.isArray(input) || typeof input === "string" ? input.length : quoted(input);
  switch (issue.code) {
    case "invalid_type":
      return `must be ${KINDS[issue.expected] ?? issue.expected}, not ${quoted(input)}`;
    case "invalid_union":
      return `must be a decimal string or a number, not ${quoted(input)}`;
    case "too_small":
      return `must be at least ${issue.minimum}${unit}, not ${size}`;
    case "too_big":
      return `must be at most ${issue.maximum}${unit}, not ${size}`;
    default:
      return issue.message;
  }
}

function errorFor(schema: z.ZodType, input: unknown): InputError {
  const issues = schema.safeParse(input, { reportInput: true }).error?.issues ?? [];
  // A misspelt field also leaves the right one missing; the misspelling is the cause.
  const issue = issues.find((each) => each.code === "unrecognized_keys") ?? issues[0];
  if (issue === undefined) return new InputError("", "is not valid");
  if (issue.code !== "unrecognized_keys") return new InputError(toDotPath(issue.path), reasonFor(issue));
  const [key = ""] = issue.keys;
  const field = toDotPath([...issue.path, quoted(key).replace(/^"|"$/g, "")]);
  const paths = fieldsAt(schema, issue.path);
  if (!paths.includes(key)) return new InputError(field, unknownField(key, paths));
  const nested = key.split(".").reduceRight((inner, name) => `{"${name}":${inner}}`, "…");
  return new InputError(field, `unknown field; in JSON it goes inside its object, as in ${nested}`);
}

function compiled<T extends z.ZodType>(schema: T): T {
  return z.config().jitless ? schema : z.compile(schema);
}

/**
 * A function that checks input against `schema` and throws an `InputError` that names the field. It also takes what
 * `respeller` can put into the schema's spelling.
 * Make it at module level: Workers allow the compiling that makes it fast only during start-up.
 */
export function validator<T extends z.ZodType>(schema: T): (input: unknown) => z.output<T> {
  const fast = compiled(schema);
  let respell: Respell | undefined;
  // A failed check is slow, and so is respelling. Senders keep their habits, so each input is tried as the last was.
  let respellFirst = false;
  return (input) => {
    if (!respellFirst) {
      const result = fast.safeParse(input);
      if (result.success) return result.data;
    }
    respell ??= respeller(schema);
    const respelled = respell(input);
    respellFirst = respelled !== input;
    const result = fast.safeParse(respelled);
    if (result.success) return result.data;
    throw errorFor(schema, respelled);
  };
}

/** As `validator`, for what Betterfill itself wrote, which has one spelling. */
export function exactValidator<T extends z.ZodType>(schema: T): (input: unknown) => z.output<T> {
  const fast = compiled(schema);
  return (input) => {
    const result = fast.safeParse(input);
    if (result.success) return result.data;
    throw errorFor(schema, input);
  };
}
