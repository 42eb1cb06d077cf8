import * as z from "zod";
import { InputError } from "../protocol/errors.ts";
import { validator } from "../protocol/validate.ts";

function typed(schema: unknown, text: string): unknown {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault) return typed(schema.unwrap(), text);
  if (schema instanceof z.ZodNumber && /^-?\d+(\.\d+)?$/.test(text)) return Number(text);
  if (schema instanceof z.ZodBoolean && /^(true|false)$/i.test(text)) return text.toLowerCase() === "true";
  return schema instanceof z.ZodArray ? text.split(",") : text;
}

/** Reads a URL's query by a schema of plain numbers, flags, text and lists with commas. A misspelt parameter is an error. */
export function queryReader(schema: z.ZodObject): (url: string) => Record<string, unknown> {
  const check = validator(schema);
  return (url) => {
    if (!url.includes("?")) return check({});
    const values = new Map<string, unknown>();
    for (const [name, text] of new URL(url).searchParams) {
      if (values.has(name)) throw new InputError(name.slice(0, 64), "is given twice");
      values.set(name, typed(schema.shape[name], text));
    }
    return check(Object.fromEntries(values));
  };
}
