export const EXIT = {
  /** A file is malformed or cannot be read, or a check found a fault. */
  input: 1,
  usage: 2,
  /** The service cannot start, has stopped or cannot be reached. */
  service: 3,
  /** A fault in Betterfill itself. */
  internal: 70,
} as const;

/** A failure that the user can mend. The program prints its message, with no stack, and exits. */
export class Failure extends Error {
  override readonly name = "Failure";
  readonly exitCode: number;

  constructor(message: string, exitCode: number) {
    super(message);
    this.exitCode = exitCode;
  }
}

/** What the system says went wrong, without its code and the call that failed. */
export function causeOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}
