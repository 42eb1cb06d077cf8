import wasm from "../../../build/core.wasm";
import { Engine } from "../../engine/engine.ts";
import type { Event } from "../../protocol/events.ts";
import { eventsReply, type ServiceLimits } from "../../protocol/http.ts";
import { playLine } from "../../scenario/play.ts";
import { readScenario } from "../../scenario/read.ts";
import { weightOf } from "../../service/admit.ts";
import { Refusal } from "../../service/refusal.ts";
import { bytesOf } from "../body.ts";
import { json, route } from "../route.ts";
import { scenario } from "../schemas.ts";

const SLICE_BYTES = 32_768;

function tooLarge(what: string, limit: number, line?: number): Refusal {
  return new Refusal(413, "tooLarge", `the scenario comes to more than ${limit} ${what}; use betterfill run`, { line });
}

/** Live auctions can share this thread, so a long scenario lets them in between its slices. */
async function* inSlices(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  for (let start = 0; start < bytes.length; start += SLICE_BYTES) {
    if (start > 0) await scheduler.wait(0);
    yield bytes.subarray(start, start + SLICE_BYTES);
  }
}

async function simulate(bytes: Uint8Array, { scenarioCommands, scenarioEvents }: ServiceLimits): Promise<Event[]> {
  const engine = new Engine(wasm);
  const events: Event[] = [];
  const keep = (more: Event[], line?: number): void => {
    if (events.length + more.length > scenarioEvents) throw tooLarge("events", scenarioEvents, line);
    for (const event of more) events.push(event);
  };
  let listed = 0;
  let work = 0;
  for await (const read of readScenario(inSlices(bytes))) {
    const { command, line } = read;
    // A command counts once for each series that it can reach.
    if (command.type === "list") listed += command.symbols.length;
    if (command.type === "list") work += command.symbols.length;
    else
      work +=
        command.type === "class" || command.type === "suspend" || "class" in command
          ? Math.max(listed, 1)
          : weightOf([command]);
    if (work > scenarioCommands) throw tooLarge("commands", scenarioCommands, line);
    keep(playLine(engine, read), line);
  }
  keep(engine.finish());
  return events;
}

export const simulateRoutes = [
  route({
    id: "simulate",
    method: "POST",
    path: "/v1/simulate",
    summary: "Run a scenario on a virtual clock",
    description: "Nothing is stored, and nothing live is touched.",
    body: [scenario, "application/x-ndjson", "text/csv"],
    replies: { 200: ["Every event, unredacted", eventsReply] },
    handle: async ({ request, limits }) =>
      json({ events: await simulate(await bytesOf(request, limits.bodyBytes), limits) }),
  }),
];
