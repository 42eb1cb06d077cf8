import { InputError } from "../protocol/errors.ts";

/** A fault in a file, at a line counted from 1. */
export class ScenarioError extends Error {
  override readonly name = "ScenarioError";
  readonly line: number;
  /** The field or column at fault; empty when the whole line is. */
  readonly field: string;
  /** The message without the line and the field. */
  readonly reason: string;

  constructor(line: number, field: string, reason: string) {
    super(`line ${line}: ${field === "" ? "" : `${field}: `}${reason}`);
    this.line = line;
    this.field = field;
    this.reason = reason;
  }
}

/** Gives an `InputError` its line. Any other error is left as it is. */
export function atLine(line: number, error: unknown): unknown {
  return error instanceof InputError ? new ScenarioError(line, error.field, error.reason) : error;
}
