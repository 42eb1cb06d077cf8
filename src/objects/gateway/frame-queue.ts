import { Refusal } from "../../service/refusal.ts";

/** In characters, over all of a firm's connections. */
const MOST_WAITING = 8 * 1024 * 1024;

/** What keeping a frame costs, however short it is, and even if it is only to be refused in its turn. */
const OVERHEAD = 2048;

/** The frames of each connection, carried out one after another. */
export class FrameQueue {
  readonly #last = new Map<WebSocket, Promise<void>>();
  #waiting = 0;

  /** Throws if a frame of this length would be too much to keep. Cancels still get in behind a flood of orders. */
  checkRoom(length: number, onlyCancels: boolean): void {
    if (this.#waiting === 0 || this.#waiting + length <= (onlyCancels ? 2 : 1) * MOST_WAITING) return;
    const detail = `${this.#waiting} characters of your frames are waiting; wait for their replies`;
    throw new Refusal(429, "rateLimited", detail, { retryAfter: 1 });
  }

  /** Whether there is no room even for a refusal. */
  get isOverrun(): boolean {
    return this.#waiting > 3 * MOST_WAITING;
  }

  /** `work` must not throw. */
  add(socket: WebSocket, length: number, work: () => Promise<void>): void {
    this.#waiting += length + OVERHEAD;
    const done = (this.#last.get(socket) ?? Promise.resolve()).then(work).then(() => {
      this.#waiting -= length + OVERHEAD;
      if (this.#last.get(socket) === done) this.#last.delete(socket);
    });
    this.#last.set(socket, done);
  }

  /** Settles once the frames of these connections have been carried out. */
  async drained(matches: (socket: WebSocket) => boolean): Promise<void> {
    await Promise.all([...this.#last].flatMap(([socket, done]) => (matches(socket) ? done : [])));
  }
}
