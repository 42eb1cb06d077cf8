import * as z from "zod";
import { commandSchemas } from "../protocol/commands.ts";
import { type Shape, widened } from "../protocol/json-schema.ts";
import { readType } from "../protocol/parse.ts";

export { isRecord as isObject } from "../protocol/respell.ts";

function exactSchema(): Shape & { $schema?: string } {
  return z.toJSONSchema(z.union(Object.values(commandSchemas)), { io: "input" }) as Shape;
}

/** The JSON Schema of one line of a scenario. */
export function scenarioSchema(): Record<string, unknown> {
  const { $schema, ...body } = exactSchema();
  return {
    $schema,
    title: "Betterfill command",
    description: "One line of a scenario. The program also checks symbols, prices and how fields go together.",
    ...widened(body, "file"),
  };
}

let shapes: Map<string | undefined, Shape> | undefined;

/** The shape of each command, by its type. */
export function commandShapes(): ReadonlyMap<string | undefined, Shape> {
  shapes ??= new Map(exactSchema().anyOf?.map((each) => [each.properties?.type?.const, each]));
  return shapes;
}

export function fieldOf(shape: Shape | undefined, name: string): Shape | undefined {
  return shape?.properties && Object.hasOwn(shape.properties, name) ? shape.properties[name] : undefined;
}

export function shapeOf(type: unknown): Shape | undefined {
  return commandShapes().get(readType(type));
}

/** The fields of an object, and those of the objects in it, such as `aim.periodMs`. */
export function pathsIn({ properties = {} }: Shape): string[] {
  return Object.entries(properties).flatMap(([name, field]) => [
    name,
    ...pathsIn(field).map((inner) => `${name}.${inner}`),
  ]);
}
