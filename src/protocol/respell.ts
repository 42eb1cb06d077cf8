// What a sender may write in place of what a schema says: `null` for a field that is left out, a keyword in any letter
// case, and a whole number as text. It is all read off the schema, so a new field needs nothing here.
import * as z from "zod";
import { keywordReader } from "./keywords.ts";

/** Gives the value in the schema's spelling, or the same value if it needs no change. It never changes its argument. */
export type Respell = (value: unknown) => unknown;

/** Digits, with or without commas between the thousands. */
export const WHOLE_AS_TEXT = /^(\d{1,15}|[1-9]\d{0,2}(,\d{3}){1,4})$/;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The schema of a value that is there. */
export function unwrapped(schema: unknown): unknown {
  const wraps = schema instanceof z.ZodOptional || schema instanceof z.ZodNullable || schema instanceof z.ZodDefault;
  return wraps ? unwrapped(schema.unwrap()) : schema;
}

const same: Respell = (value) => value;

const whole: Respell = (value) =>
  typeof value === "string" && WHOLE_AS_TEXT.test(value) ? Number(value.replaceAll(",", "")) : value;

function keyword(values: readonly unknown[]): Respell {
  const read = keywordReader(values.filter((each) => typeof each === "string"));
  return (value) => read(value) ?? value;
}

function list(item: Respell): Respell {
  return (value) => {
    if (!Array.isArray(value)) return value;
    const items = value.map((each) => item(each));
    return items.some((each, i) => each !== value[i]) ? items : value;
  };
}

function record(shape: Record<string, z.ZodType>): Respell {
  const fields = new Map(Object.entries(shape).map(([name, schema]) => [name, respeller(schema)]));
  const takesNull = new Set(Object.keys(shape).filter((name) => shape[name]?.safeParse(null).success));
  // Where null removes a setting, a misspelt name must not pass for one that is left out.
  const isAbsent = (name: string): boolean => (fields.has(name) ? !takesNull.has(name) : takesNull.size === 0);
  return (value) => {
    if (!isRecord(value)) return value;
    const entries: [string, unknown][] = [];
    let changed = false;
    // A schema also reads the fields that an object inherits.
    const names = Object.getPrototypeOf(value) === Object.prototype ? Object.keys(value) : namesIn(value, fields);
    for (const name of names) {
      const given = value[name];
      const dropped = given === null && isAbsent(name);
      const read = (fields.get(name) ?? same)(given);
      changed ||= dropped || read !== given;
      if (!dropped) entries.push([name, read]);
    }
    return changed ? Object.fromEntries(entries) : value;
  };
}

function namesIn(value: object, fields: ReadonlyMap<string, unknown>): Iterable<string> {
  return new Set([...Object.keys(value), ...[...fields.keys()].filter((name) => name in value)]);
}

/** A value that the union takes stays as it is. Any other gets the first spelling that it takes. */
function either(union: z.ZodUnion): Respell {
  const options = union.options.map(respeller);
  return (value) => {
    const changed = options.map((respell) => respell(value)).filter((each) => each !== value);
    if (changed.length === 0 || union.safeParse(value).success) return value;
    return changed.find((each) => union.safeParse(each).success) ?? value;
  };
}

export function respeller(wrapped: unknown): Respell {
  const schema = unwrapped(wrapped);
  if (schema instanceof z.ZodObject) return record(schema.shape);
  if (schema instanceof z.ZodArray) return list(respeller(schema.element));
  if (schema instanceof z.ZodUnion) return either(schema);
  if (schema instanceof z.ZodEnum) return keyword(schema.options);
  if (schema instanceof z.ZodLiteral) return keyword([...schema.values]);
  return schema instanceof z.ZodNumber ? whole : same;
}
