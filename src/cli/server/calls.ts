import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { NewKey, Problem } from "../../protocol/http.ts";
import { causeOf, EXIT, Failure } from "../failure.ts";
import { writePrivate } from "./folder.ts";
import type { Server } from "./start.ts";

/** A GET, or with `body` a POST, to the service that this process started. */
export async function call<T>(url: string, key: string, body?: unknown): Promise<T> {
  const headers = { Authorization: `Bearer ${key}`, "Content-Type": "application/json" };
  const request = body === undefined ? { headers } : { headers, method: "POST", body: JSON.stringify(body) };
  try {
    const response = await fetch(url, request);
    if (response.ok) return (await response.json()) as T;
    throw new Error(((await response.json()) as Problem).detail);
  } catch (error) {
    throw new Failure(`${url}: ${causeOf(error)}`, EXIT.service);
  }
}

function readKeys(file: string): Record<string, string> {
  try {
    return { ...JSON.parse(readFileSync(file, "utf8")) };
  } catch {
    return {};
  }
}

/** A key for each firm. The service shows a key only once, so the folder keeps them for the next start. */
export async function keptFirmKeys(server: Server, folder: string, firms: string[]): Promise<Map<string, string>> {
  const file = join(folder, "example-keys.json");
  const kept = readKeys(file);
  const keys = new Map<string, string>();
  for (const firm of firms) {
    const old = kept[firm];
    const holds = old !== undefined && (await call(`${server.url}/v1/me`, old).catch(() => false));
    const request = { firm, label: "example" };
    keys.set(firm, holds ? old : (await call<NewKey>(`${server.url}/v1/keys`, server.operatorKey, request)).key);
  }
  writePrivate(file, JSON.stringify({ ...kept, ...Object.fromEntries(keys) }, null, 2));
  return keys;
}
