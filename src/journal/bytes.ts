// Whole numbers and text as bytes. A number takes seven bits a byte, lowest first; text is its length and its code units.

const MORE = 128;

export class ByteWriter {
  length = 0;
  #bytes = new Uint8Array(512);

  /** What has been written from `start` on. The view holds until the next write. */
  view(start = 0): Uint8Array {
    return this.#bytes.subarray(start, this.length);
  }

  byte(value: number): void {
    this.#reserve(1);
    this.#bytes[this.length++] = value;
  }

  /** A whole number from 0 to 2^53 - 1. */
  whole(value: number): void {
    this.#reserve(8);
    let rest = value;
    for (; rest > 0x7fff_ffff; rest = Math.floor(rest / MORE)) this.#bytes[this.length++] = (rest % MORE) | MORE;
    for (; rest >= MORE; rest >>>= 7) this.#bytes[this.length++] = rest | MORE;
    this.#bytes[this.length++] = rest;
  }

  text(value: string): void {
    this.whole(value.length);
    this.#reserve(3 * value.length + 8);
    const bytes = this.#bytes;
    for (let i = 0; i < value.length; i++) {
      const code = value.charCodeAt(i);
      if (code < MORE) bytes[this.length++] = code;
      else this.whole(code);
    }
  }

  /** Four bytes, at the end or in place of four that were written at `at`. */
  word(value: number, at = this.length): void {
    this.#reserve(4);
    for (let i = 0; i < 4; i++) this.#bytes[at + i] = value >>> (8 * i);
    this.length = Math.max(this.length, at + 4);
  }

  #reserve(count: number): void {
    if (this.length + count <= this.#bytes.length) return;
    const larger = new Uint8Array(2 * (this.length + count));
    larger.set(this.#bytes);
    this.#bytes = larger;
  }
}

/** `String.fromCharCode` takes its code units as arguments, of which there can be only so many. */
const UNITS_AT_ONCE = 4096;

export class ByteReader {
  at = 0;
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  byte(): number {
    const value = this.#bytes[this.at++];
    if (value === undefined) throw new Error("the stored bytes are cut short");
    return value;
  }

  whole(): number {
    let value = 0;
    for (let scale = 1; ; scale *= MORE) {
      const byte = this.byte();
      if (byte < MORE) return value + byte * scale;
      value += (byte - MORE) * scale;
    }
  }

  text(): string {
    let text = "";
    for (let left = this.whole(); left > 0; left -= UNITS_AT_ONCE) {
      const units = new Array<number>(Math.min(left, UNITS_AT_ONCE));
      for (let i = 0; i < units.length; i++) units[i] = this.whole();
      text += String.fromCharCode(...units);
    }
    return text;
  }

  word(): number {
    return (this.byte() | (this.byte() << 8) | (this.byte() << 16) | (this.byte() << 24)) >>> 0;
  }
}
