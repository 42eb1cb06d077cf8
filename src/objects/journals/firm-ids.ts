import { isAfter } from "../../engine/firm.ts";
import type { IdKeeper } from "../../engine/tickets.ts";
import { FinishedIds, type SavedFinished } from "./finished-ids.ts";
import type { IdPages } from "./id-pages.ts";

/**
 * The operator's `seq` of the first event of the command that entered an id; then, if it has been amended, that of the
 * last amendment and, while the id is live, what it asked for.
 */
export type Receipt = [entered: number, amended?: number, terms?: string];

export interface SavedIds {
  ids: string[];
  receipts: Receipt[];
  highest?: string[];
  finished?: SavedFinished;
}

const [NINE, LANES] = [57, 16];

/** Senders often count each kind of id by itself, as `q17` and `r4`, so ids are compared only within a lane. */
function laneOf(id: string): number {
  const code = id.charCodeAt(0);
  return code <= NINE ? LANES : code % LANES;
}

/** The ids that one firm has used in one instrument, and where in the journal each was answered. */
export class FirmIds implements IdKeeper {
  readonly finished: FinishedIds;
  readonly #live = new Map<string, Receipt>();
  /** No id that has been used comes after the one of its lane. */
  readonly #highest: string[];
  readonly #entry: { seq: number };

  /** `entry.seq` is the `seq` at which the command in hand begins. */
  constructor(pages: IdPages, entry: { seq: number }, saved?: SavedIds) {
    this.finished = new FinishedIds(pages, saved?.finished);
    this.#highest = saved?.highest ?? [];
    this.#entry = entry;
    for (const [i, id] of saved?.ids.entries() ?? []) this.#live.set(id, saved?.receipts[i] as Receipt);
  }

  use(id: string): void {
    // An id that is being restored from a snapshot has its receipt already.
    if (!this.#live.has(id)) this.#live.set(id, [this.#entry.seq]);
    const lane = this.#laneFor(id);
    if (isAfter(id, this.#highest[lane] ?? "")) this.#highest[lane] = id;
  }

  finish(id: string): void {
    this.finished.add(id, this.#live.get(id) as Receipt);
    this.#live.delete(id);
  }

  has(id: string): boolean {
    return this.receiptOf(id) !== undefined;
  }

  receiptOf(id: string): Receipt | undefined {
    // Most senders count their ids up, and then a new one needs no search.
    if (isAfter(id, this.#highest[this.#laneFor(id)] ?? "")) return undefined;
    return this.#live.get(id) ?? this.finished.find(id);
  }

  amend(id: string, seq: number, terms: string): void {
    const receipt = this.#live.get(id);
    if (receipt) this.#live.set(id, [receipt[0], seq, terms]);
    else this.finished.amend(id, seq);
  }

  save(): SavedIds {
    const [ids, receipts] = [[...this.#live.keys()], [...this.#live.values()]];
    return { ids, receipts, highest: this.#highest, finished: this.finished.saved };
  }

  /** The place in `#highest` of the id's lane, or the next free one. */
  #laneFor(id: string): number {
    const lane = laneOf(id);
    let place = 0;
    while (place < this.#highest.length && laneOf(this.#highest[place] as string) !== lane) place++;
    return place;
  }
}
