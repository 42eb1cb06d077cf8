// A host of format 1 had one instrument, whose batches are rows of JSON with a hash each. They are read where they lie.
import { ByteWriter } from "../../journal/bytes.ts";
import { type Entry, eventsOf } from "../../journal/entry.ts";
import { firstHash, nextHash } from "../../journal/format.ts";
import type { Rows } from "../storage/rows.ts";
import { writeSegment } from "../storage/segment.ts";
import { SeqCounts } from "../storage/seq-counts.ts";
import { emptyChain } from "./chain.ts";
import { type Head, Journal, type SavedJournal, type Shared } from "./journal.ts";

interface OlderSnapshot {
  version: number;
  /** Its receipts also hold the finished ids, which restoring the instrument finishes again. */
  ledger: Pick<SavedJournal, "counts" | "receipts" | "instrument"> & { batch: number; head: Head & { hash: string } };
}

function savedJournal(
  symbol: string,
  { batch, head: { hash: _, ...head }, ...saved }: OlderSnapshot["ledger"],
): SavedJournal {
  const { facts } = saved.instrument;
  const chain = {
    ...emptyChain(),
    ...{ batch: batch + 1, older: batch, at: head.at, active: batch, activeAt: head.at },
    running: facts.filter(({ type }) => type === "auctionTerms").length,
    mini: facts.findLast((fact) => fact.type === "configured")?.settings.mini,
  };
  return { symbol, head, chain, ...saved };
}

/** Recovers the instrument as format 1 left it. `applied` is given the length of each row that has been applied. */
export function openOlder(
  shared: Shared,
  symbol: string,
  rows: Rows,
  snapshot: unknown,
  applied: (journal: Journal, length: number) => void,
): Journal {
  const { version, ledger } = (snapshot ?? {}) as Partial<OlderSnapshot>;
  const saved = version === 1 ? ledger : undefined;
  const journal = new Journal(shared, symbol, saved && savedJournal(symbol, saved));
  let hash = saved?.head.hash ?? firstHash(symbol);
  for (const { batch, label, body } of rows.from((saved?.batch ?? 0) + 1)) {
    hash = nextHash(hash, body as string);
    if (label !== hash) throw new Error(`batch ${batch} of ${symbol} is damaged`);
    const entries: Entry[] = JSON.parse(body as string);
    journal.apply(entries);
    journal.chain.linkOlder(entries);
    applied(journal, body.length);
  }
  return journal;
}

/** A row of format 1 as the class's stream takes rows now, for one that had not been published before the upgrade. */
export function publishedOlder({ instrument: { symbol }, chain }: Journal, row: number): Uint8Array {
  const out = new ByteWriter();
  if (row > chain.end.older) return out.view();
  const chapter = chain.chapter(({ batch }) => batch <= row);
  const batches = chapter.batches.slice(0, row - chapter.batch + 1).map(({ entries }) => entries);
  const entries = batches.pop() ?? [];
  const counts = new SeqCounts(chapter.counts);
  for (const event of eventsOf(batches.flat())) counts.count(event);
  writeSegment(
    out,
    { symbol, previous: undefined, mark: undefined, isPublished: true, counts: counts.toJSON() },
    entries,
  );
  return out.view();
}
