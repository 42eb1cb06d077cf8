import * as z from "zod";
import { version } from "../../package.json";
import { eventSchemas } from "../protocol/events.ts";
import * as http from "../protocol/http.ts";
import { type Shape, widened } from "../protocol/json-schema.ts";
import { classSettings } from "../protocol/settings.ts";
import { serverFrame } from "../protocol/stream.ts";
import { affiliations, report } from "../report/schema.ts";
import type { Content, Route } from "./route.ts";
import { command, sentCommands } from "./schemas.ts";

type Json = Record<string, unknown>;

const PARAMETERS: Record<string, string> = {
  symbol: "a series, a strategy or a class's stock, in any spelling that a command takes",
  name: "the class's name",
  id: "the id",
  auction: "the auction's number",
};

/** The names of the components that only requests hold. */
const SENT = /(Command|Body|Request)$/;

const health = z.strictObject({ status: z.literal("ok") });

const KEYLESS = [
  { id: "getHealth", path: "/health", summary: "Check that the service is up", replies: { 200: ["It is", health] } },
  {
    id: "getOpenApi",
    path: "/openapi.json",
    summary: "Read this description",
    replies: { 200: ["OpenAPI 3.1", z.looseObject({})] },
  },
] satisfies Partial<Route>[];

function capital(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

/** Gives every schema a name under `components`, so that shared ones stand once. */
class Components {
  readonly #registry = z.registry<{ id: string }>();

  constructor() {
    const { seenEvent, ...replies } = http;
    for (const [name, schema] of Object.entries({
      ...replies,
      classSettings,
      serverFrame,
      report,
      affiliations,
      command,
    })) {
      this.name(schema, capital(name));
    }
    this.name(seenEvent, "Event");
    for (const [type, schema] of Object.entries(sentCommands)) this.name(schema, `${capital(type)}Command`);
    for (const [type, schema] of Object.entries(eventSchemas)) {
      // A reader's trade has its own, looser schema.
      if (type !== "trade") this.name(schema, `${capital(type)}Event`);
    }
  }

  /** A reference to the schema, under the name that it has or else under `id`. */
  name(schema: z.ZodType, id: string): Json {
    if (!this.#registry.has(schema)) this.#registry.add(schema, { id });
    return { $ref: `#/components/schemas/${this.#registry.get(schema)?.id}` };
  }

  schemas(): Json {
    const { schemas } = z.toJSONSchema(this.#registry, { io: "input", uri: (id) => `#/components/schemas/${id}` });
    return Object.fromEntries(
      Object.entries(schemas).map(([id, { $schema: _schema, $id: _id, ...schema }]) => [
        id,
        SENT.test(id) ? widened(schema as Shape, "api") : schema,
      ]),
    );
  }
}

function contentOf(components: Components, contents: Content[], id: string): Json {
  return Object.fromEntries(
    contents.map((content) => {
      if (typeof content === "string") return [content, { schema: { type: "string" } }];
      return [
        content === http.problem ? "application/problem+json" : "application/json",
        { schema: components.name(content, id) },
      ];
    }),
  );
}

function parametersOf({ path, query }: Pick<Route, "path" | "query">): Json[] {
  const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, name = ""]) => {
    return { name, in: "path", required: true, description: PARAMETERS[name], schema: { type: "string" } };
  });
  const { properties = {} } = query ? z.toJSONSchema(query, { io: "input" }) : {};
  const inQuery = Object.entries(properties).map(([name, property]) => {
    const { description, ...schema } = property as Json;
    return { name, in: "query", description, schema, explode: schema.type === "array" ? false : undefined };
  });
  return [...inPath, ...inQuery];
}

function operationOf(components: Components, tag: string, route: Omit<Route, "method" | "handle">): Json {
  const { id, summary, description, roles, body } = route;
  const replies = {
    ...route.replies,
    default: ["A problem. `code` says which.", http.problem] satisfies Route["replies"][0],
  };
  const responses = Object.entries(replies).map(([status, [description, content]]) => {
    return [status, { description, content: content && contentOf(components, [content], `${capital(id)}Reply`) }];
  });
  return {
    operationId: id,
    tags: [tag],
    summary,
    description:
      [description, roles && `Needs the key of the ${roles.join(" or the ")}.`].filter(Boolean).join(" ") || undefined,
    parameters: parametersOf(route),
    requestBody: body && { required: true, content: contentOf(components, [body].flat(), `${capital(id)}Body`) },
    responses: Object.fromEntries(responses),
    security: route.takesTicket && [{ key: [] }, { ticket: [] }],
  };
}

/** OpenAPI 3.1, from the routes and from the schemas that check their requests. */
export function openApi(groups: Record<string, Route[]>): Json {
  const components = new Components();
  const paths: Record<string, Json> = {};
  for (const [tag, routes] of Object.entries(groups)) {
    for (const route of routes)
      paths[route.path] = { ...paths[route.path], [route.method.toLowerCase()]: operationOf(components, tag, route) };
  }
  for (const route of KEYLESS)
    paths[route.path] = { get: { ...operationOf(components, "Service", route), security: [] } };
  return {
    openapi: "3.1.0",
    info: {
      title: "Betterfill",
      version,
      description:
        "Options price-improvement auctions. Prices are decimal strings, and times are milliseconds since 1970. In a request, keywords may be in any letter case, and a field that is null is left out.",
      license: { name: "MIT", identifier: "MIT" },
    },
    tags: [...Object.keys(groups), "Service"].map((name) => ({ name })),
    security: [{ key: [] }],
    paths,
    components: {
      schemas: components.schemas(),
      securitySchemes: {
        key: { type: "http", scheme: "bearer" },
        ticket: { type: "apiKey", in: "query", name: "ticket" },
      },
    },
  };
}
