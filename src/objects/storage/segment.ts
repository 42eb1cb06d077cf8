// A row of a host's log is a run of segments. Each holds one batch of one instrument, and can be read by itself.
import { crc32 } from "node:zlib";
import { ByteReader, type ByteWriter } from "../../journal/bytes.ts";
import type { Entry } from "../../journal/entry.ts";
import { packInto, unpackFrom } from "../../journal/pack.ts";
import type { Counts } from "./seq-counts.ts";

export type Address = [row: number, offset: number, length: number];

/** How an instrument stood before a batch. Every so many of its batches carry one, and begin a chapter. */
export interface Mark {
  batch: number;
  /** The time of the last entry. */
  at: number;
  /** The last batch that had a trade, or in which an auction ran. */
  active: number;
  /** How many auctions were running. */
  running: number;
  mini?: boolean | undefined;
  /** The marks 1, 2, 4… places back, as far as those numbers divide this mark's own. */
  links: Address[];
}

export interface Heading {
  symbol: string;
  /** The instrument's batch before this one. */
  previous: Address | undefined;
  mark: Mark | undefined;
  /** Whether the class's stream is to bring it. */
  isPublished: boolean;
  /** The readers' counts before the batch, which only a marked or published segment keeps. */
  counts: Counts | undefined;
}

/** The length and the checksum of what follows them. */
const FRAME_BYTES = 8;
const [FOLLOWS, MARKED, PUBLISHED] = [1, 2, 4];

/** Adds a segment to a row. */
export function writeSegment(row: ByteWriter, heading: Heading, entries: readonly Entry[]): void {
  const { symbol, previous, mark, isPublished, counts } = heading;
  const start = row.length;
  row.word(0);
  row.word(0);
  row.text(symbol);
  row.byte((previous ? FOLLOWS : 0) | (mark ? MARKED : 0) | (isPublished ? PUBLISHED : 0));
  if (previous) for (const number of previous) row.whole(number);
  if (mark) packInto(row, mark);
  if (mark || isPublished) packInto(row, counts);
  packInto(row, entries, symbol);
  const body = row.view(start + FRAME_BYTES);
  const checksum = crc32(body);
  row.word(body.length, start);
  row.word(checksum, start + 4);
}

export class Segment implements Heading {
  readonly symbol: string;
  readonly previous: Address | undefined;
  readonly mark: Mark | undefined;
  readonly isPublished: boolean;
  readonly counts: Counts | undefined;
  readonly offset: number;
  readonly length: number;
  readonly #input: ByteReader;
  #entries: Entry[] | undefined;

  /** Reads the heading of the segment at `offset`. Throws if the segment is damaged. */
  constructor(bytes: Uint8Array, offset = 0) {
    const input = new ByteReader(bytes);
    input.at = offset;
    this.offset = offset;
    this.length = FRAME_BYTES + input.word();
    if (input.word() !== crc32(bytes.subarray(input.at, offset + this.length)))
      throw new Error("a stored batch is damaged");
    this.symbol = input.text();
    const flags = input.byte();
    this.previous = flags & FOLLOWS ? [input.whole(), input.whole(), input.whole()] : undefined;
    this.mark = flags & MARKED ? unpackFrom(input) : undefined;
    this.isPublished = (flags & PUBLISHED) !== 0;
    this.counts = flags & (MARKED | PUBLISHED) ? unpackFrom(input) : undefined;
    this.#input = input;
  }

  get entries(): Entry[] {
    this.#entries ??= unpackFrom<Entry[]>(this.#input, this.symbol);
    return this.#entries;
  }
}

export function* segmentsIn(row: Uint8Array): Generator<Segment> {
  for (let offset = 0; offset < row.length; ) {
    const segment = new Segment(row, offset);
    offset += segment.length;
    yield segment;
  }
}
