// "Did you mean". People act on it, so it names only what means the same: a likeness of letters is not enough.
import { distance } from "fastest-levenshtein";
import { quoted } from "./errors.ts";
import { folded } from "./keywords.ts";
import { MEANINGS } from "./meanings.ts";

const LONGEST_WORD = 64;
/** In a shorter word, one other letter makes another word: gtd is not gtc. */
const SHORTEST_MISTYPED = 4;
const SHORTEST_WITH_TWO_SLIPS = 9;

function isSwap(typed: string, word: string): boolean {
  const i = [...word].findIndex((letter, at) => letter !== typed[at]);
  return i >= 0 && typed === word.slice(0, i) + word.charAt(i + 1) + word.charAt(i) + word.slice(i + 2);
}

function isSlip(typed: string, word: string): boolean {
  if (isSwap(typed, word)) return true;
  const longer = Math.max(typed.length, word.length);
  if (typed[0] !== word[0] || longer < 3 || (typed.length === word.length && longer < SHORTEST_MISTYPED)) return false;
  return distance(typed, word) <= (longer < SHORTEST_WITH_TWO_SLIPS ? 1 : 2);
}

/** The outermost of the paths that end in one of these names. */
function pathsTo(names: readonly string[], paths: readonly string[]): string[] {
  const wanted = names.map(folded);
  const found = paths.filter((path) => wanted.includes(folded(path.slice(path.lastIndexOf(".") + 1))));
  const outer = found.filter((path) => !path.includes("."));
  return outer.length > 0 ? outer : found;
}

/** What `word` was meant for, among keywords or the paths of fields, such as `aim.periodMs`. */
export function meantFor(word: string, paths: readonly string[]): string[] {
  const typed = folded(word.slice(0, LONGEST_WORD));
  const itself = pathsTo([typed], paths);
  if (itself.length > 0) return itself;
  const whole = paths.filter((path) => folded(path).replaceAll(".", "") === typed.replaceAll(".", ""));
  if (whole.length > 0) return whole;
  const meanings = MEANINGS.get(typed);
  if (meanings) return pathsTo(meanings, paths);
  const names = paths.map((path) => path.slice(path.lastIndexOf(".") + 1));
  const slips = names.filter((name) => isSlip(typed, folded(name)));
  const theirs = [...MEANINGS].flatMap(([other, ours]) => (other.length > 5 && isSlip(typed, other) ? ours : []));
  const near = pathsTo(slips.length > 0 ? slips : theirs, paths);
  return near.length === 1 ? near : [];
}

function suggestion(word: string, paths: readonly string[]): string {
  const meant = meantFor(word, paths);
  return meant.length === 0 ? "" : `; did you mean ${meant.map(quoted).join(" or ")}?`;
}

/** The message for a field that is not among `paths`. */
export function unknownField(name: string, paths: readonly string[]): string {
  const fields = paths.filter((path) => !path.includes("."));
  return `unknown field${suggestion(name, paths) || (fields.length > 0 ? `; the fields are ${fields.join(", ")}` : "")}`;
}

/** The message for a value that is not among those allowed. */
export function notOneOf(value: unknown, known: readonly string[]): string {
  if (value === undefined || value === null) return `is required: one of ${known.join(", ")}`;
  return `${quoted(value)} is not one of ${known.join(", ")}${typeof value === "string" ? suggestion(value, known) : ""}`;
}
