import { closest, distance } from "fastest-levenshtein";
import * as z from "zod";
import { toDotPath } from "zod/v4/core";
import { InputError, quoted } from "./errors.ts";

/** ` Did you mean "qty"?`, or nothing if no known word is near enough to be a slip. */
export function suggestion(word: string, known: readonly string[]): string {
  const lower = word.slice(0, 64).toLowerCase();
  const lowered = known.map((each) => each.toLowerCase());
  // Two swapped letters count as two edits, so a shorter word could seem nearer.
  const letters = (text: string): string => [...text].sort().join("");
  const nearest = lowered.find((each) => letters(each) === letters(lower)) ?? closest(lower, lowered);
  if (nearest === undefined || distance(lower, nearest) >= Math.max(lower.length, nearest.length) * 0.7) return "";
  return `; did you mean "${known[lowered.indexOf(nearest)]}"?`;
}

/** The message for a value that is not among those allowed. */
export function notOneOf(value: unknown, known: readonly string[]): string {
  const hint = typeof value === "string" ? suggestion(value, known) : "";
  return `${value === undefined ? "is required:" : `${quoted(value)} is not`} one of ${known.join(", ")}${hint}`;
}

function fieldsAt(schema: unknown, path: readonly PropertyKey[]): string[] {
  if (schema instanceof z.ZodOptional) return fieldsAt(schema.unwrap(), path);
  if (schema instanceof z.ZodArray) return fieldsAt(schema.element, path.slice(1));
  if (!(schema instanceof z.ZodObject)) return [];
  return path.length === 0 ? Object.keys(schema.shape) : fieldsAt(schema.shape[String(path[0])], path.slice(1));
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
  const known = fieldsAt(schema, issue.path);
  const hint = suggestion(key, known) || `; the fields are ${known.join(", ")}`;
  return new InputError(toDotPath([...issue.path, quoted(key).replace(/^"|"$/g, "")]), `unknown field${hint}`);
}

/**
 * A function that checks input against `schema` and throws an `InputError` that names the field.
 * Make it at module level: Workers allow the compiling that makes it fast only during start-up.
 */
export function validator<T extends z.ZodType>(schema: T): (input: unknown) => z.output<T> {
  const compiled = z.config().jitless ? schema : z.compile(schema);
  return (input) => {
    const result = compiled.safeParse(input);
    if (result.success) return result.data;
    throw errorFor(schema, input);
  };
}
