import { DurableObject } from "cloudflare:workers";
import { InputError } from "../../protocol/errors.ts";
import { type ClientFrame, clientFrames } from "../../protocol/stream.ts";
import { notOneOf, validator } from "../../protocol/validate.ts";
import { isRecord, parseJson } from "../admit.ts";
import { type Env, limitsOf } from "../env.ts";
import { type Outcome, outcomeOf, problemOf, problemResponse, Refusal } from "../refusal.ts";
import type { SocketHost } from "../registry/keys.ts";
import type { Source } from "../storage/page.ts";
import { registryOf, retried } from "../stubs.ts";
import { Readers, type Subscription, send, type Wish } from "./readers.ts";

export type CommandsFrame = Extract<ClientFrame, { type: "commands" }>;

const checkFrames = new Map<unknown, (input: unknown) => ClientFrame>(
  Object.entries(clientFrames).map(([type, schema]) => [type, validator(schema)]),
);

function frameIn(value: unknown): ClientFrame {
  if (!isRecord(value)) throw new InputError("", 'a frame must be an object with a "type"');
  const check = checkFrames.get(value.type);
  if (!check) throw new InputError("type", notOneOf(value.type, Object.keys(clientFrames)));
  return check(value);
}

/** An object that serves streams, over sockets that hibernate. */
export abstract class StreamHost extends DurableObject<Env> {
  protected readonly readers: Readers;
  protected abstract readonly kind: SocketHost["kind"];

  constructor(ctx: DurableObjectState, env: Env) {
    super(ctx, env);
    this.readers = new Readers(ctx, () => this.socketClosed());
  }

  /** Runs `work` on the events as they stand, after whatever was asked before. */
  protected abstract withSource<T>(work: (source: Source) => T, wish?: Wish): Promise<T>;
  protected abstract takeCommands(socket: WebSocket, subscription: Subscription, frame: CommandsFrame): Promise<void>;
  protected socketClosed(): void {}

  /** Opens a stream. The Worker has checked the key, and sends the reader's wish in the query. */
  override async fetch(request: Request): Promise<Response> {
    const wish: Wish = JSON.parse(new URL(request.url).searchParams.get("wish") ?? "");
    const { identity, name } = wish;
    try {
      await retried(() => registryOf(this.env).watch(identity.id, { kind: this.kind, name }));
      return await this.withSource((source) => {
        this.#checkOpening(wish, request);
        this.ctx.setWebSocketAutoResponse(new WebSocketRequestResponsePair('{"type":"ping"}', '{"type":"pong"}'));
        return this.readers.accept(wish, source);
      }, wish);
    } catch (error) {
      // A socket that its reader never got would stand in for the firm's real ones.
      this.readers.closeWhere((each) => each.identity === identity, 1011, "the stream could not be opened");
      return problemResponse(problemOf(error, { object: name }));
    }
  }

  /** Closes the sockets of a revoked key. */
  revoke(id: string): Promise<Outcome<void>> {
    return outcomeOf(this.kind, async () => {
      this.readers.revoke(id);
      await this.withSource(() => {});
    });
  }

  override async webSocketMessage(socket: WebSocket, message: string | ArrayBuffer): Promise<void> {
    const subscription = this.readers.of(socket);
    if (!subscription) return;
    let ref: CommandsFrame["ref"];
    try {
      subscription.heardAt = Date.now();
      if (subscription.cancelOnDisconnect) socket.serializeAttachment(subscription);
      const value = parseJson(this.#textOf(message));
      ref = clientFrames.commands.shape.ref.safeParse(isRecord(value) ? value.ref : undefined).data;
      this.#checkSize(message);
      const frame = frameIn(value);
      if (frame.type === "commands") await this.takeCommands(socket, subscription, frame);
      else if (frame.type === "ack") await this.#acknowledge(socket, subscription, frame.seq);
      else send(socket, { type: "pong" });
    } catch (error) {
      const problem = problemOf(error, { object: this.kind, key: subscription.identity.id });
      send(socket, { type: "error", ref, problem });
    }
  }

  override webSocketClose(socket: WebSocket): void {
    this.readers.close(socket, 1000, "");
  }

  override webSocketError(socket: WebSocket): void {
    this.readers.close(socket, 1011, "the connection failed");
  }

  #checkOpening({ identity }: Wish, request: Request): void {
    const { socketsPerFirm } = limitsOf(this.env);
    if (this.readers.isRevoked(identity)) throw new Refusal(401, "unauthorized", "the key has been revoked");
    if (this.readers.countFor(identity) >= socketsPerFirm) {
      throw new Refusal(429, "tooManySockets", `${socketsPerFirm} of your connections are open here`, {
        retryAfter: 1,
      });
    }
    // Last, so that a client whose handshake failed can learn why with a plain request.
    if (request.headers.get("Upgrade") !== "websocket") {
      throw new Refusal(426, "upgradeRequired", "a stream is a WebSocket: connect with Upgrade: websocket");
    }
  }

  #textOf(message: string | ArrayBuffer): string {
    if (typeof message === "string") return message;
    throw new InputError("", "a frame must be text, not binary");
  }

  #checkSize(message: string | ArrayBuffer): void {
    const { bodyBytes } = limitsOf(this.env);
    if (Buffer.byteLength(message) > bodyBytes)
      throw new Refusal(413, "tooLarge", `the frame is over ${bodyBytes} bytes`);
  }

  async #acknowledge(socket: WebSocket, subscription: Subscription, seq: number): Promise<void> {
    if (seq > subscription.sent)
      throw new InputError("seq", `${seq} is past ${subscription.sent}, the last that was sent`);
    subscription.acked = Math.max(subscription.acked, seq);
    socket.serializeAttachment(subscription);
    await this.withSource((source) => this.readers.catchUp(socket, subscription, source));
  }
}
