import type { Identity } from "../protocol/http.ts";
import { type ServerFrame, SILENCE_MS } from "../protocol/stream.ts";
import { onlyCancels, readerOf } from "../service/admit.ts";
import { sendToRegistry } from "../service/class-wide.ts";
import { limitsOf } from "../service/env.ts";
import { openStream, type StreamRequest } from "../service/objects/streams.ts";
import { RateLimit } from "../service/rate.ts";
import { outcomeOf, problemOf, Refusal } from "../service/refusal.ts";
import type { Submitter } from "../service/sender.ts";
import { feedOf } from "../service/stubs.ts";
import { FrameQueue } from "./gateway/frame-queue.ts";
import { FrameSender } from "./gateway/frames.ts";
import { Alarm } from "./storage/alarm.ts";
import { Meta } from "./storage/meta.ts";
import { send } from "./streams/readers.ts";
import { type CommandsFrame, StreamServer } from "./streams/server.ts";
import type { Subscription } from "./streams/subscription.ts";

const RESTARTED = 1012;
const OVERRUN = 1013;
/** How soon after a crash the quotes of the connections that it ended are cancelled. */
const BACKSTOP_MS = 3000;
/** One requote of a class can bring more events than a reader may leave unacknowledged, and a close takes its quotes. */
const GRACE_MS = 10_000;

/** Stored from when a connection that cancels on disconnect opens until the quotes have been cancelled. */
interface Quoting {
  class: string;
  identity: Identity;
  /** Connections that overlap share a number, since their quotes go together. */
  connection: number;
}

interface Values {
  quoting: Quoting | null;
  /** The number of the last connection whose quotes have been cancelled. */
  ended: number;
}

/**
 * One firm's connections to one class. It takes their commands to the hosts, and passes on the class's stream.
 * The Feed cannot do this itself, because the hosts call it.
 */
export class Gateway extends StreamServer {
  protected readonly kind = "gateway";
  readonly #alarm = new Alarm(this.ctx.storage);
  readonly #rate = new RateLimit();
  readonly #frames = new FrameQueue();
  readonly #senders = new WeakMap<WebSocket, FrameSender>();
  /** Each reader's own connection to the Feed. */
  readonly #feeds = new Map<WebSocket, WebSocket>();
  #meta: Meta<Values> | undefined;
  /** Openings and cancels take turns, so that a cancel never takes the quotes of a later connection. */
  #queue: Promise<unknown> = Promise.resolve();

  protected accept(request: StreamRequest, check: () => void): Promise<Response> {
    return this.#inTurn(async () => {
      check();
      const feed = request.withEvents ? await this.#openFeed(request) : undefined;
      try {
        // Last, since the firm's other connection can end while the feed is opening.
        await this.#cancelIfGone();
        check();
        const { socket, response } = this.readers.admit(request);
        if (feed) this.#relay(feed, socket);
        else send(socket, { type: "hello", seq: 0, head: 0 });
        if (request.cancelOnDisconnect && !this.#stored.get("quoting")) this.#guard(request);
        this.#watch();
        return response;
      } catch (error) {
        if (feed && ![...this.#feeds.values()].includes(feed)) feed.accept();
        feed?.close(1000);
        throw error;
      }
    });
  }

  protected acknowledge(socket: WebSocket, { withEvents }: Subscription, seq: number): void {
    const feed = this.#feeds.get(socket);
    if (feed?.readyState === WebSocket.OPEN) feed.send(JSON.stringify({ type: "ack", seq }));
    else if (withEvents) this.#watch();
  }

  /** It does not wait for the work, so that acknowledgements are not held up behind it. */
  protected takeCommands(socket: WebSocket, subscription: Subscription, frame: CommandsFrame, length: number): void {
    if (this.#frames.isOverrun) {
      this.readers.close(socket, OVERRUN, "too many frames are waiting; wait for their replies");
      return;
    }
    const { identity } = subscription;
    const { ref, commands } = frame;
    const refused = (error: unknown): ServerFrame => ({
      type: "error",
      ref,
      problem: problemOf(error, { object: this.kind, key: identity.id }),
    });
    try {
      this.#rate.charge(identity, limitsOf(this.env), commands);
      this.#frames.checkRoom(length, onlyCancels(commands));
      const sender = this.#frameSenderOf(socket, subscription);
      this.#frames.add(socket, length, (alone) =>
        sender.send(commands, alone).then((results) => ({ type: "reply", ref, results }), refused),
      );
    } catch (error) {
      // A refusal keeps its place among the replies.
      this.#frames.refuse(socket, refused(error));
    }
  }

