const QUIET_MS = 700;
const REDRAW_MS = 100;
const BAR_WIDTH = 30;

let drawn = false;

/** Takes the bar off the screen, so that other text can go there. */
export function clearProgress(): void {
  if (drawn) process.stderr.write("\r\x1b[K");
  drawn = false;
}

/** A bar for the bytes read so far. It shows only on a terminal, and only once the work has proved long. */
export class Progress {
  readonly #total: number;
  #done = 0;
  #nextDraw = performance.now() + QUIET_MS;

  /** `total` is 0 if it is not known. */
  constructor(total: number) {
    this.#total = total;
  }

  add(bytes: number): void {
    this.#done += bytes;
    if (!process.stderr.isTTY || process.env.TERM === "dumb" || performance.now() < this.#nextDraw) return;
    this.#nextDraw = performance.now() + REDRAW_MS;
    const share = Math.min(1, this.#done / this.#total);
    const bar = `[${"#".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH)}] ${Math.floor(share * 100)}%  `;
    process.stderr.write(`\r${this.#total > 0 ? bar : ""}${(this.#done / 1e6).toFixed(1)} MB\x1b[K`);
    drawn = true;
  }

  clear(): void {
    clearProgress();
  }
}
