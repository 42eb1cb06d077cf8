// The last 10,000 ids that one firm has finished in one instrument. A class's makers finish millions in a day, so only
// the latest are in memory, as hashes, and the rest are in pages that are read when an id has to be looked for.
import { REMEMBERED_IDS } from "../../engine/finished-ids.ts";
import { ID_WORDS, type IdPage, type IdPages, type PageIndex } from "./id-pages.ts";

/** The `seq` at which an id was first answered; then, if it has been amended, that of its last amendment. */
export type Answered = [entered: number, amended?: number];

export interface SavedFinished extends IdPage {
  /** How many finished before those in `words`, and are in pages. */
  paged: number;
  /** The number of the pages' account, once there are any. */
  account?: number | undefined;
}

/** What makes looking for an id quick: a bit for each hash that may be there, and the pages' indexes. */
interface Search {
  bits: Uint8Array;
  indexes: PageIndex[];
}

const BITS = 1 << 18;
/** So few ids are quicker to scan than to prepare a search for. */
const FEW_WORDS = 300;
const MOST_SEARCHES = 64;

/** The searches of all the hosts in an isolate, since they share its memory. The oldest gives way. */
const searches = new Set<{ search: Search | undefined }>();

function setBit(bits: Uint8Array, hash: number): void {
  (bits[(hash % BITS) >> 3] as number) |= 1 << (hash & 7);
}

function hasBit(bits: Uint8Array, hash: number): boolean {
  return ((bits[(hash % BITS) >> 3] as number) & (1 << (hash & 7))) !== 0;
}

/** The place in a page of the last id with these hashes, or -1. */
function placeIn({ words }: IdPage, first: number, second: number): number {
  for (let at = words.length - ID_WORDS; at >= 0; at -= ID_WORDS) {
    if (words[at] === first && words[at + 1] === second) return at / ID_WORDS;
  }
  return -1;
}

export class FinishedIds {
  readonly saved: SavedFinished;
  readonly #pages: IdPages;
  #prepared: { search: Search | undefined } | undefined;

  constructor(pages: IdPages, saved: SavedFinished = { words: [], amended: [], paged: 0 }) {
    this.#pages = pages;
    this.saved = saved;
  }

  get inMemory(): number {
    return this.saved.words.length / ID_WORDS;
  }

  add(id: string, [entered, amended]: readonly [number, number?, ...unknown[]]): void {
    const hash = this.#pages.hash(id, 0);
    if (amended !== undefined) this.saved.amended.push([this.inMemory, amended]);
    this.saved.words.push(hash, this.#pages.hash(id, 1), entered);
    if (this.#prepared?.search) setBit(this.#prepared.search.bits, hash);
  }

  /** For an id that its amendment has just finished. */
  amend(id: string, seq: number): void {
    this.saved.amended.push([placeIn(this.saved, this.#pages.hash(id, 0), this.#pages.hash(id, 1)), seq]);
  }

  find(id: string): Answered | undefined {
    const { saved } = this;
    const first = this.#pages.hash(id, 0);
    const search = saved.paged > 0 || saved.words.length > FEW_WORDS ? this.#search() : undefined;
    if (search && !hasBit(search.bits, first)) return undefined;
    const second = this.#pages.hash(id, 1);
    const answeredIn = (page: IdPage, before: number): Answered | undefined => {
      const place = placeIn(page, first, second);
      if (place < 0 || before + place < this.#forgotten) return undefined;
      return [page.words[place * ID_WORDS + 2] as number, page.amended.findLast(([each]) => each === place)?.[1]];
    };
    let answered = answeredIn(saved, saved.paged);
    for (const index of search?.indexes ?? []) {
      if (!answered && index.hashes.includes(first)) answered = answeredIn(this.#pages.read(index.place), index.first);
    }
    return answered;
  }

  /** Moves the ids in memory to a page. */
  page(): void {
    const { saved } = this;
    saved.account ??= this.#pages.newAccount();
    // Far more than are remembered can finish between two snapshots, and they would not fit a row.
    const dropped = Math.max(this.inMemory - REMEMBERED_IDS, 0);
    const page: IdPage = {
      words: saved.words.slice(dropped * ID_WORDS),
      amended: saved.amended.flatMap(([place, seq]) => (place < dropped ? [] : [[place - dropped, seq]])),
    };
    this.#pages.write(saved.account, page, saved.paged + dropped, this.#forgotten);
    saved.paged += this.inMemory;
    saved.words = [];
    saved.amended = [];
    if (this.#prepared) this.#prepared.search = undefined;
  }

  /** How many of the first ids are no longer remembered. */
  get #forgotten(): number {
    return this.saved.paged + this.inMemory - REMEMBERED_IDS;
  }

  #search(): Search {
    if (this.#prepared?.search) return this.#prepared.search;
    const { account, words } = this.saved;
    const indexes = account === undefined ? [] : this.#pages.indexes(account, this.#forgotten);
    const search = { bits: new Uint8Array(BITS / 8), indexes };
    for (const { hashes } of indexes) for (let i = 0; i < hashes.length; i++) setBit(search.bits, hashes[i] as number);
    for (let at = 0; at < words.length; at += ID_WORDS) setBit(search.bits, words[at] as number);
    this.#prepared ??= { search };
    this.#prepared.search = search;
    searches.delete(this.#prepared);
    searches.add(this.#prepared);
    for (const oldest of searches) {
      if (searches.size <= MOST_SEARCHES) break;
      oldest.search = undefined;
      searches.delete(oldest);
    }
    return search;
  }
}
