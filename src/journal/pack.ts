// JSON values as few bytes. Unpacking gives back the same JSON text, the order of fields included.
// A field that has the value that it last had takes one byte, and the events of one command repeat most of theirs.
import { CENT, formatPrice } from "../protocol/price.ts";
import { ByteReader, ByteWriter } from "./bytes.ts";
import { NAMES, WORDS } from "./dictionary.ts";

// The byte that opens a value. From SMALL on it is a small whole number itself, and from WORD on a word.
const [END, NULL, TRUE, FALSE, WHOLE, NUMBER, TEXT, CENTS, LIST, RECORD] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9] as const;
const SMALL = 16;
const WORD = 128;

// The byte that opens a field is its name's place, from 1.
const SPELT = 127;
const AS_BEFORE = 128;

const NAME_PLACES = new Map(NAMES.map((name, i) => [name, i + 1]));
const WORD_BYTES = new Map(WORDS.map((word, i) => [word, WORD + i]));
const SYMBOL = NAME_PLACES.get("symbol") as number;
/** "As before" means one higher for this field. */
const SEQ = NAME_PLACES.get("seq") as number;

const [ZERO, POINT] = [48, 46];

/** The cents of a price that `formatPrice` would spell just so, or -1. */
function centsIn(text: string): number {
  const point = text.length - 3;
  if (point < 1 || point > 5 || text.charCodeAt(point) !== POINT || (point > 1 && text.charCodeAt(0) === ZERO))
    return -1;
  let cents = 0;
  for (let i = 0; i < text.length; i++) {
    const digit = text.charCodeAt(i) - ZERO;
    if (digit >= 0 && digit <= 9) cents = cents * 10 + digit;
    else if (i !== point) return -1;
  }
  return cents;
}

/** Each name's last value. Nothing is awaited while a value is packed or unpacked, so one list serves all. */
const before = new Array<unknown>(SPELT).fill(undefined);

function begin(symbol: string | undefined): void {
  before.fill(undefined);
  before[SYMBOL] = symbol;
  before[SEQ] = 0;
}

function expected(place: number): unknown {
  const last = before[place];
  return place === SEQ && typeof last === "number" ? last + 1 : last;
}

function writeText(out: ByteWriter, text: string): void {
  const cents = centsIn(text);
  const opening = cents >= 0 ? CENTS : (WORD_BYTES.get(text) ?? TEXT);
  out.byte(opening);
  if (opening === CENTS) out.whole(cents);
  else if (opening === TEXT) out.text(text);
}

function writeNumber(out: ByteWriter, value: number): void {
  if (!Number.isSafeInteger(value) || value < 0) {
    out.byte(NUMBER);
    out.text(String(value));
  } else if (value < WORD - SMALL) out.byte(SMALL + value);
  else {
    out.byte(WHOLE);
    out.whole(value);
  }
}

function writeRecord(out: ByteWriter, record: Record<string, unknown>): void {
  out.byte(RECORD);
  for (const name in record) {
    const value = record[name];
    if (value === undefined) continue;
    const place = NAME_PLACES.get(name) ?? SPELT;
    if (place !== SPELT && value === expected(place)) out.byte(place | AS_BEFORE);
    else {
      out.byte(place);
      if (place === SPELT) out.text(name);
      write(out, value);
    }
    if (place !== SPELT) before[place] = value;
  }
  out.byte(END);
}

function write(out: ByteWriter, value: unknown): void {
  if (typeof value === "string") writeText(out, value);
  else if (typeof value === "number") writeNumber(out, value);
  else if (typeof value === "boolean") out.byte(value ? TRUE : FALSE);
  else if (value === null || value === undefined) out.byte(NULL);
  else if (Array.isArray(value)) {
    out.byte(LIST);
    for (const item of value) write(out, item);
    out.byte(END);
  } else writeRecord(out, value as Record<string, unknown>);
}

function readRecord(input: ByteReader): Record<string, unknown> {
  const record: Record<string, unknown> = {};
  for (let opening = input.byte(); opening !== END; opening = input.byte()) {
    const place = opening & ~AS_BEFORE;
    const name = place === SPELT ? input.text() : (NAMES[place - 1] as string);
    const value = opening & AS_BEFORE ? expected(place) : read(input, input.byte());
    record[name] = value;
    if (place !== SPELT) before[place] = value;
  }
  return record;
}

function read(input: ByteReader, opening: number): unknown {
  if (opening >= WORD) return WORDS[opening - WORD];
  if (opening >= SMALL) return opening - SMALL;
  switch (opening) {
    case RECORD:
      return readRecord(input);
    case CENTS:
      return formatPrice(input.whole() * CENT);
    case TEXT:
      return input.text();
    case WHOLE:
      return input.whole();
    case LIST: {
      const list: unknown[] = [];
      for (let next = input.byte(); next !== END; next = input.byte()) list.push(read(input, next));
      return list;
    }
    case NUMBER:
      return Number(input.text());
    case TRUE:
    case FALSE:
      return opening === TRUE;
    case NULL:
      return null;
    default:
      throw new Error(`no packed value opens with the byte ${opening}`);
  }
}

/** Fields named `symbol` that hold `symbol` cost one byte. Unpack with the same one. */
export function packInto(out: ByteWriter, value: unknown, symbol?: string): void {
  begin(symbol);
  write(out, value);
}

/** A list or a record that stood twice under one name comes back as one object, so change nothing in the result. */
export function unpackFrom<T>(input: ByteReader, symbol?: string): T {
  begin(symbol);
  return read(input, input.byte()) as T;
}

export function pack(value: unknown): Uint8Array {
  const out = new ByteWriter();
  packInto(out, value);
  return out.view();
}

export function unpack<T>(bytes: Uint8Array): T {
  return unpackFrom(new ByteReader(bytes));
}
