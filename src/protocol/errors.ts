/** Input that is not a command, or an operator's command that cannot be carried out. Nothing has changed. */
export class InputError extends Error {
  override readonly name = "InputError";
  /** The path of the field at fault, such as `contras[0].qty`; empty when the whole input is. */
  readonly field: string;
  /** The message without the field. */
  readonly reason: string;

  constructor(field: string, reason: string) {
    super(field === "" ? reason : `${field}: ${reason}`);
    this.field = field;
    this.reason = reason;
  }
}

const MAX_QUOTED = 80;

/** A user's value, made short and free of control characters, for use in a message. */
export function quoted(value: unknown): string {
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "a list" : "an object";
  const text = typeof value === "string" ? JSON.stringify(value) : String(value);
  const short = text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text;
  return short.replace(/[\p{Cc}\p{Cf}\p{Cs}]/gu, (char) => `\\u${char.codePointAt(0)?.toString(16).padStart(4, "0")}`);
}
