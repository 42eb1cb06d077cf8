import { DurableObject } from "cloudflare:workers";
import { InputError } from "../../protocol/errors.ts";
import { keywordReader } from "../../protocol/keywords.ts";
import { type ClientFrame, clientFrames } from "../../protocol/stream.ts";
import { notOneOf, validator } from "../../protocol/validate.ts";
import { isRecord, parseJson } from "../../service/admit.ts";
import { retried } from "../../service/calls.ts";
import { type Env, limitsOf } from "../../service/env.ts";
import {
  type StreamCalls,
  type StreamObject,
  type StreamRequest,
  streamRequestIn,
} from "../../service/objects/streams.ts";
import { outcomeOf, problemOf, problemResponse, Refusal, type Reply } from "../../service/refusal.ts";
import { registryOf } from "../../service/stubs.ts";
import { Readers, send } from "./readers.ts";
import type { Subscription } from "./subscription.ts";

/** An object can have 32,768 sockets, and one that is shared has many instruments to open them on. */
const SOCKETS_IN_OBJECT = 2000;

export type CommandsFrame = Extract<ClientFrame, { type: "commands" }>;

const checkFrames = new Map<unknown, (input: unknown) => ClientFrame>(
  Object.entries(clientFrames).map(([type, schema]) => [type, validator(schema)]),
);

const readFrameType = keywordReader(Object.keys(clientFrames));

function frameIn(value: unknown): ClientFrame {
  if (!isRecord(value)) throw new InputError("", 'a frame must be an object with a "type"');
  const check = checkFrames.get(readFrameType(value.type));
  if (!check) throw new InputError("type", notOneOf(value.type, Object.keys(clientFrames)));
  return check(value);
}

/** An object that serves streams, over sockets that hibernate. */
export abstract class StreamServer extends DurableObject<Env> implements StreamCalls {
  protected readonly readers: Readers;
  protected abstract readonly kind: StreamObject["kind"];

  constructor(ctx: DurableObjectState, env: Env) {
    super(ctx, env);
    this.readers = new Readers(ctx, (socket) => this.socketClosed(socket));
  }

  /** Opens a socket. `check` throws if it may not be opened, and must be called with nothing awaited after it. */
  protected abstract accept(request: StreamRequest, check: () => void): Promise<Response>;
  protected abstract acknowledge(socket: WebSocket, subscription: Subscription, seq: number): Promise<void> | void;
  /** `length` is the frame's, in characters. */
  protected abstract takeCommands(
    socket: WebSocket,
    subscription: Subscription,
    frame: CommandsFrame,
    length: number,
  ): Promise<void> | void;
  protected socketClosed(_socket: WebSocket): void {}
  /** Settles once all that closing a revoked key's sockets brings about has been done. */
  protected async revoked(): Promise<void> {}

  /** Opens a stream. The Worker has checked the key. */
  override async fetch(http: Request): Promise<Response> {
    const request = streamRequestIn(http);
    const { identity, object } = request;
    try {
      await retried(() => registryOf(this.env).watch(identity.id, { kind: this.kind, name: object }));
      return await this.accept(request, () => {
        this.#checkOpening(request, http);
        this.ctx.setWebSocketAutoResponse(new WebSocketRequestResponsePair('{"type":"ping"}', '{"type":"pong"}'));
      });
    } catch (error) {
      // A socket that its reader never got would stand in for the firm's real ones.
      this.readers.closeWhere((each) => each.identity === identity, 1011, "the stream could not be opened");
      return problemResponse(problemOf(error, { object }));
    }
  }

  revoke(id: string): Reply<void> {
    return outcomeOf(this.kind, () => {
      this.readers.revoke(id);
      return this.revoked();
    });
  }

  override async webSocketMessage(socket: WebSocket, message: string | ArrayBuffer): Promise<void> {
    const subscription = this.readers.of(socket);
    if (!subscription) return;
    let ref: CommandsFrame["ref"];
    try {
      subscription.heardAt = Date.now();
      if (subscription.cancelOnDisconnect) socket.serializeAttachment(subscription);
      const text = this.#textOf(message);
      const value = parseJson(text);
      ref = clientFrames.commands.shape.ref.safeParse(isRecord(value) ? value.ref : undefined).data;
      this.#checkSize(message);
      const frame = frameIn(value);
      if (frame.type === "commands") await this.takeCommands(socket, subscription, frame, text.length);
      else if (frame.type === "ack") await this.acknowledge(socket, subscription, frame.seq);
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

  #checkOpening({ identity, name }: StreamRequest, request: Request): void {
    const { socketsPerFirm } = limitsOf(this.env);
    if (this.readers.isRevoked(identity)) throw new Refusal(401, "unauthorized", "the key has been revoked");
    const held = this.readers.heldBy(identity);
    const tooMany = (detail: string): Refusal => new Refusal(429, "tooManySockets", detail, { retryAfter: 1 });
    if (held.filter((each) => each.name === name).length >= socketsPerFirm)
      throw tooMany(`${socketsPerFirm} of your connections are open here`);
    if (held.length >= Math.max(socketsPerFirm, SOCKETS_IN_OBJECT))
      throw tooMany(
        `${held.length} of your connections are open on instruments that share an object; use the class stream`,
      );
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
}
