import { Hono } from "hono";
import { type Env, limitsOf } from "../service/env.ts";
import { Refusal } from "../service/refusal.ts";
import { consolePages } from "./console.ts";
import { answering, guarded } from "./guard.ts";
import { openApi } from "./openapi.ts";
import { json } from "./route.ts";
import { backupRoutes } from "./routes/backup.ts";
import { classRoutes } from "./routes/classes.ts";
import { commandRoutes } from "./routes/commands.ts";
import { instrumentRoutes } from "./routes/instruments.ts";
import { keyRoutes } from "./routes/keys.ts";
import { orderRoutes } from "./routes/orders.ts";
import { reportRoutes } from "./routes/reports.ts";
import { simulateRoutes } from "./routes/simulate.ts";
import { streamRoutes } from "./routes/streams.ts";

/** By the heading that each has in the API reference. */
const GROUPS = {
  Commands: [...commandRoutes, ...simulateRoutes],
  Orders: orderRoutes,
  Instruments: instrumentRoutes,
  Streams: streamRoutes,
  Classes: classRoutes,
  Keys: keyRoutes,
  Reports: reportRoutes,
  Backup: backupRoutes,
};

export const app = new Hono<{ Bindings: Env }>();

const methods = new Map<string, string[]>();

function add(method: string, path: string, handle: Parameters<typeof answering>[1]): void {
  app.on(method, path.replaceAll(/\{(\w+)\}/g, ":$1"), answering(path, handle));
  methods.set(path, [...(methods.get(path) ?? []), method]);
}

let description: object | undefined;

app.route("/", consolePages);
add("GET", "/health", (c) => {
  limitsOf(c.env);
  return json({ status: "ok" });
});
add("GET", "/openapi.json", () => {
  description ??= openApi(GROUPS);
  return json(description);
});
for (const route of Object.values(GROUPS).flat()) add(route.method, route.path, guarded(route));

// Answered here and not by a route for every method, with which each request would match two and take the slow path.
const known = [...methods].map(([path, allowed]) => ({
  pattern: new RegExp(`^${path.replaceAll(".", "\\.").replaceAll(/\{\w+\}/g, "[^/]+")}$`),
  allow: [...allowed, ...(allowed.includes("GET") ? ["HEAD"] : []), "OPTIONS"].join(", "),
}));

const unrouted = answering("none", ({ req }) => {
  const allow = allowedOn(req.path);
  if (allow === undefined) throw new Refusal(404, "notFound", "there is no such route; /openapi.json lists them");
  if (req.method !== "OPTIONS") throw new Refusal(405, "methodNotAllowed", `this route takes ${allow}`);
  const headers = {
    "Access-Control-Allow-Methods": allow,
    "Access-Control-Allow-Headers": "Authorization, Content-Type",
    "Access-Control-Max-Age": "86400",
  };
  return new Response(null, { status: 204, headers });
});

function allowedOn(path: string): string | undefined {
  return known.find(({ pattern }) => pattern.test(path))?.allow;
}

app.notFound(async (c) => {
  const response = await unrouted(c);
  const allow = allowedOn(c.req.path);
  if (allow !== undefined) response.headers.set("Allow", allow);
  return response;
});
