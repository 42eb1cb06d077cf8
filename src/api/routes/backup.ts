import * as z from "zod";
import { batchLine, endLine, firstHash, headerLine, nextHash, REGISTRY } from "../../journal/format.ts";
import { readExport } from "../../journal/read.ts";
import type { RegistryEntry } from "../../journal/registry-entry.ts";
import { InputError } from "../../protocol/errors.ts";
import { problem, restored } from "../../protocol/http.ts";
import { ScenarioError } from "../../scenario/error.ts";
import { once, retried } from "../../service/calls.ts";
import type { Env } from "../../service/env.ts";
import { hostOf, registryOf } from "../../service/stubs.ts";
import { bytesOf } from "../body.ts";
import { created } from "../instruments.ts";
import { json, type Route, route } from "../route.ts";

const JSON_LINES = "application/x-ndjson";
const JOURNAL = "/v1/instruments/{symbol}/journal";
const LINE_ENTRIES = 1000;
/** What one call to an object can carry, with room to spare. */
const REGISTRY_BYTES = 24 * 1024 * 1024;

const registryRestored = z.strictObject({ entries: z.int().min(0) });

const exporting = {
  method: "GET",
  roles: ["operator"],
  replies: { 200: ["A hash-chained export", JSON_LINES] },
} satisfies Partial<Route>;
const restoring = { method: "PUT", roles: ["operator"], body: JSON_LINES } satisfies Partial<Route>;

/** The export of a journal's first `batches`, a page at a time. */
async function* journalText(env: Env, host: string, symbol: string, batches: number): AsyncGenerator<string> {
  yield headerLine(symbol);
  let from = { batch: 1, hash: firstHash(symbol) };
  while (from.batch <= batches) {
    const { text, next } = await retried(() => hostOf(env, host).export(symbol, from, batches));
    if (next.batch === from.batch) throw new Error(`the journal of ${symbol} was replaced during its export`);
    from = next;
    yield text;
  }
  yield endLine(batches, from.hash);
}

function* registryText(entries: RegistryEntry[]): Generator<string> {
  let hash = firstHash(REGISTRY);
  let batches = 0;
  yield headerLine(REGISTRY);
  for (let start = 0; start < entries.length; start += LINE_ENTRIES) {
    const body = JSON.stringify(entries.slice(start, start + LINE_ENTRIES));
    hash = nextHash(hash, body);
    yield batchLine(++batches, hash, body);
  }
  yield endLine(batches, hash);
}

function download(texts: AsyncIterator<string> | Iterator<string>): Response {
  const encoder = new TextEncoder();
  const body = new ReadableStream({
    async pull(controller) {
      const { done, value } = await texts.next();
      if (done) controller.close();
      else controller.enqueue(encoder.encode(value));
    },
  });
  return new Response(body, { headers: { "Content-Type": JSON_LINES } });
}

export const backupRoutes = [
  route({
    ...exporting,
    id: "exportJournal",
    path: JOURNAL,
    summary: "Export an instrument's journal",
    async handle(call) {
      const { symbol, host } = await created(call);
      const batches = await retried(() => hostOf(call.env, host).batches(symbol));
      return download(journalText(call.env, host, symbol, batches));
    },
  }),
  route({
    ...restoring,
    id: "restoreJournal",
    path: JOURNAL,
    summary: "Restore a journal into an instrument that has taken no command",
    replies: { 200: ["Restored", restored], 409: ["The instrument is in use, or the registry is older", problem] },
    async handle(call) {
      const { symbol, host } = await created(call);
      if (!call.request.body) throw new InputError("", "the body must be an export");
      return json(await once(hostOf(call.env, host).restore(symbol, call.request.body)));
    },
  }),
  route({
    ...exporting,
    id: "exportRegistry",
    path: "/v1/registry",
    summary: "Export the classes, listings, placements, hashed keys and affiliations",
    handle: async ({ env }) => download(registryText(await retried(() => registryOf(env).export()))),
  }),
  route({
    ...restoring,
    id: "restoreRegistry",
    path: "/v1/registry",
    summary: "Restore the registry into a new deployment",
    replies: { 200: ["Restored", registryRestored], 409: ["There are classes or keys already", problem] },
    async handle({ request, env }) {
      const entries: RegistryEntry[] = [];
      let ended = false;
      for await (const part of readExport([await bytesOf(request, REGISTRY_BYTES)])) {
        if (ended) throw new ScenarioError(part.line, "", "starts a second export; send one at a time");
        if (part.of !== REGISTRY)
          throw new ScenarioError(part.line, "of", `this is the export of ${part.of}, not of the registry`);
        if (part.type === "registry") for (const entry of part.entries) entries.push(entry);
        ended = part.type === "end";
      }
      await once(registryOf(env).restore(entries));
      return json({ entries: entries.length });
    },
  }),
];
