import { ScenarioError } from "./error.ts";

/** A file's bytes, from a stream or already at hand. */
export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Takes a file's lines in order, without their line ends. */
export interface LineReader {
  read(text: string, line: number): void;
  end(): void;
}

/** In characters. A `list` of the largest chain is about a fortieth of it. */
export const MAX_COMMAND_LENGTH = 16_000_000;
export const LINE_END = /\r\n?|\n/;

/** Node holds no string much longer than this. */
const MAX_TEXT_LENGTH = 500_000_000;
const LONG_LINE = 100_000;
const SIGNATURE_BYTES = 4;
const WORKBOOK = "is a workbook or an archive, not text; save the sheet as CSV";
const NOT_TEXT: [signature: number[], reason: string][] = [
  [[0x50, 0x4b, 0x03, 0x04], WORKBOOK],
  [[0xd0, 0xcf, 0x11, 0xe0], WORKBOOK],
  [[0x1f, 0x8b], "is compressed; unpack it first, as with gzip -dc"],
  [[0xff, 0xfe, 0, 0], "is UTF-32; save it as UTF-8"],
  [[0, 0, 0xfe, 0xff], "is UTF-32; save it as UTF-8"],
];

/** By the byte-order mark, or failing that by the zero that UTF-16 puts beside an ASCII letter. */
function encodingOf(head: Uint8Array): string {
  const refused = NOT_TEXT.find(([signature]) => signature.every((byte, i) => head[i] === byte));
  if (refused) throw new ScenarioError(1, "", `the file ${refused[1]}`);
  if ((head[0] === 0xfe && head[1] === 0xff) || head[0] === 0) return "utf-16be";
  return (head[0] === 0xff && head[1] === 0xfe) || head[1] === 0 ? "utf-16le" : "utf-8";
}

async function* decode(chunks: Chunks): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let head = new Uint8Array(0);
  for await (const chunk of chunks) {
    if (decoder) {
      yield decoder.decode(chunk, { stream: true });
      continue;
    }
    const joined = new Uint8Array(head.length + chunk.length);
    joined.set(head);
    joined.set(chunk, head.length);
    head = joined;
    if (head.length < SIGNATURE_BYTES) continue;
    decoder = new TextDecoder(encodingOf(head));
    yield decoder.decode(head, { stream: true });
  }
  yield decoder ? decoder.decode() : new TextDecoder(encodingOf(head)).decode(head);
}

/**
 * The lines of a file in UTF-8 or UTF-16, with any line ends, a chunk's worth at a time.
 * `takeStart` is offered the start of a very long line, and gives back what it could not read yet.
 */
export async function* readLines(chunks: Chunks, takeStart?: (text: string) => string): AsyncGenerator<string[]> {
  let unfinished = "";
  let afterReturn = false;
  let count = 0;
  for await (const text of decode(chunks)) {
    if (text === "") continue;
    // A chunk can end between the two characters of a Windows line end.
    const rest: string = afterReturn && text[0] === "\n" ? text.slice(1) : text;
    afterReturn = text.endsWith("\r");
    const lines = rest.includes("\r") ? rest.split(LINE_END) : rest.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    count += lines.length;
    yield lines;
    if (takeStart && unfinished.length > LONG_LINE) unfinished = takeStart(unfinished);
    if (unfinished.length > MAX_COMMAND_LENGTH) {
      throw new ScenarioError(count + 1, "", `is longer than ${MAX_COMMAND_LENGTH} characters; add line breaks`);
    }
  }
  if (unfinished !== "") yield [unfinished];
}

/** A whole file, for what cannot be read a line at a time. */
export async function readText(chunks: Chunks): Promise<string> {
  let text = "";
  for await (const part of decode(chunks)) {
    text += part;
    if (text.length > MAX_TEXT_LENGTH)
      throw new ScenarioError(1, "", `the file is longer than ${MAX_TEXT_LENGTH} characters; split it`);
  }
  return text;
}

/** Takes off white space, a byte-order mark left by joining files, and the end mark of old DOS programs. */
export function bare(text: string): string {
  const trimmed = text.trim();
  return trimmed.endsWith("\x1a") ? trimmed.slice(0, -1).trim() : trimmed;
}

export function isComment(text: string): boolean {
  return text[0] === "#" || text.startsWith("//");
}
