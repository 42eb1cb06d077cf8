import * as z from "zod";
import { InputError, quoted } from "../protocol/errors.ts";
import { parseCommand } from "../protocol/parse.ts";
import { exactValidator } from "../protocol/validate.ts";
import { atLine, ScenarioError } from "../scenario/error.ts";
import { bare, type Chunks, readLines } from "../scenario/lines.ts";
import { type Entry, entry } from "./entry.ts";
import { FORMAT, firstHash, nextHash, REGISTRY } from "./format.ts";
import { PlacementCheck, type Sharing } from "./placement-check.ts";
import { type RegistryEntry, registryEntry } from "./registry-entry.ts";

/** One line of an export, after its checks. `of` is an instrument's symbol, or "registry". */
export type Part = { of: string; line: number } & (
  | { type: "start" }
  | { type: "batch"; entries: Entry[] }
  | { type: "registry"; entries: RegistryEntry[] }
  | { type: "end"; batches: number; events: number; hash: string; sharing?: Sharing }
);

const count = z.int().min(0);
const checkHeader = exactValidator(z.strictObject({ export: z.string(), format: z.int().min(1), of: z.string() }));
const checkLine = exactValidator(z.strictObject({ batch: count, hash: z.string(), entries: z.array(z.unknown()) }));
const checkEnd = exactValidator(z.strictObject({ end: z.literal(true), batches: count, hash: z.string() }));
const checkEntries = exactValidator(z.object({ entries: z.array(entry) }));
const checkRegistry = exactValidator(z.object({ entries: z.array(registryEntry) }));

/** One export, from its header to its end line. */
class Chain {
  readonly of: string;
  #hash: string;
  #batches = 0;
  #seq = 0;
  readonly #placements = new PlacementCheck();

  constructor(header: Record<string, unknown>) {
    if (header.export !== "betterfill") throw new InputError("", "is not the first line of a Betterfill export");
    if (typeof header.format === "number" && header.format > FORMAT) {
      throw new InputError("format", `${header.format} is newer than ${FORMAT}, which this version reads; upgrade`);
    }
    this.of = checkHeader(header).of;
    if (!/^[\w.]{1,600}$/.test(this.of)) throw new InputError("of", `${quoted(this.of)} is not a symbol`);
    this.#hash = firstHash(this.of);
  }

  read(value: Record<string, unknown>, line: number): Part {
    const { of } = this;
    if ("export" in value) throw new InputError("", `starts an export, but that of ${of} has no end line`);
    if ("end" in value) {
      const { batches, hash } = checkEnd(value);
      if (batches !== this.#batches) throw new InputError("batches", `is ${batches}, but ${this.#batches} are here`);
      if (hash !== this.#hash) throw new InputError("hash", "is not that of the last batch");
      const { sharing } = this.#placements;
      return { type: "end", of, line, batches, events: this.#seq, hash, ...(sharing.objects > 0 && { sharing }) };
    }
    const { batch, hash, entries } = checkLine(value);
    if (batch !== ++this.#batches) throw new InputError("batch", `is ${batch}, where ${this.#batches} should follow`);
    this.#hash = nextHash(this.#hash, JSON.stringify(entries));
    if (hash !== this.#hash)
      throw new InputError(
        "hash",
        `does not match: batch ${batch} of ${of} has been changed, if only in the order of its fields`,
      );
    if (of === REGISTRY) {
      const checked = checkRegistry(value).entries;
      for (const [i, each] of checked.entries()) this.#placements.add(each, `entries[${i}]`);
      return { type: "registry", of, line, entries: checked };
    }
    checkEntries(value);
    // The entries as they were written, not the schema's copies: the hash depends on the order of their fields.
    for (const [i, each] of (entries as Entry[]).entries()) this.#follow(each, `entries[${i}]`);
    return { type: "batch", of, line, entries: entries as Entry[] };
  }

  #follow({ command, events }: Entry, path: string): void {
    if (command !== undefined && (parseCommand(command) as { symbol?: string }).symbol !== this.of) {
      throw new InputError(`${path}.command`, `is not for ${this.of}`);
    }
    for (const { symbol, seq } of events) {
      if (symbol === this.of && seq === ++this.#seq) continue;
      throw new InputError(`${path}.events`, `event ${seq} of ${quoted(symbol)} is out of place`);
    }
  }
}

function objectIn(text: string): Record<string, unknown> {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new InputError("", "is not whole JSON; an export has one object on each line");
  }
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return value as Record<string, unknown>;
  throw new InputError("", `is ${quoted(value)}, not a line of an export`);
}

/**
 * Streams one export, or several joined end to end, and checks the hash chain on the way.
 * At the first fault, after the parts before it, throws a `ScenarioError` that names the line.
 */
export async function* readExport(chunks: Chunks): AsyncGenerator<Part> {
  let chain: Chain | undefined;
  let line = 0;
  let last = 0;
  const partOf = (text: string): Part => {
    try {
      if (chain) return chain.read(objectIn(text), line);
      chain = new Chain(objectIn(text));
      return { type: "start", of: chain.of, line };
    } catch (error) {
      throw atLine(line, error instanceof RangeError ? new InputError("", "is nested too deeply") : error);
    }
  };
  for await (const lines of readLines(chunks)) {
    for (const text of lines.map(bare)) {
      line++;
      if (text === "") continue;
      last = line;
      const part = partOf(text);
      if (part.type === "end") chain = undefined;
      yield part;
    }
  }
  if (last === 0) throw new ScenarioError(1, "", "the export is empty");
  if (chain) throw new ScenarioError(last, "", `the export of ${chain.of} is cut short: it has no end line`);
}
