import { batchLine } from "../../journal/format.ts";
import { readExport } from "../../journal/read.ts";
import type { Restored } from "../../protocol/http.ts";
import { ScenarioError } from "../../scenario/error.ts";
import { type Env, limitsOf } from "../env.ts";
import { Refusal } from "../refusal.ts";
import { Rows } from "../storage/rows.ts";
import { registryOf, retried } from "../stubs.ts";
import type { Desk } from "./desk.ts";
import { Ledger } from "./ledger.ts";

const PAGE_LENGTH = 2_000_000;

/** Lines of an export, and the batch that follows them. */
export function exportPage(rows: Rows, from: number, upTo: number): { text: string; next: number } {
  let text = "";
  let next = from;
  for (const { batch, hash, body } of rows.from(from)) {
    if (batch > upTo || text.length > PAGE_LENGTH) break;
    text += batchLine(batch, hash, body);
    next++;
  }
  return { text, next };
}

async function fill(draft: Ledger, bytes: ReadableStream<Uint8Array>): Promise<Restored> {
  const { symbol } = draft.instrument;
  let restored: Restored | undefined;
  for await (const part of readExport(bytes)) {
    if (restored) throw new ScenarioError(part.line, "", "starts a second export; send one at a time");
    if (part.of !== symbol)
      throw new ScenarioError(part.line, "of", `this is the export of ${part.of}, not of ${symbol}`);
    if (part.type === "batch") draft.adopt(part.entries);
    if (part.type === "end") restored = { symbol, batches: part.batches, events: part.events };
  }
  if (!restored || !draft.instrument.settings) throw new ScenarioError(1, "", "the export holds no journal");
  return restored;
}

/**
 * Puts an export in place of a journal that holds nothing but its class's changes, which a mere read can have caused.
 * It is built beside the journal, so a broken export changes nothing. Drop the desk afterwards.
 */
export async function restore(
  storage: DurableObjectStorage,
  env: Env,
  { ledger, meta }: Desk,
  bytes: ReadableStream<Uint8Array>,
): Promise<Restored> {
  const { symbol, settings } = ledger.instrument;
  if (ledger.head.used) throw new Refusal(409, "conflict", `${symbol} has taken commands; a restore would lose them`);
  const discard = (): unknown => storage.sql.exec("DROP TABLE IF EXISTS draft");
  discard();
  try {
    const draft = new Ledger(symbol, new Rows(storage, "draft"), limitsOf(env));
    const restored = await fill(draft, bytes);
    const name = settings?.name ?? "";
    if (
      draft.instrument.settings?.name !== name ||
      draft.head.position > (await retried(() => registryOf(env).position(name)))
    ) {
      const detail = `the journal has changes to its class that the registry lacks; restore a registry exported after it`;
      throw new Refusal(409, "conflict", detail);
    }
    storage.transactionSync(() => {
      storage.sql.exec("DROP TABLE IF EXISTS snapshot; DROP TABLE journal; ALTER TABLE draft RENAME TO journal");
      meta.set("following", null);
    });
    return restored;
  } finally {
    discard();
  }
}
