import type { CommandInput } from "../protocol/commands.ts";

type Without<T, Key extends string> = T extends unknown
  ? Omit<T, Key> & Partial<Pick<T, Extract<keyof T, Key>>>
  : never;

/** A command for the live service, where the key decides the firm. */
export type LiveCommand = Without<CommandInput, "firm">;

/** A command on an instrument's stream, which also decides the symbol. */
export type StreamCommand = Without<CommandInput, "firm" | "symbol">;

export function listOf<T extends StreamCommand>(commands: T | readonly T[]): readonly T[] {
  return Array.isArray(commands) ? commands : [commands as T];
}

/** Whether the answer waits for every instrument of a class that is in use. */
export function isClassWide(command: StreamCommand): boolean {
  if (command.type === "suspend" || command.type === "resume") return true;
  return command.type === "class" || ("class" in command && command.class !== undefined);
}

/** What a command overwrites. One symbol has many spellings, so an order is known here by its id alone. */
export function targetOf(command: StreamCommand): string | undefined {
  switch (command.type) {
    case "modify":
    case "cancel":
      return `order ${command.id}`;
    case "away":
      return `away ${command.symbol}`;
    case "class":
      return `class ${command.name}`;
    case "phase":
      return "phase";
    case "consent":
      return `consent ${command.class}`;
    case "suspend":
    case "resume":
      return `suspension ${command.target}`;
    default:
      return undefined;
  }
}

/**
 * Whether commands that may have been carried out can be sent again without harm. A second `massCancel` would take
 * what has been entered since, and the earlier of two changes to one thing would undo the later for a moment.
 */
export function isRepeatable(commands: readonly StreamCommand[]): boolean {
  const targets = commands.map(targetOf).filter((target) => target !== undefined);
  return new Set(targets).size === targets.length && !commands.some(({ type }) => type === "massCancel");
}
