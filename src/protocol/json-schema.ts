// JSON Schema for input, which says what `respell.ts` takes as well as what the schemas do.
import { folded } from "./keywords.ts";
import { WHOLE_AS_TEXT } from "./respell.ts";

/** The part of JSON Schema that tells what a field holds. A price has the types string and number. */
export interface Shape {
  type?: string | string[];
  enum?: (string | null)[];
  const?: string;
  pattern?: string;
  anyOf?: Shape[];
  items?: Shape;
  properties?: Record<string, Shape>;
  required?: string[];
  additionalProperties?: boolean | Shape;
}

const NULL: Shape = { type: "null" };

function takesNull({ type = [], anyOf = [] }: Shape): boolean {
  return [type].flat().includes("null") || anyOf.some(takesNull);
}

function orNull(shape: Shape): Shape {
  if (takesNull(shape)) return shape;
  if (shape.anyOf) return { ...shape, anyOf: [...shape.anyOf, NULL] };
  if (shape.type === undefined || shape.const !== undefined) return { anyOf: [shape, NULL] };
  return { ...shape, type: [shape.type, "null"].flat(), ...(shape.enum && { enum: [...shape.enum, null] }) };
}

/** JSON Schema's patterns have no flag for letter case. */
function inAnyCase(words: readonly (string | null)[]): Shape {
  const gap = String.raw`[\s_-]*`;
  const spelled = (word: string): string => [...folded(word)].map((char) => `[${char}${char.toUpperCase()}]`).join(gap);
  return { type: "string", pattern: `^${gap}(${words.map((word) => spelled(word ?? "")).join("|")})${gap}$` };
}

/**
 * `shape`, also taking `null` for an optional field and text for a whole number. For a file it also takes keywords in
 * any letter case, and `null` in any other field. The API's keeps plain enumerations, from which programs generate types.
 */
export function widened(shape: Shape, use: "file" | "api"): Shape {
  const { type, anyOf, items, properties, required = [] } = shape;
  const words = shape.const === undefined ? shape.enum : [shape.const];
  if (words) return use === "file" && type === "string" ? { anyOf: [shape, inAnyCase(words)] } : shape;
  if (anyOf) return { ...shape, anyOf: anyOf.map((each) => widened(each, use)) };
  if (items) return { ...shape, items: widened(items, use) };
  if (type === "integer") return { ...shape, type: ["integer", "string"], pattern: WHOLE_AS_TEXT.source };
  if (!properties) return shape;
  const fields = Object.entries(properties).map(([name, field]) => {
    const wide = widened(field, use);
    return [name, required.includes(name) ? wide : orNull(wide)];
  });
  const anyNull = use === "file" && shape.additionalProperties === false && !Object.values(properties).some(takesNull);
  return { ...shape, properties: Object.fromEntries(fields), ...(anyNull && { additionalProperties: NULL }) };
}
