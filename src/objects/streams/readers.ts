import type { Identity } from "../../protocol/http.ts";
import { ACK_EVERY, CLOSE, type ServerFrame, SILENCE_MS } from "../../protocol/stream.ts";
import type { Reader, SeenEvent } from "../../protocol/visibility.ts";
import { holderOf, readerOf } from "../admit.ts";
import type { Source } from "../storage/page.ts";

/** What a reader asks for on connecting. */
export interface Wish {
  identity: Identity;
  /** The instrument's symbol, or the class's name. */
  name: string;
  after?: number | undefined;
  /** A class stream's present epoch, and the one that `after` belongs to. */
  epoch?: number | undefined;
  afterEpoch?: number | undefined;
  notices: boolean;
  cancelOnDisconnect: boolean;
  /** The path spelt a strategy with every side the other way round, which decides the signs of its commands. */
  flipped?: boolean | undefined;
}

/** A socket's state. It is kept with the socket, and so outlives hibernation. */
export interface Subscription extends Pick<Wish, "identity" | "notices" | "cancelOnDisconnect" | "flipped"> {
  sent: number;
  acked: number;
  /** The head when it connected. History before that does not count as falling behind. */
  joined: number;
  heardAt: number;
}

/** History is sent this far ahead of the reader's acknowledgements. */
const WINDOW = 4 * ACK_EVERY;
const FRAME_EVENTS = 1000;

export function send(socket: WebSocket, frame: ServerFrame): void {
  if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(frame));
}

/** An object's open streams. Each is a position in a `Source`; nothing is queued for a reader, and none is awaited. */
export class Readers {
  readonly #ctx: DurableObjectState;
  readonly #closed: () => void;
  readonly #open = new Map<WebSocket, Subscription>();
  /** A revocation can overtake a connection that is opening, or a frame that is waiting its turn. */
  readonly #revoked = new Set<string>();

  constructor(ctx: DurableObjectState, closed: () => void) {
    this.#ctx = ctx;
    this.#closed = closed;
    for (const socket of ctx.getWebSockets()) {
      // One that its reader has closed stays until we are told, since its last frames come first.
      const subscription: Subscription | null = socket.deserializeAttachment();
      if (subscription) this.#open.set(socket, subscription);
    }
  }

  get all(): Subscription[] {
    return [...this.#open.values()];
  }

  of(socket: WebSocket): Subscription | undefined {
    return this.#open.get(socket);
  }

  countFor(identity: Identity): number {
    return this.all.filter((each) => holderOf(each.identity) === holderOf(identity)).length;
  }

  accept({ identity, after, epoch, afterEpoch, notices, cancelOnDisconnect, flipped }: Wish, source: Source): Response {
    const { 0: client, 1: socket } = new WebSocketPair();
    const reader = readerOf(identity);
    const head = source.head(reader);
    const seq = after ?? head;
    if (seq > head || seq < source.floor(reader) || (after !== undefined && afterEpoch !== epoch)) {
      socket.accept();
      socket.close(CLOSE.cannotResume, `position ${seq} is not in this stream`);
    } else {
      const subscription = {
        identity,
        notices,
        cancelOnDisconnect,
        flipped,
        sent: seq,
        acked: seq,
        joined: head,
        heardAt: Date.now(),
      };
      this.#ctx.acceptWebSocket(socket);
      socket.serializeAttachment(subscription);
      this.#open.set(socket, subscription);
      send(socket, { type: "hello", seq, head, epoch });
      this.catchUp(socket, subscription, source);
    }
    return new Response(null, { status: 101, webSocket: client });
  }

  /** Sends what has just been stored. `view` gives a reader's share of it, which ends at `head`. */
  publish(source: Source, unackedEvents: number, view: (reader: Reader, head: number) => SeenEvent[]): void {
    for (const [socket, subscription] of this.#open) {
      const reader = readerOf(subscription.identity);
      const head = source.head(reader);
      const events = head === subscription.sent ? [] : view(reader, head);
      if (events.length === 0) continue;
      // Measured before the new events, so that one large batch does not close a reader that is up to date.
      const before = head - events.length;
      if (before - Math.max(subscription.acked, subscription.joined) > unackedEvents) {
        this.close(socket, CLOSE.slow, `more than ${unackedEvents} events were not acknowledged`);
      } else if (subscription.sent === before) {
        this.#deliver(socket, subscription, events);
      } else this.catchUp(socket, subscription, source);
    }
  }

  catchUp(socket: WebSocket, subscription: Subscription, source: Source): void {
    if (!this.#open.has(socket)) return;
    const room = WINDOW - (subscription.sent - subscription.acked);
    if (room > 0)
      this.#deliver(socket, subscription, source.page(readerOf(subscription.identity), subscription.sent, room));
  }

  /** When the first connection that cancels on disconnect will have been silent too long. Closes those that have. */
  closeSilent(): number {
    let next = Number.POSITIVE_INFINITY;
    for (const [socket, { cancelOnDisconnect, heardAt }] of this.#open) {
      if (!cancelOnDisconnect) continue;
      const pingedAt = this.#ctx.getWebSocketAutoResponseTimestamp(socket)?.getTime() ?? 0;
      const silentAt = Math.max(heardAt, pingedAt) + SILENCE_MS;
      if (silentAt > Date.now()) next = Math.min(next, silentAt);
      else this.close(socket, CLOSE.silent, `no frame for ${SILENCE_MS / 1000} seconds`);
    }
    return next;
  }

  revoke(id: string): void {
    this.#revoked.add(id);
    this.closeWhere(({ identity }) => identity.id === id, CLOSE.revoked, "the key was revoked");
  }

  isRevoked({ id }: Identity): boolean {
    return this.#revoked.has(id);
  }

  closeWhere(matches: (subscription: Subscription) => boolean, code: number, reason: string): void {
    for (const [socket, subscription] of this.#open) if (matches(subscription)) this.close(socket, code, reason);
  }

  close(socket: WebSocket, code: number, reason: string): void {
    this.#open.delete(socket);
    // A reader that ignores our close must not be heard again after hibernation.
    socket.serializeAttachment(null);
    // Also when the reader closed first: it is waiting for this half of the handshake.
    if (socket.readyState !== WebSocket.CLOSED) socket.close(code, reason);
    this.#closed();
  }

  #deliver(socket: WebSocket, subscription: Subscription, events: SeenEvent[]): void {
    if (events.length === 0) return;
    for (let start = 0; start < events.length; start += FRAME_EVENTS) {
      const some = events.slice(start, start + FRAME_EVENTS);
      subscription.sent += some.length;
      const elected = subscription.notices
        ? some
        : some.filter(({ type }) => type !== "auctionStarted" && type !== "auctionEnded");
      send(socket, { type: "events", seq: subscription.sent, events: elected });
    }
    socket.serializeAttachment(subscription);
  }
}
