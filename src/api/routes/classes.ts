import * as z from "zod";
import { InputError, quoted } from "../../protocol/errors.ts";
import { type ClassInfo, classInfo, classList, symbolsPage } from "../../protocol/http.ts";
import { readType } from "../../protocol/parse.ts";
import { readRoot } from "../../protocol/symbol.ts";
import { retried } from "../../service/calls.ts";
import { registryOf } from "../../service/stubs.ts";
import { objectOf } from "../body.ts";
import { className } from "../instruments.ts";
import { type Call, json, type Route, route } from "../route.ts";
import { commandBody, pageLimit } from "../schemas.ts";
import { submit } from "./commands.ts";

const CLASS = "/v1/classes/{name}";
const PAGE_SYMBOLS = 20_000;

const symbolsQuery = z.strictObject({
  after: z.string().max(600).default("").describe("the last symbol that you have"),
  limit: pageLimit(PAGE_SYMBOLS),
});

function shownTo({ identity }: Call, info: ClassInfo): ClassInfo {
  if (identity.role === "operator") return info;
  const isOwn = ({ firm }: { firm: string }): boolean => firm === identity.firm;
  return {
    ...info,
    settings: { ...info.settings, appointments: info.settings.appointments.filter(isOwn) },
    consents: info.consents.filter(isOwn),
    suspended: info.suspended.filter((firm) => isOwn({ firm })),
  };
}

async function infoOf(call: Call): Promise<ClassInfo> {
  const name = className(call);
  return shownTo(call, await retried(() => registryOf(call.env).classInfo(name)));
}

function symbolsRoute(table: "series" | "journals", more: Pick<Route, "id" | "summary" | "roles">): Route {
  return route({
    ...more,
    method: "GET",
    path: `${CLASS}/${table}`,
    query: symbolsQuery,
    replies: { 200: ["Symbols, sorted", symbolsPage] },
    async handle(call) {
      const [name, { after, limit }] = [className(call), call.query];
      return json(await retried(() => registryOf(call.env).symbols(table, name, after, Math.min(limit, PAGE_SYMBOLS))));
    },
  });
}

export const classRoutes = [
  route({
    id: "listClasses",
    method: "GET",
    path: "/v1/classes",
    summary: "List the classes",
    replies: { 200: ["Every class", classList] },
    async handle(call) {
      const classes = await retried(() => registryOf(call.env).classes());
      return json({ classes: classes.map((info) => shownTo(call, info)) });
    },
  }),
  route({
    id: "getClass",
    method: "GET",
    path: CLASS,
    summary: "Read a class's phase and settings",
    replies: { 200: ["The class. A firm sees only its own appointment, consent and suspension.", classInfo] },
    handle: async (call) => json(await infoOf(call)),
  }),
  route({
    id: "setClass",
    method: "PUT",
    path: CLASS,
    summary: "Make a class, or change the settings that the body names",
    roles: ["operator"],
    chargesItself: true,
    body: commandBody("class", "name").extend({ name: z.string().optional() }),
    replies: { 200: ["Changed", classInfo], 201: ["Made", classInfo] },
    async handle(call) {
      const name = className(call);
      const body = await objectOf(call);
      if (readRoot(String(body.name ?? name)) !== name) {
        throw new InputError("name", `${quoted(body.name)} is not ${name}, the class in the path`);
      }
      if (readType(body.type ?? "class") !== "class")
        throw new InputError("type", "is given by the route; leave it out");
      const isNew = (await retried(() => registryOf(call.env).position(name))) === 0;
      await submit(call, { ...body, type: "class", name });
      return json(await infoOf(call), isNew ? 201 : 200);
    },
  }),
  symbolsRoute("series", { id: "listSeries", summary: "List a class's series" }),
  symbolsRoute("journals", {
    id: "listJournals",
    summary: "List the instruments that have a journal",
    roles: ["operator"],
  }),
];
