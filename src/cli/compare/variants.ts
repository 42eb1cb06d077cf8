import type { ClassCommand, Command } from "../../protocol/commands.ts";
import { InputError, quoted } from "../../protocol/errors.ts";
import { parseCommand } from "../../protocol/parse.ts";
import { type ClassChange, changeSettings, rulebook } from "../../protocol/settings.ts";
import { commandOfCells } from "../../scenario/csv.ts";

/** Class settings that stand over whatever a scenario says of them. */
export interface Variant {
  name: string;
  settings: Partial<ClassChange>;
}

export const AS_WRITTEN: Variant = { name: "as written", settings: {} };

/** Every rulebook, with the scenario's own first. */
export function rulebooks(first: Command | undefined): Variant[] {
  const own = (first?.type === "class" && first.rulebook) || "cboe";
  const names = [own, ...rulebook.options.filter((name) => name !== own)];
  return names.map((name) => ({ name, settings: { rulebook: name } }));
}

function readSettings(text: string): object {
  if (text[0] === "{") {
    try {
      return { type: "class", ...JSON.parse(text) };
    } catch {
      throw new InputError("", "is not valid JSON");
    }
  }
  const pairs = text.split(/[\s,]+(?=[\w.]+=)/).map((pair) => {
    const [, name, value] = /^([^=]+)=(.+)$/s.exec(pair) ?? [];
    if (name && value) return [name, value] as const;
    throw new InputError("", `${quoted(pair)} is not a setting such as allocation=priceTime`);
  });
  return commandOfCells(new Map([["type", "class"], ...pairs]));
}

/** Reads `allocation=priceTime aim.periodMs=500`, or the same as JSON. */
export function readVariant(text: string): Variant {
  const given = readSettings(text.trim());
  const fixed = ["name", "roots", "at"].find((field) => field in given);
  if (fixed) throw new InputError(fixed, "cannot be compared");
  const command = parseCommand({ ...given, type: "class", name: "X" }) as ClassCommand;
  changeSettings(undefined, command);
  const { type: _type, name: _name, ...settings } = command;
  return { name: text.trim(), settings };
}

export function under({ settings }: Variant, command: Command): Command {
  if (command.type !== "class") return command;
  return { ...command, ...settings, name: command.name, aim: { ...command.aim, ...settings.aim } };
}
