// What can be asked of the objects that serve streams.
import type { EventType } from "../../protocol/events.ts";
import type { Identity } from "../../protocol/http.ts";
import type { Reply } from "../refusal.ts";

/** What a reader asks for on connecting. */
export interface StreamRequest {
  identity: Identity;
  /** The instrument's symbol, or the class's name. */
  name: string;
  /** The name of the object that serves the stream. */
  object: string;
  after?: number | undefined;
  /** A class stream's present epoch, and the one that `after` belongs to. */
  epoch?: number | undefined;
  afterEpoch?: number | undefined;
  /** Without events the connection only takes commands. */
  withEvents: boolean;
  notices: boolean;
  /** The only types of event to bring. */
  types?: EventType[] | undefined;
  cancelOnDisconnect: boolean;
  /** How long the reader may stay too far behind. Meanwhile it is sent events only as it acknowledges them. */
  graceMs?: number;
  /** The path spelt a strategy with every side the other way round, which decides the signs of its commands. */
  flipped?: boolean | undefined;
}

/** An object that serves streams: a host, a class's feed, or a firm's gateway to a class. */
export interface StreamObject {
  kind: "instrument" | "class" | "gateway";
  name: string;
}

export interface StreamCalls {
  /** Opens a stream: see `openStream`. */
  fetch(request: Request): Promise<Response>;
  /** Closes the sockets of a revoked key. */
  revoke(id: string): Reply<void>;
}

/** The row of its log at which a host began to publish, and when. */
export interface Start {
  at: number;
  batch: number;
}

/** Rows of a host's log, the first of which is number `from`. */
export interface Delivery {
  class: string;
  epoch: number;
  host: string;
  start: Start;
  from: number;
  rows: Uint8Array[];
}

export interface FeedCalls extends StreamCalls {
  /** Gives the row that the host must send next. */
  publish(delivery: Delivery): Reply<number>;
}

export function openStream(server: StreamCalls, request: StreamRequest, isUpgrade: boolean): Promise<Response> {
  const query = new URLSearchParams({ request: JSON.stringify(request) });
  const headers: Record<string, string> = isUpgrade ? { Upgrade: "websocket" } : {};
  return server.fetch(new Request(`https://object/?${query}`, { headers }));
}

export function streamRequestIn({ url }: Request): StreamRequest {
  return JSON.parse(new URL(url).searchParams.get("request") ?? "");
}
