import { stat } from "node:fs/promises";
import { isDeepStrictEqual } from "node:util";
import { readExport } from "../../journal/read.ts";
import { readAffiliations, readEvents } from "../../report/files.ts";
import { Reporter } from "../../report/reporter.ts";
import type { Affiliations, Report, ReportQuery } from "../../report/schema.ts";
import { atLine, ScenarioError } from "../../scenario/error.ts";
import { bare, type Chunks, readLines } from "../../scenario/lines.ts";
import { EXIT, Failure } from "../failure.ts";
import { readInput } from "../input.ts";

const NONE: Affiliations = { groups: [] };

function inFile(path: string, error: unknown): unknown {
  if (!(error instanceof ScenarioError)) return error;
  return new Failure(`${path === "-" ? "standard input" : path}: ${error.message}`, EXIT.input);
}

/** Tells an export by its first line, and gives the bytes again from the start, which a pipe cannot. */
async function sniff(source: AsyncGenerator<Uint8Array>): Promise<{ isExport: boolean; chunks: Chunks }> {
  const head: Uint8Array[] = [];
  async function* kept(): AsyncGenerator<Uint8Array> {
    for (let next = await source.next(); !next.done; next = await source.next()) {
      head.push(next.value);
      yield next.value;
    }
  }
  async function* again(): AsyncGenerator<Uint8Array> {
    yield* head.splice(0);
    yield* source;
  }
  let first: string | undefined;
  for await (const lines of readLines(kept())) {
    first = lines.find((text) => bare(text) !== "");
    if (first !== undefined) break;
  }
  return { isExport: /"export"\s*:/.test(first ?? ""), chunks: again() };
}

/** One reading of the files. */
class Pass {
  /** Those that the report uses, and those that the registry's export holds. */
  used: Affiliations | undefined;
  found: Affiliations | undefined;
  readonly #query: ReportQuery;
  #reporter: Reporter | undefined;

  constructor(query: ReportQuery, given: Affiliations | undefined) {
    this.#query = query;
    this.used = given;
  }

  /** It is made at the first event, so that a registry's export before that is in time. */
  get reporter(): Reporter {
    this.used ??= this.found ?? NONE;
    this.#reporter ??= new Reporter(this.#query, this.used);
    return this.#reporter;
  }

  async read(path: string): Promise<void> {
    try {
      const { isExport, chunks } = await sniff(readInput(path));
      await (isExport ? this.#readExport(chunks) : readEvents(chunks, (event) => this.reporter.add(event)));
    } catch (error) {
      throw inFile(path, error);
    }
  }

  async #readExport(chunks: Chunks): Promise<void> {
    for await (const part of readExport(chunks)) {
      if (part.type === "registry") {
        this.found = part.entries.findLast((each) => each.type === "affiliations")?.affiliations ?? this.found;
      } else if (part.type === "batch") {
        try {
          for (const { events } of part.entries) for (const event of events) this.reporter.add(event);
        } catch (error) {
          throw atLine(part.line, error);
        }
      }
    }
  }
}

/** Reports on exports and files of events. Affiliations that are `given` take the place of the registry's. */
export async function reportOn(paths: string[], query: ReportQuery, given?: Affiliations): Promise<Report> {
  const pass = new Pass(query, given);
  for (const path of paths) await pass.read(path);
  const report = pass.reporter.finish();
  if (given || isDeepStrictEqual(pass.found ?? NONE, pass.used)) return report;
  for (const path of paths) {
    if (path !== "-" && (await stat(path)).isFile()) continue;
    throw new Failure(
      "a pipe can be read only once, so the registry's export must come before the journals",
      EXIT.input,
    );
  }
  return reportOn(paths, query, pass.found);
}

export function affiliationsIn(path: string): Promise<Affiliations> {
  return readAffiliations(readInput(path)).catch((error: unknown) => {
    throw inFile(path, error);
  });
}
