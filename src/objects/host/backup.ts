// An instrument's journal as an export, and back. The hash chain is worked out as the export is written.
import wasm from "../../../build/core.wasm";
import { Core } from "../../engine/core.ts";
import { instrumentFor } from "../../journal/decide.ts";
import { eventsOf } from "../../journal/entry.ts";
import { batchLine, nextHash } from "../../journal/format.ts";
import { pack, unpack } from "../../journal/pack.ts";
import { readExport } from "../../journal/read.ts";
import type { Restored } from "../../protocol/http.ts";
import { ScenarioError } from "../../scenario/error.ts";
import type { ExportCursor } from "../../service/objects/host.ts";
import { Refusal } from "../../service/refusal.ts";
import type { Journal } from "../journals/journal.ts";
import { Rows } from "../storage/rows.ts";
import type { HostState } from "./state.ts";

/** In characters. A page holds its host for as long as it takes to write. */
const PAGE_LENGTH = 1_000_000;

/** Lines of an export, and where the next begin. */
export function exportPage({ chain }: Journal, from: ExportCursor, upTo: number): { text: string; next: ExportCursor } {
  let text = "";
  let { batch, hash } = from;
  for (const chapter of chain.chapters((each) => each.batch <= from.batch)) {
    for (const { entries, hash: stored } of chapter.batches.slice(batch - chapter.batch, upTo + 1 - chapter.batch)) {
      const body = JSON.stringify(entries);
      // Where format 1 stored the hash, `verify` must see if the row no longer matches it.
      hash = stored ?? nextHash(hash, body);
      text += batchLine(batch++, hash, body);
    }
    if (batch > upTo || text.length > PAGE_LENGTH) break;
  }
  return { text, next: { batch, hash } };
}

/** An export that has been checked, and is stored beside the log. */
export interface Draft {
  restored: Restored;
  class: string;
  position: number;
  rows: Rows;
}

export function discardDraft({ sql }: DurableObjectStorage): void {
  sql.exec("DROP TABLE IF EXISTS draft");
}

/** It touches no instrument of the host, so they trade on meanwhile and a broken export changes nothing. */
export async function readDraft(
  storage: DurableObjectStorage,
  symbol: string,
  bytes: ReadableStream<Uint8Array>,
): Promise<Draft> {
  discardDraft(storage);
  const rows = new Rows(storage, "draft");
  const trial = instrumentFor(new Core(wasm), symbol);
  let restored: Restored | undefined;
  let position = 0;
  for await (const part of readExport(bytes)) {
    if (restored) throw new ScenarioError(part.line, "", "starts a second export; send one at a time");
    if (part.of !== symbol)
      throw new ScenarioError(part.line, "of", `this is the export of ${part.of}, not of ${symbol}`);
    if (part.type === "end") restored = { symbol, batches: part.batches, events: part.events };
    if (part.type !== "batch") continue;
    try {
      for (const event of eventsOf(part.entries)) trial.apply(event);
    } catch (error) {
      throw new ScenarioError(part.line, "entries", `do not follow from those before them (${String(error)})`);
    }
    for (const entry of part.entries) position = entry.position ?? position;
    rows.append(pack(part.entries));
  }
  if (!restored || !trial.settings) throw new ScenarioError(1, "", "the export holds no journal");
  return { restored, class: trial.settings.name, position, rows };
}

/** A journal that holds nothing but its class's changes can be replaced, since a mere read can have caused those. */
export function checkUnused({ head, instrument }: Journal): void {
  if (head.used)
    throw new Refusal(409, "conflict", `${instrument.symbol} has taken commands; a restore would lose them`);
}

/** Puts a draft in place of its instrument's journal, whole or not at all. */
export function adoptDraft(storage: DurableObjectStorage, state: HostState, { restored, rows }: Draft): void {
  const { store, instruments } = state;
  storage.transactionSync(() => {
    const journal = store.begin(restored.symbol);
    for (const { body } of rows.from(1)) {
      journal.adopt(unpack(body as Uint8Array));
      store.commit(false);
    }
    instruments.add(journal);
    instruments.interrupted = instruments.deadline;
    state.note(journal);
  });
}
