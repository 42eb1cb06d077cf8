// A frame of commands on an instrument's stream.
import type { Command } from "../../protocol/commands.ts";
import { InputError } from "../../protocol/errors.ts";
import type { ServiceLimits } from "../../protocol/http.ts";
import { readType } from "../../protocol/parse.ts";
import { legsOf, spellLegs } from "../../protocol/strategy.ts";
import { admit, isRecord } from "../../service/admit.ts";
import type { Direct } from "../../service/answers.ts";
import type { Subscription } from "../streams/subscription.ts";

function addressTo(symbol: string, input: unknown): void {
  if (!isRecord(input)) return;
  if (Array.isArray(input.quotes)) for (const quote of input.quotes) if (isRecord(quote)) quote.symbol ??= symbol;
  const address = input.symbol ?? input.legs ?? input.class ?? input.quotes ?? undefined;
  const type = readType(input.type);
  if (address === undefined && type !== "class" && type !== "list") input.symbol = symbol;
}

function isFor(symbol: string, command: Command): boolean {
  const parts = command.type === "bulkQuote" ? command.quotes : [command];
  return parts.every((part) => "symbol" in part && part.symbol === symbol);
}

/** The commands must all be for the stream's own instrument. */
export function admitFrame(
  { identity, name, flipped }: Subscription,
  inputs: unknown[],
  limits: ServiceLimits,
): Direct[] {
  const spelling = flipped ? spellLegs(legsOf(name), true) : name;
  for (const input of inputs) addressTo(spelling, input);
  const commands = admit(identity, inputs, limits, (i) => `commands[${i}]`);
  const stray = commands.findIndex((command) => !isFor(name, command));
  if (stray >= 0) throw new InputError(`commands[${stray}].symbol`, `this stream takes commands for ${spelling} only`);
  return commands as Direct[];
}
