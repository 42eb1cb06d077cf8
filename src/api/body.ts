import { InputError, quoted } from "../protocol/errors.ts";
import { isRecord, parseJson } from "../service/admit.ts";
import { Refusal } from "../service/refusal.ts";
import type { Call } from "./route.ts";

/** A refused body is read and dropped up to this size, or its sender would see a broken connection and no answer. */
const DISCARD_BYTES = 64 * 1024 * 1024;

const utf8 = new TextDecoder();

function tooLarge(limit: number): Refusal {
  return new Refusal(413, "tooLarge", `the body is over ${limit} bytes`);
}

export async function discardBody({ body, headers }: Request): Promise<void> {
  if (!body || body.locked || Number(headers.get("Content-Length")) > DISCARD_BYTES) return;
  let length = 0;
  try {
    for await (const chunk of body) {
      length += chunk.length;
      if (length > DISCARD_BYTES) break;
    }
  } catch {
    // The sender has gone, and needs no answer.
  }
}

export async function bytesOf(request: Request, limit: number): Promise<Uint8Array> {
  const stated = request.headers.get("Content-Length");
  if (Number(stated) > limit) throw tooLarge(limit);
  if (stated !== null || !request.body) return new Uint8Array(await request.arrayBuffer());
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of request.body.values({ preventCancel: true })) {
    length += chunk.length;
    if (length > limit) throw tooLarge(limit);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The body as JSON, whatever its Content-Type says: curl's default is a form's. */
export async function jsonOf({ request, limits }: Call): Promise<unknown> {
  const stated = Number(request.headers.get("Content-Length") ?? Number.NaN);
  const text =
    stated <= limits.bodyBytes ? await request.text() : utf8.decode(await bytesOf(request, limits.bodyBytes));
  // Decoding leaves this for bytes that are not UTF-8, and two different ids must not become one.
  if (text.includes("\ufffd")) throw new InputError("", "the body is not UTF-8");
  return parseJson(text);
}

export async function objectOf(call: Call): Promise<Record<string, unknown>> {
  const body = await jsonOf(call);
  if (isRecord(body)) return body;
  throw new InputError("", `the body must be an object, not ${quoted(body)}`);
}
