import type { ClassInfo } from "../../protocol/http.ts";
import type { Placement } from "../../protocol/settings.ts";
import { call } from "./calls.ts";
import type { Server } from "./start.ts";

const OBJECTS: Record<Placement, string> = {
  series: "a Durable Object for each series",
  expiry: "a Durable Object for each expiry",
  class: "one Durable Object for the whole class",
};

/** The line that tells a class's placement once `chosen` is set. Call it before that, to learn what the class had. */
export async function placementLine(server: Server, name: string, chosen: Placement | undefined): Promise<string> {
  const { classes } = await call<{ classes: ClassInfo[] }>(`${server.url}/v1/classes`, server.operatorKey);
  const listed = classes.find((each) => each.name === name);
  const before = listed?.settings.placement ?? "series";
  const now = chosen ?? before;
  // Series from an earlier start may have been listed under any placement, so only a new class's objects are known.
  if (!listed) return `Class ${name} has placement ${now}: ${OBJECTS[now]}.\n`;
  if (now === before) return `Class ${name} has placement ${now}.\n`;
  return `Class ${name} now has placement ${now}, but its listed series stay where they are; a new --data folder starts afresh.\n`;
}
