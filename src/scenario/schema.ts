import * as z from "zod";
import { commandSchemas } from "../protocol/commands.ts";

/** The part of JSON Schema that tells a reader what a field holds. A price has the types string and number. */
export interface Shape {
  type?: string | string[];
  enum?: string[];
  const?: string;
  anyOf?: Shape[];
  items?: Shape;
  properties?: Record<string, Shape>;
}

/** The JSON Schema of one line of a scenario. */
export function scenarioSchema(): Record<string, unknown> {
  const { $schema, ...body } = z.toJSONSchema(z.union(Object.values(commandSchemas)), { io: "input" });
  return {
    $schema,
    title: "Betterfill command",
    description: "One line of a scenario. The program also checks symbols, prices and how fields go together.",
    ...body,
  };
}

let shapes: Map<string | undefined, Shape> | undefined;

/** The shape of each command, by its type in lower case. */
export function commandShapes(): ReadonlyMap<string | undefined, Shape> {
  shapes ??= new Map(
    (scenarioSchema() as Shape).anyOf?.map((each) => [each.properties?.type?.const?.toLowerCase(), each]),
  );
  return shapes;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function fieldOf(shape: Shape | undefined, name: string): Shape | undefined {
  return shape?.properties && Object.hasOwn(shape.properties, name) ? shape.properties[name] : undefined;
}

export function shapeOf(type: unknown): Shape | undefined {
  return typeof type === "string" ? commandShapes().get(type.trim().toLowerCase()) : undefined;
}

/** What is left of a word when letter case and separators do not count: `Market Maker` is `marketMaker`. */
export function folded(word: string): string {
  return word.toLowerCase().replace(/[\s_-]+/g, "");
}

/** `value` with each of our keywords in our spelling. Firms and ids are the sender's own, and stay as they are. */
export function respelled(value: unknown, shape: Shape | undefined): unknown {
  if (shape === undefined) return value;
  if (Array.isArray(value)) return value.map((item) => respelled(item, shape.items));
  if (isObject(value)) {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, respelled(item, fieldOf(shape, key))]));
  }
  const words = shape.const === undefined ? shape.enum : [shape.const];
  if (typeof value !== "string" || !words || words.includes(value)) return value;
  return words.find((word) => folded(word) === folded(value)) ?? value;
}
