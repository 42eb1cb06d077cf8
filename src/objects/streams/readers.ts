import type { Identity } from "../../protocol/http.ts";
import { ACK_EVERY, CLOSE, type ServerFrame, SILENCE_MS } from "../../protocol/stream.ts";
import type { Reader, SeenEvent } from "../../protocol/visibility.ts";
import { holderOf, readerOf } from "../../service/admit.ts";
import type { StreamRequest } from "../../service/objects/streams.ts";
import type { Source } from "../storage/page.ts";
import { backlogOf, hasOutstayed, noteFrame, type Subscription } from "./subscription.ts";

/** History is sent this far ahead of the reader's acknowledgements. */
const WINDOW = 4 * ACK_EVERY;
const FRAME_EVENTS = 1000;

export function send(socket: WebSocket, frame: ServerFrame): void {
  if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(frame));
}

function isElected({ notices, types }: Subscription, { type }: SeenEvent): boolean {
  return types ? types.includes(type) : notices || (type !== "auctionStarted" && type !== "auctionEnded");
}

/** An object's open streams. Each is a position in a `Source`; nothing is queued for a reader, and none is awaited. */
export class Readers {
  readonly #ctx: DurableObjectState;
  readonly #closed: (socket: WebSocket) => void;
  readonly #open = new Map<WebSocket, Subscription>();
  /** Those that are sent events, by instrument or class. */
  readonly #byName = new Map<string, Set<WebSocket>>();
  /** A revocation can overtake a connection that is opening, or a frame that is waiting its turn. */
  readonly #revoked = new Set<string>();

  constructor(ctx: DurableObjectState, closed: (socket: WebSocket) => void) {
    this.#ctx = ctx;
    this.#closed = closed;
    for (const socket of ctx.getWebSockets()) {
      // One that its reader has closed stays until we are told, since its last frames come first.
      const subscription: Subscription | null = socket.deserializeAttachment();
      if (subscription) this.#add(socket, subscription);
    }
  }

  get all(): Subscription[] {
    return [...this.#open.values()];
  }

  of(socket: WebSocket): Subscription | undefined {
    return this.#open.get(socket);
  }

  /** Those of a firm, or of another role's key. */
  heldBy(identity: Identity): Subscription[] {
    return this.all.filter((each) => holderOf(each.identity) === holderOf(identity));
  }

  /** Whether anyone is sent the events of this instrument or class. */
  follow(name: string): boolean {
    return this.#byName.has(name);
  }

  /** Opens a socket, on which nothing has been sent yet. */
  admit(request: StreamRequest, seq = 0, head = 0): { socket: WebSocket; response: Response } {
    const { object: _object, after: _after, epoch: _epoch, afterEpoch: _afterEpoch, ...wanted } = request;
    const { 0: client, 1: socket } = new WebSocketPair();
    const subscription = { ...wanted, sent: seq, acked: seq, joined: head, heardAt: Date.now() };
    this.#ctx.acceptWebSocket(socket);
    socket.serializeAttachment(subscription);
    this.#add(socket, subscription);
    return { socket, response: new Response(null, { status: 101, webSocket: client }) };
  }

  /** Opens a stream of `source`. */
  accept(request: StreamRequest, source: Source): Response {
    const { identity, epoch, afterEpoch, withEvents } = request;
    const after = withEvents ? request.after : undefined;
    const reader = readerOf(identity);
    const head = source.head(reader);
    const seq = after ?? head;
    if (seq > head || seq < source.floor(reader) || (after !== undefined && afterEpoch !== epoch)) {
      const { 0: client, 1: socket } = new WebSocketPair();
      socket.accept();
      socket.close(CLOSE.cannotResume, `position ${seq} is not in this stream`);
      return new Response(null, { status: 101, webSocket: client });
    }
    const { socket, response } = this.admit(request, seq, head);
    send(socket, { type: "hello", seq, head, epoch });
    this.catchUp(socket, this.of(socket) as Subscription, source);
    return response;
  }

  /** Sends what has just been stored. `view` gives a reader's share of it, which ends at `head`. */
  publish(
    name: string,
    source: Source,
    unackedEvents: number,
    view: (reader: Reader, head: number) => SeenEvent[],
  ): void {
    for (const socket of this.#byName.get(name) ?? []) {
      const subscription = this.of(socket) as Subscription;
      const reader = readerOf(subscription.identity);
      const head = source.head(reader);
      const events = head === subscription.sent ? [] : view(reader, head);
      if (events.length === 0) continue;
      // Measured before the new events, so that one large batch does not close a reader that is up to date.
      const before = head - events.length;
      const isBehind = backlogOf(subscription, before) > unackedEvents;
      if (hasOutstayed(subscription, isBehind)) {
        this.close(socket, CLOSE.slow, `more than ${unackedEvents} events were not acknowledged`);
      } else if (!isBehind && subscription.sent === before) {
        this.#deliver(socket, subscription, events);
      } else this.catchUp(socket, subscription, source);
    }
  }

  catchUp(socket: WebSocket, subscription: Subscription, source: Source): void {
    if (!this.#open.has(socket) || !subscription.withEvents) return;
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

  closeWhere(matches: (subscription: Subscription, socket: WebSocket) => boolean, code: number, reason: string): void {
    for (const [socket, subscription] of this.#open)
      if (matches(subscription, socket)) this.close(socket, code, reason);
  }

  close(socket: WebSocket, code: number, reason: string): void {
    const name = this.of(socket)?.name ?? "";
    this.#open.delete(socket);
    if (this.#byName.get(name)?.delete(socket) && this.#byName.get(name)?.size === 0) this.#byName.delete(name);
    // A reader that ignores our close must not be heard again after hibernation.
    socket.serializeAttachment(null);
    // Also when the reader closed first: it is waiting for this half of the handshake.
    if (socket.readyState !== WebSocket.CLOSED) socket.close(code, reason);
    this.#closed(socket);
  }

  #add(socket: WebSocket, subscription: Subscription): void {
    const { name, withEvents } = subscription;
    this.#open.set(socket, subscription);
    if (withEvents) this.#byName.set(name, (this.#byName.get(name) ?? new Set()).add(socket));
  }

  #deliver(socket: WebSocket, subscription: Subscription, events: SeenEvent[]): void {
    if (events.length === 0) return;
    for (let start = 0; start < events.length; start += FRAME_EVENTS) {
      const some = events.slice(start, start + FRAME_EVENTS);
      subscription.sent += some.length;
      const elected = some.filter((event) => isElected(subscription, event));
      noteFrame(subscription, elected.length);
      send(socket, { type: "events", seq: subscription.sent, events: elected });
    }
    socket.serializeAttachment(subscription);
  }
}
