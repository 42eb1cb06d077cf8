import { type Command, maySend, SENDER } from "../protocol/commands.ts";
import { InputError, quoted } from "../protocol/errors.ts";
import type { Identity, ServiceLimits } from "../protocol/http.ts";
import { parseCommand, readType } from "../protocol/parse.ts";
import { isRecord } from "../protocol/respell.ts";
import type { Reader } from "../protocol/visibility.ts";
import { Refusal } from "./refusal.ts";

export { isRecord };

export function readerOf({ role, firm = "" }: Identity): Reader {
  return role === "firm" ? { role, firm } : { role };
}

/** Whom limits count against: a firm's keys share one allowance. */
export function holderOf({ id, firm }: Identity): string {
  return firm === undefined ? `key ${id}` : `firm ${firm}`;
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = text.trim() === "" ? "it is empty" : (error as Error).message.replace(/[\p{Cc}\p{Cs}]/gu, " ");
    throw new InputError("", `not valid JSON: ${cause}`);
  }
}

function within(path: string, field: string): string {
  return path === "" || field === "" ? path + field : `${path}.${field}`;
}

/** Signs a firm's command with its key's firm; the operator's `massCancel` names its own. The input is changed in place. */
function sign(identity: Identity, input: Record<string, unknown>, path: string): void {
  const type = readType(input.type);
  if (type === undefined) return;
  const firm = input.firm ?? undefined;
  const sender = SENDER[type];
  if (!maySend(identity.role, type)) {
    const detail = `${type} needs the key of the ${sender}, and this is the ${identity.role}'s`;
    throw new Refusal(403, "forbidden", detail, { field: within(path, "type") });
  }
  if (identity.role === "firm" && firm !== undefined && firm !== identity.firm) {
    const detail = `this key is for ${quoted(identity.firm)}, not ${quoted(firm)}`;
    throw new Refusal(403, "forbidden", detail, { field: within(path, "firm") });
  }
  if (identity.role === "firm") input.firm = identity.firm;
  if (input.at !== undefined) delete input.at;
}

/** Gives an `InputError` the place of its command in the request. */
export function placed(error: unknown, path: string): unknown {
  return error instanceof InputError ? new InputError(within(path, error.field), error.reason) : error;
}

/** How many commands these count as: each quote of a `bulkQuote` is one. */
export function weightOf(inputs: readonly unknown[]): number {
  let weight = 0;
  for (const input of inputs) weight += isRecord(input) && Array.isArray(input.quotes) ? input.quotes.length : 1;
  return weight;
}

function isCancel(input: unknown): boolean {
  const type = isRecord(input) ? readType(input.type) : undefined;
  return type === "cancel" || type === "massCancel";
}

/** Such commands are never limited by rate, and are taken while the registry is down. */
export function onlyCancels(inputs: readonly unknown[]): boolean {
  return inputs.length > 0 && inputs.every(isCancel);
}

/** Checks that a key may send these commands and that each is well formed. `pathOf` names one in a message. */
export function admit(
  identity: Identity,
  inputs: readonly unknown[],
  { batchCommands }: ServiceLimits,
  pathOf: (index: number) => string,
): Command[] {
  const weight = Math.max(inputs.length, weightOf(inputs));
  if (weight > batchCommands) {
    throw new Refusal(
      413,
      "tooLarge",
      `${weight} commands and quotes are more than ${batchCommands}; send fewer at once`,
    );
  }
  return inputs.map((input, i) => {
    try {
      if (isRecord(input)) sign(identity, input, pathOf(i));
      return parseCommand(input);
    } catch (error) {
      throw placed(error, pathOf(i));
    }
  });
}
