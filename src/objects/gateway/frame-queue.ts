import type { ServerFrame } from "../../protocol/stream.ts";
import { Refusal } from "../../service/refusal.ts";
import { send } from "../streams/readers.ts";

/** In characters, over all of a firm's connections. */
const MOST_WAITING = 8 * 1024 * 1024;
/** What keeping a frame costs, however short it is, and even if it is only to be refused in its turn. */
const OVERHEAD = 2048;

/**
 * Carries a frame out, and gives its answer. It must not throw. Before it first awaits anything,
 * it must either have queued all its commands or have called `alone`, which waits for the frames before it and holds
 * back those behind it.
 */
export type FrameWork = (alone: () => Promise<void>) => Promise<ServerFrame>;

interface Connection {
  /** Settles when the next frame may begin. */
  free: Promise<unknown>;
  answered: Promise<void>;
}

/** The frames of each connection. They begin in order, may overlap, and are answered in order. */
export class FrameQueue {
  readonly #connections = new Map<WebSocket, Connection>();
  #waiting = 0;

  /** Throws if a frame of this length would be too much to keep. Cancels still get in behind a flood of orders. */
  checkRoom(length: number, onlyCancels: boolean): void {
    if (this.#waiting === 0 || this.#waiting + length <= (onlyCancels ? 2 : 1) * MOST_WAITING) return;
    throw new Refusal(429, "rateLimited", "too many of your frames are waiting; wait for their replies", {
      retryAfter: 1,
    });
  }

  /** Whether there is no room even for a refusal. */
  get isOverrun(): boolean {
    return this.#waiting > 3 * MOST_WAITING;
  }

  add(socket: WebSocket, length: number, work: FrameWork): void {
    this.#waiting += length + OVERHEAD;
    const before = this.#connections.get(socket) ?? { free: Promise.resolve(), answered: Promise.resolve() };
    const answer = Promise.withResolvers<ServerFrame>();
    const free = before.free.then(() => {
      let isAlone = false;
      const alone = (): Promise<void> => {
        isAlone = true;
        return before.answered;
      };
      answer.resolve(work(alone));
      return isAlone && answer.promise;
    });
    const answered = Promise.all([answer.promise, before.answered]).then(([frame]) => {
      this.#waiting -= length + OVERHEAD;
      if (this.#connections.get(socket)?.answered === answered) this.#connections.delete(socket);
      send(socket, frame);
    });
    this.#connections.set(socket, { free, answered });
  }

  refuse(socket: WebSocket, refusal: ServerFrame): void {
    this.add(socket, 0, async () => refusal);
  }

  /** Settles once the frames of these connections have been carried out. */
  async drained(matches: (socket: WebSocket) => boolean): Promise<void> {
    await Promise.all([...this.#connections].flatMap(([socket, { answered }]) => (matches(socket) ? answered : [])));
  }
}
