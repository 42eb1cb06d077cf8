import type { Result, Ticket } from "../protocol/http.ts";
import type { ACK_EVERY, CLOSE, ServerFrame } from "../protocol/stream.ts";
import type { SeenEvent } from "../protocol/visibility.ts";
import { backoff, sleep } from "./backoff.ts";
import { type LiveCommand, listOf, type StreamCommand } from "./commands.ts";
import { Connection, socketClass } from "./connection.ts";
import { isPassing, ServiceError } from "./error.ts";
import type { Http } from "./http.ts";
import { Outbox } from "./outbox.ts";
import type { ClassStreamOptions, InstrumentStreamOptions, Position, StreamState } from "./stream-options.ts";

const REVOKED: typeof CLOSE.revoked = 4001;
const CANNOT_RESUME: typeof CLOSE.cannotResume = 4003;
const ACK_LIMIT: typeof ACK_EVERY = 1000;
const UPGRADE_REQUIRED = 426;
/** A connection that ends sooner counts as a failure, so that one which keeps ending is not tried in a tight loop. */
const STEADY_MS = 1000;

type Frame<T extends ServerFrame["type"]> = Extract<ServerFrame, { type: T }>;

/** Events, each once and in order, over as many connections as it takes. Leaving the loop closes it. */
export class Stream implements AsyncIterable<SeenEvent> {
  state: StreamState = "connecting";
  /** Settles at the first connection: nothing that happens after that is missed. */
  readonly opened: Promise<void>;
  protected readonly outbox: Outbox;
  readonly #options: InstrumentStreamOptions & ClassStreamOptions;
  readonly #closing = new AbortController();
  readonly #close = (): void => this.close();
  #connection: Connection | undefined;
  #unread: Frame<"events">[] = [];
  /** After the frame that is being read, which is where the next connection begins. */
  #taken: Position;
  #handled: Position;
  #acked = 0;
  #head = 0;
  #gap = false;
  #reading = false;
  #failure: unknown;
  #wake = (): void => {};
  #settle: { resolve(): void; reject(error: unknown): void } | undefined;

