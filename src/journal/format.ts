import { createHash } from "node:crypto";

/** The version of the data that objects store. Data with a higher number is refused. */
export const STORED_FORMAT = 2;

/** The version of exports. It is part of each chain's first hash. */
export const FORMAT = 1;

/** What the registry's export is named, where a journal's has a symbol. No symbol is in lower case. */
export const REGISTRY = "registry";

// In workerd, hashing a string goes through a slower encoder than this.
const utf8 = new TextEncoder();

/** Not Web Crypto's, which would have to be awaited. */
export function sha256(text: string): string {
  return createHash("sha256").update(utf8.encode(text)).digest("hex");
}

/** The hash before the first batch. It ties a chain to its instrument. */
export function firstHash(name: string): string {
  return sha256(`betterfill ${FORMAT} ${name}`);
}

/** `body` is the batch's entries as `JSON.stringify` spells them. */
export function nextHash(previous: string, body: string): string {
  return sha256(previous + body);
}

export function headerLine(name: string): string {
  return `${JSON.stringify({ export: "betterfill", format: FORMAT, of: name })}\n`;
}

export function batchLine(batch: number, hash: string, body: string): string {
  return `{"batch":${batch},"hash":"${hash}","entries":${body}}\n`;
}

/** Without this line an export has been cut short. */
export function endLine(batches: number, hash: string): string {
  return `${JSON.stringify({ end: true, batches, hash })}\n`;
}
