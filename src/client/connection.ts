import type { ClientFrame, ServerFrame, SILENCE_MS } from "../protocol/stream.ts";

/** What the WebSockets of browsers, Workers and the `ws` package have in common. */
interface Socket {
  send(data: string): void;
  close(code?: number): void;
  terminate?(): void;
  addEventListener(type: "message", listener: (event: { data: unknown }) => void): void;
  addEventListener(type: "close" | "error", listener: (event: { code?: number }) => void): void;
}
export type SocketClass = new (url: string) => Socket;

/** Node 20 has no WebSocket of its own. */
export async function socketClass(): Promise<SocketClass> {
  return ((globalThis as { WebSocket?: unknown }).WebSocket ?? (await import("ws")).WebSocket) as SocketClass;
}

// Only the types of the protocol are imported, which keeps its schemas out of a browser's bundle.
const SILENCE: typeof SILENCE_MS = 30_000;
const NORMAL = 1000;
const LOST = 1006;

/** One WebSocket, which counts as lost when a ping has no answer. */
export class Connection {
  /** Gives the close code. */
  readonly ended: Promise<number>;
  readonly #socket: Socket;
  readonly #heartbeat: ReturnType<typeof setInterval>;
  #resolve: ((code: number) => void) | undefined;
  #greeted = false;
  #heard = true;

  constructor(socket: Socket, timeoutMs: number, onFrame: (frame: ServerFrame) => void) {
    this.#socket = socket;
    this.ended = new Promise((resolve) => {
      this.#resolve = resolve;
    });
    this.#heartbeat = setInterval(() => this.#beat(), Math.min(timeoutMs, SILENCE / 3));
    socket.addEventListener("message", ({ data }) => {
      if (!this.#resolve) return;
      let frame: ServerFrame;
      try {
        frame = JSON.parse(String(data));
      } catch {
        return this.#drop();
      }
      this.#greeted = this.#heard = true;
      onFrame(frame);
    });
    socket.addEventListener("close", ({ code }) => this.#end(code ?? LOST));
    // Not every WebSocket follows a failed handshake with `close`. Where one does, its code comes first.
    socket.addEventListener("error", () => setTimeout(() => this.#end(LOST), 0));
  }

  send(frame: ClientFrame | string): void {
    if (!this.#resolve || !this.#greeted) return;
    try {
      this.#socket.send(typeof frame === "string" ? frame : JSON.stringify(frame));
    } catch {
      // A Worker's socket throws once it is closing.
      this.#drop();
    }
  }

  close(): void {
    if (this.#end(NORMAL)) this.#socket.close(NORMAL);
  }

  #beat(): void {
    if (this.#heard) {
      this.#heard = false;
      this.send({ type: "ping" });
    } else this.#drop();
  }

  #drop(): void {
    if (!this.#end(LOST)) return;
    if (this.#socket.terminate) this.#socket.terminate();
    else this.#socket.close();
  }

  /** Whether it was open until now. */
  #end(code: number): boolean {
    const resolve = this.#resolve;
    this.#resolve = undefined;
    clearInterval(this.#heartbeat);
    resolve?.(code);
    return resolve !== undefined;
  }
}
