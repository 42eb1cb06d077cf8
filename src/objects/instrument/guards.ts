import type { Meta } from "../storage/meta.ts";
import type { Readers } from "../streams/readers.ts";
import { beforeOverdue } from "./lease.ts";
import type { Ledger } from "./ledger.ts";

/** Cancel on disconnect. The firms are stored, because a restart ends their sockets without a word. */
export class Guards {
  /** When a guarded connection may next have been silent for too long. */
  silentAt = Number.POSITIVE_INFINITY;
  /** Set when a socket may have opened, closed or fallen silent. */
  isDue = true;
  readonly #meta: Meta<{ guarded: string[] }>;
  readonly #readers: Readers;

  constructor(meta: Meta<{ guarded: string[] }>, readers: Readers) {
    this.#meta = meta;
    this.#readers = readers;
  }

  /** Commands that waited their turn can outlast the connection that brought them, and its quotes must still go. */
  outlasted(firm: string): void {
    this.#meta.set("guarded", [...new Set([firm, ...(this.#meta.get("guarded") ?? [])])]);
    this.isDue = true;
  }

  /** Cancels the quotes of firms whose last guarded connection has gone, before an auction can trade with them. */
  check(ledger: Ledger, commit: () => void): void {
    if (!this.isDue) return;
    this.silentAt = this.#readers.closeSilent();
    this.isDue = false;
    const present = new Set(this.#readers.all.flatMap((each) => (each.cancelOnDisconnect && each.identity.firm) || []));
    const guarded = this.#meta.get("guarded") ?? [];
    const gone = guarded.filter((firm) => !present.has(firm));
    const { symbol } = ledger.instrument;
    const at = beforeOverdue(ledger, ledger.now());
    for (const firm of gone) ledger.record({ at, command: { type: "massCancel", symbol, firm, only: "quotes" } });
    commit();
    if (gone.length > 0 || present.size > guarded.length) this.#meta.set("guarded", [...present]);
  }
}
