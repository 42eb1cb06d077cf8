import type { CommandInput } from "../protocol/commands.ts";
import { keywordReader } from "../protocol/keywords.ts";
import { readSeries } from "../protocol/symbol.ts";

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

/** The types that the client must tell apart. */
const readType = keywordReader([
  "class",
  "phase",
  "away",
  "modify",
  "cancel",
  "massCancel",
  "consent",
  "suspend",
  "resume",
]);

/** The service takes `type` in any letter case, so a caller without types may give `MASSCANCEL`. */
function respelled(command: StreamCommand): StreamCommand {
  const type = readType(command.type) ?? command.type;
  return type === command.type ? command : ({ ...command, type } as StreamCommand);
}

/** Whether the answer waits for every instrument of a class that is in use. */
export function isClassWide(command: StreamCommand): boolean {
  const type = readType(command.type);
  if (type === "class" || type === "suspend" || type === "resume") return true;
  return "class" in command && typeof command.class === "string";
}

/** What a command overwrites. One symbol has many spellings, so an order is known here by its id alone. */
export function targetOf(given: StreamCommand): string | undefined {
  const command = respelled(given);
  switch (command.type) {
    case "modify":
    case "cancel":
      return `order ${command.id}`;
    case "away":
      return `away ${readSeries(String(command.symbol)) ?? command.symbol}`;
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
  return new Set(targets).size === targets.length && !commands.some(({ type }) => readType(type) === "massCancel");
}
