import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { copyFile, stat, truncate } from "node:fs/promises";

const MAX_BYTES = 64_000_000;
const CHECK_MS = 10_000;
const TAIL_BYTES = 1500;

/** The service's log. workerd appends to the file by itself, so no request waits for this process. */
export class Log {
  readonly path: string;
  readonly descriptor: number;
  readonly #start: number;
  readonly #timer: NodeJS.Timeout;

  constructor(path: string) {
    this.path = path;
    this.descriptor = openSync(path, "a+", 0o600);
    this.#start = fstatSync(this.descriptor).size;
    // A log that cannot be rotated is no reason to stop a venue.
    this.#timer = setInterval(() => this.#rotate().catch(() => {}), CHECK_MS).unref();
  }

  /** The last of what this run has logged. */
  tail(): string {
    const bytes = Buffer.alloc(TAIL_BYTES);
    const from = Math.max(this.#start, fstatSync(this.descriptor).size - TAIL_BYTES);
    return bytes.toString("utf8", 0, readSync(this.descriptor, bytes, 0, TAIL_BYTES, from)).trim();
  }

  close(): void {
    clearInterval(this.#timer);
    closeSync(this.descriptor);
  }

  async #rotate(): Promise<void> {
    if ((await stat(this.path)).size < MAX_BYTES) return;
    await copyFile(this.path, `${this.path}.1`);
    await truncate(this.path);
  }
}
