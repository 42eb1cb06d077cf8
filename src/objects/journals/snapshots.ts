import { crc32 } from "node:zlib";
import { sha256 } from "../../journal/format.ts";
import { pack, unpack } from "../../journal/pack.ts";
import { hasTable, Rows } from "../storage/rows.ts";
import type { SavedPages } from "./id-pages.ts";
import type { SavedJournal } from "./journal.ts";

/** Raise it when `SavedHost` or the engine's snapshot changes shape. Any other version is passed over. */
const VERSION = 2;

export interface SavedHost {
  /** The last row of the log that it covers. */
  row: number;
  idPages: SavedPages;
  journals: SavedJournal[];
}

/** The latest snapshot of a host, with its length. It only saves time: the log alone gives the same state. */
export type Loaded = { bytes: number } & ({ host: SavedHost; older?: never } | { host?: never; older: unknown });

export function loadSnapshot(storage: DurableObjectStorage): Loaded | undefined {
  // Most hosts never have enough history for a snapshot, and are spared the table.
  const rows = hasTable(storage, "snapshot") ? new Rows(storage, "snapshot") : undefined;
  if (!rows || rows.last === 0) return undefined;
  const { label, body } = rows.get(rows.last);
  if (typeof body === "string") return label === sha256(body) ? { bytes: 0, older: JSON.parse(body) } : undefined;
  return label === labelOf(body) ? { bytes: body.length, host: unpack<SavedHost>(body) } : undefined;
}

function labelOf(body: Uint8Array): string {
  return `${VERSION} ${crc32(body)}`;
}

/** Gives its length. */
export function saveSnapshot(storage: DurableObjectStorage, host: SavedHost): number {
  const body = pack(host);
  const rows = new Rows(storage, "snapshot");
  rows.append(body, labelOf(body));
  rows.dropBefore(rows.last);
  return body.length;
}
