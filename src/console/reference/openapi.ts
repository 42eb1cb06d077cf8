/** The parts of JSON Schema and OpenAPI 3.1 that the reference shows. */
export interface Schema {
  $ref?: string;
  type?: string | string[];
  title?: string;
  description?: string;
  const?: unknown;
  enum?: unknown[];
  minimum?: number;
  maximum?: number;
  maxLength?: number;
  default?: unknown;
  properties?: Record<string, Schema>;
  required?: string[];
  items?: Schema;
  anyOf?: Schema[];
  oneOf?: Schema[];
}

export interface Body {
  description?: string;
  content?: Record<string, { schema?: Schema }>;
}

export interface Operation {
  method: string;
  path: string;
  summary?: string;
  description?: string;
  tags?: string[];
  security?: unknown[];
  parameters?: { name: string; in: string; required?: boolean; description?: string; schema?: Schema }[];
  requestBody?: Body;
  responses?: Record<string, Body>;
}

export interface Api {
  info: { title: string; version: string; description?: string };
  paths: Record<string, Record<string, Omit<Operation, "method" | "path">>>;
}

export async function loadApi(): Promise<Api> {
  const response = await fetch("/openapi.json");
  if (!response.ok) throw new Error(`The service answered ${response.status} for /openapi.json.`);
  return response.json();
}

export function operationsOf({ paths }: Api): Operation[] {
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ ...operation, method: method.toUpperCase(), path })),
  );
}

/** `node`, with what its `$ref` points to in the document filled in. */
export function resolved<T extends object>(api: Api, node: T): T {
  const { $ref, ...own } = node as { $ref?: string };
  if ($ref === undefined) return node;
  const [, ...keys] = $ref.split("/");
  const target = keys.reduce<unknown>((within, key) => (within as Record<string, unknown> | undefined)?.[key], api);
  return { ...resolved(api, (target ?? {}) as T), ...own };
}

/** A schema's type in a few words. Any optional field takes null, and any whole number text, so neither is repeated. */
export function typeName(api: Api, node: Schema): string {
  const schema = resolved(api, node);
  const values = schema.const === undefined ? schema.enum?.filter((value) => value !== null) : [schema.const];
  if (values) return values.map((value) => JSON.stringify(value)).join(" | ");
  if (schema.properties?.type?.const) return String(schema.properties.type.const);
  const variants = schema.anyOf ?? schema.oneOf;
  const name = node.$ref?.split("/").at(-1);
  if (name && (variants || schema.properties)) return name;
  if (variants)
    return variants.length > 3 ? `one of ${variants.length}` : variants.map((each) => typeName(api, each)).join(" or ");
  if (schema.items) return `list of ${typeName(api, schema.items)}`;
  const { minimum, maximum = Number.MAX_SAFE_INTEGER, maxLength } = schema;
  const types = [schema.type ?? "any"].flat().filter((each, i) => i === 0 || each !== "null");
  const type = types[0] === "integer" ? "integer" : types.join(" or ");
  if (maxLength !== undefined) return `${type}, up to ${maxLength} characters`;
  if (minimum === undefined || minimum === Number.MIN_SAFE_INTEGER) return type;
  return `${type}, ${maximum < Number.MAX_SAFE_INTEGER ? `${minimum} to ${maximum}` : `from ${minimum}`}`;
}

export interface Member {
  name?: string;
  required?: boolean;
  schema: Schema;
}

/** An object's fields, or the variants of a union that has objects among them. A list has those of its items. */
export function membersOf(api: Api, node: Schema): Member[] {
  const { items, properties, required, anyOf, oneOf } = resolved(api, node);
  if (items) return membersOf(api, items);
  if (properties) {
    return Object.entries(properties).map(([name, schema]) => ({ name, schema, required: required?.includes(name) }));
  }
  const variants = anyOf ?? oneOf ?? [];
  return variants.some((each) => membersOf(api, each).length > 0) ? variants.map((schema) => ({ schema })) : [];
}