  protected override socketClosed(socket: WebSocket): void {
    const feed = this.#feeds.get(socket);
    this.#feeds.delete(socket);
    if (feed?.readyState === WebSocket.OPEN) feed.close(1000);
    void this.#settle();
  }

  protected override revoked(): Promise<void> {
    return this.#inTurn(async () => {
      await this.#frames.drained((socket) => !this.readers.of(socket));
      await this.#cancelIfGone();
    });
  }

  override alarm(): Promise<void> {
    return this.#alarm.ring(() => this.#settle());
  }

  get #stored(): Meta<Values> {
    this.#meta ??= new Meta(this.ctx.storage.sql);
    return this.#meta;
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => {});
    return done;
  }

  /** Whether all is done that the connections' ends call for. */
  async #settle(): Promise<boolean> {
    const outcome = await outcomeOf(this.kind, () => {
      this.#watch();
      return this.#inTurn(() => this.#cancelIfGone());
    });
    return "value" in outcome;
  }

  /** Closes the connections that have fallen silent or lost their feed, and sets the alarm to look again. */
  #watch(): void {
    this.readers.closeWhere(
      (each, socket) => each.withEvents && !this.#feeds.has(socket),
      RESTARTED,
      "the stream broke off",
    );
    if (Number.isFinite(this.readers.closeSilent())) this.#alarm.by(Date.now() + BACKSTOP_MS);
    // A connection to the Feed does not outlive an eviction, of which the reader would hear nothing.
    if (this.#feeds.size > 0) this.#alarm.by(Date.now() + SILENCE_MS);
  }

  /** The number comes from the clock, so that it also rises past those of a deployment that has been restored. */
  #guard({ name, identity }: StreamRequest): void {
    const connection = Math.max(Date.now(), (this.#stored.get("ended") ?? 0) + 1);
    this.#stored.set("quoting", { class: name, identity, connection });
  }

  async #cancelIfGone(): Promise<void> {
    const quoting = this.#stored.get("quoting");
    if (!quoting || this.readers.all.some((each) => each.cancelOnDisconnect)) return;
    this.#alarm.by(Date.now() + BACKSTOP_MS);
    // Commands that waited their turn can outlast the connection that brought them, and its quotes must still go.
    await this.#frames.drained((socket) => !this.readers.of(socket));
    const sender = this.#senderFor(quoting.identity, quoting.class);
    const firm = quoting.identity.firm ?? "";
    await sendToRegistry(
      sender,
      { type: "massCancel", class: quoting.class, firm, only: "quotes" },
      quoting.connection,
    );
    this.#stored.set("ended", quoting.connection);
    this.#stored.set("quoting", null);
  }

  async #openFeed(request: StreamRequest): Promise<WebSocket> {
    const { name } = request;
    const response = await openStream(
      feedOf(this.env, name),
      { ...request, object: name, cancelOnDisconnect: false, graceMs: GRACE_MS },
      true,
    );
    if (!response.webSocket) throw Refusal.from(await response.json());
    return response.webSocket;
  }

  #relay(feed: WebSocket, socket: WebSocket): void {
    const end = (code: number, reason: string): void => {
      // Only the protocol's own codes mean anything to the reader.
      if (this.#feeds.get(socket) === feed) this.readers.close(socket, code >= 4000 ? code : RESTARTED, reason);
    };
    this.#feeds.set(socket, feed);
    feed.addEventListener("message", ({ data }) => socket.readyState === WebSocket.OPEN && socket.send(data));
    feed.addEventListener("close", ({ code, reason }) => end(code, code >= 4000 ? reason : "the stream broke off"));
    feed.addEventListener("error", () => end(RESTARTED, "the stream broke off"));
    feed.accept();
  }

  #senderFor(identity: Identity, onlyClass: string): Submitter {
    const { env, ctx } = this;
    return {
      ...{ env, identity, onlyClass, requestId: crypto.randomUUID(), limits: limitsOf(env) },
      ...{ reader: readerOf(identity), withEvents: false, waitUntil: (work) => ctx.waitUntil(work) },
    };
  }

  #frameSenderOf(socket: WebSocket, { identity, name, cancelOnDisconnect }: Subscription): FrameSender {
    let sender = this.#senders.get(socket);
    if (!sender) {
      const connection = cancelOnDisconnect ? this.#stored.get("quoting")?.connection : undefined;
      sender = new FrameSender({ ...this.#senderFor(identity, name), connection }, () =>
        this.readers.isRevoked(identity),
      );
      this.#senders.set(socket, sender);
    }
    return sender;
  }
}
