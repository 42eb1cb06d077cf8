import * as z from "zod";
import { commandSchemas } from "../protocol/commands.ts";

/** The schema of each command as a request holds it: the key decides the firm. */
export const sentCommands = Object.fromEntries(
  Object.entries(commandSchemas).map(([type, schema]: [string, z.ZodObject]) => [
    type,
    "firm" in schema.shape ? schema.partial({ firm: true }) : schema,
  ]),
) as Record<keyof typeof commandSchemas, z.ZodObject>;

export const command = z.union(Object.values(sentCommands));

/** A command without the fields that its route's path gives. */
export function commandBody(type: keyof typeof commandSchemas, ...given: string[]): z.ZodObject {
  const { shape } = sentCommands[type];
  const left = Object.entries(shape).filter(([name]) => !["type", "symbol", "legs", ...given].includes(name));
  return z.strictObject(Object.fromEntries(left));
}

export function pageLimit(most: number, usual = most): z.ZodDefault<z.ZodInt> {
  return z.int().min(1).default(usual).describe(`how many to give; never more than ${most}`);
}

export const scenario = z.array(z.union(Object.values(commandSchemas)));