  constructor(http: Http, path: string, options: InstrumentStreamOptions & ClassStreamOptions) {
    this.#options = options;
    this.#taken = this.#handled = { after: options.after, epoch: options.epoch };
    this.outbox = new Outbox(Math.max(http.retryMs, http.timeoutMs), http.classWideMs);
    this.opened = new Promise((resolve, reject) => {
      this.#settle = { resolve, reject };
    });
    // The loop reports the same error, so nobody has to wait for this.
    this.opened.catch(() => {});
    options.signal?.addEventListener("abort", this.#close);
    this.#run(http, path).catch((error) => this.#end(error));
    if (options.signal?.aborted) this.close();
  }

  /** It moves as the last event of each frame is given out. */
  get position(): Position {
    return { ...this.#handled };
  }

  close(): void {
    this.#unread = [];
    this.#end(undefined);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<SeenEvent, void> {
    if (this.#reading) throw new TypeError("a stream has one reader, and can be read once");
    this.#reading = true;
    try {
      while (this.state !== "closed" || this.#unread.length > 0) {
        const frame = this.#unread.shift();
        if (frame) yield* this.#read(frame);
        else await new Promise<void>((resolve) => (this.#wake = resolve));
      }
      if (this.#failure) throw this.#failure;
    } finally {
      this.close();
    }
  }

  *#read({ seq, events }: Frame<"events">): Generator<SeenEvent> {
    const position = { after: seq, epoch: this.#taken.epoch };
    this.#taken = position;
    if (events.length === 0) this.#handled = position;
    for (const [i, event] of events.entries()) {
      if (this.state === "closed" && !this.#failure) return;
      if (i === events.length - 1) this.#handled = position;
      yield event;
    }
    // History comes only as fast as it is acknowledged.
    const starved = seq < this.#head && this.#unread.length === 0;
    if (this.#taken !== position || (seq - this.#acked < ACK_LIMIT / 4 && !starved)) return;
    this.#acked = seq;
    this.#connection?.send({ type: "ack", seq });
  }

  async #run(http: Http, path: string): Promise<void> {
    const { signal } = this.#closing;
    const deadline = Date.now() + http.retryMs;
    for (let failures = 0; !signal.aborted; failures++) {
      const began = Date.now();
      const error = await this.#connect(http, path).catch((thrown: unknown) => {
        if (isPassing(thrown)) return thrown;
        throw thrown;
      });
      if (signal.aborted) return;
      // A wrong address must not look like a quiet market.
      if (this.state === "connecting" && error && Date.now() >= deadline) throw error;
      if (this.state === "open" && Date.now() - began >= STEADY_MS) failures = 0;
      this.outbox.disconnected();
      this.#enter(this.state === "connecting" ? "connecting" : "reconnecting", error);
      await sleep((error?.problem?.retryAfter ?? 0) * 1000 + backoff(failures), signal);
    }
  }

  /** Lasts as long as one connection does. */
  async #connect(http: Http, path: string): Promise<undefined> {
    const { signal } = this.#closing;
    const Socket = await socketClass();
    const { ticket } = await http.once<Ticket>("POST", "/v1/tickets", { signal });
    signal.throwIfAborted();
    // What is unread comes again. So a slow reader's backlog stays with the service, and not in memory.
    this.#unread = [];
    const { events, types, commands, cancelOnDisconnect, notices } = this.#options;
    const query = {
      ...(events === false ? { events } : this.#taken),
      types: types?.join(),
      commands: commands || undefined,
      cancelOnDisconnect: cancelOnDisconnect || undefined,
      notices: notices || undefined,
    };
    const socket = new Socket(http.address(path, { ...query, ticket }).replace(/^http/, "ws"));
    this.#connection = new Connection(socket, http.timeoutMs, (frame) => this.#receive(frame));
    const code = await this.#connection.ended;
    if (code === REVOKED) throw new ServiceError("unauthorized", "the key was revoked", { status: 401 });
    if (code === CANNOT_RESUME) return this.#skipToPresent();
    if (this.state === "open") return;
    // A WebSocket does not say why it was refused. The same request without the upgrade does.
    await http.once("GET", path, { query, signal }).catch((error: unknown) => {
      if (!(error instanceof ServiceError) || error.status !== UPGRADE_REQUIRED) throw error;
    });
    throw new ServiceError("unreachable", `the service answers, but no WebSocket opened at ${http.address(path)}`);
  }

  #skipToPresent(): undefined {
    const message = `the stream cannot go on from ${this.#taken.after}: read the histories, and open it without "after"`;
    if (!this.#options.onGap) throw new ServiceError("cannotResume", message);
    this.#taken = {};
    this.#gap = true;
  }

  #receive(frame: ServerFrame): void {
    if (frame.type === "events") {
      this.#unread.push(frame);
      this.#wake();
    } else if (frame.type === "reply") this.outbox.answered(frame.ref, frame.results);
    else if (frame.type === "error") this.outbox.refused(frame.ref, frame.problem);
    else if (frame.type === "hello") this.#greet(frame);
  }

  #greet({ seq, head, epoch }: Frame<"hello">): void {
    // Without events, `hello` names no position that a later stream could go on from.
    if (this.#taken.after === undefined && this.#options.events !== false) this.#handled = { after: seq, epoch };
    this.#taken = { after: seq, epoch };
    this.#acked = seq;
    this.#head = head;
    // workerd takes ten seconds to finish closing a socket on which it has never had a frame.
    this.#connection?.send({ type: "ack", seq });
    if (this.#connection) this.outbox.connected(this.#connection);
    this.#settle?.resolve();
    this.#enter("open");
    if (!this.#gap) return;
    this.#gap = false;
    this.#options.onGap?.();
  }

  #enter(state: StreamState, error?: ServiceError): void {
    if (state === this.state && !error) return;
    this.state = state;
    this.#options.onState?.(state, error);
  }

  #end(failure: unknown): void {
    if (this.state === "closed") return;
    const error = failure instanceof ServiceError ? failure : undefined;
    const reason = error ?? new ServiceError("closed", "the stream is closed");
    this.#failure = failure;
    this.#options.signal?.removeEventListener("abort", this.#close);
    this.#closing.abort();
    this.#connection?.close();
    this.outbox.close(reason.code, reason.message);
    this.#settle?.reject(failure ?? reason);
    this.#wake();
    this.#enter("closed", error);
  }
}

/** One instrument's events, and the quickest way to send it commands. */
export class InstrumentStream extends Stream {
  /** Gives a result for each command. Their events come on the stream. */
  async send(commands: StreamCommand | readonly StreamCommand[]): Promise<Result[]> {
    if (this.state === "closed") throw new ServiceError("closed", "the stream is closed");
    return this.outbox.send(listOf(commands));
  }
}

/** A class's events, and one connection for a firm's commands to all its instruments. */
export class ClassCommandStream extends Stream {
  /**
   * Gives a result for each command. Their events come on the stream, before or after it.
   * One that is `unknown` or `skipped` is not sent again, since it would then follow frames that were sent after it.
   */
  async send(commands: LiveCommand | readonly LiveCommand[]): Promise<Result[]> {
    if (this.state === "closed") throw new ServiceError("closed", "the stream is closed");
    return this.outbox.send(listOf(commands));
  }
}
