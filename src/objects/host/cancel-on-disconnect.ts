import type { Meta } from "../storage/meta.ts";
import type { Readers } from "../streams/readers.ts";
import type { Subscription } from "../streams/subscription.ts";
import type { Instruments } from "./instruments.ts";

export interface DisconnectValues {
  /** Each is a firm and, on the next line, a symbol. Format 1 has no symbols, since its hosts had one instrument. */
  guarded: string[];
}

function keysOf({ cancelOnDisconnect, identity, name }: Subscription): string[] {
  return cancelOnDisconnect ? [`${identity.firm}\n${name}`] : [];
}

/** Cancels a firm's quotes in an instrument. The connections are stored, because a restart ends them without a word. */
export class CancelOnDisconnect {
  /** When such a connection may next have been silent for too long. */
  silentAt = Number.POSITIVE_INFINITY;
  /** Set when a socket may have opened, closed or fallen silent. */
  isDue = true;
  readonly #host: string;
  readonly #meta: Meta<DisconnectValues>;
  readonly #readers: Readers;

  constructor(host: string, meta: Meta<DisconnectValues>, readers: Readers) {
    this.#host = host;
    this.#meta = meta;
    this.#readers = readers;
  }

  /** Commands that waited their turn can outlast the connection that brought them, and its quotes must still go. */
  outlasted(subscription: Subscription): void {
    this.#meta.set("guarded", [...new Set([...keysOf(subscription), ...(this.#meta.get("guarded") ?? [])])]);
    this.isDue = true;
  }

  /** Cancels the quotes of firms whose last such connection has gone, before an auction can trade with them. */
  check(instruments: Instruments, commit: () => void): void {
    if (!this.isDue) return;
    this.silentAt = this.#readers.closeSilent();
    this.isDue = false;
    const present = new Set(this.#readers.all.flatMap(keysOf));
    const stored = this.#meta.get("guarded") ?? [];
    const gone = stored.filter((key) => !present.has(key));
    const at = instruments.beforeOverdue(instruments.now());
    for (const key of gone) {
      const [firm = "", symbol = this.#host] = key.split("\n");
      const journal = instruments.journalOf(symbol);
      const command = { type: "massCancel", symbol, firm, only: "quotes" } as const;
      if (instruments.mustWait(journal, command, at)) {
        present.add(key);
        this.isDue = true;
      } else instruments.execute(journal, command, at);
    }
    commit();
    if (gone.length > 0 || present.size > stored.length) this.#meta.set("guarded", [...present]);
  }
}
