import type { SeenEvent } from "../protocol/visibility.ts";
import type { ServiceError } from "./error.ts";

export type StreamState = "connecting" | "open" | "reconnecting" | "closed";

export interface StreamOptions {
  /** The position to go on from. Default: the present. */
  after?: number;
  /** `false` brings no events, for a stream that only sends commands. It then need not be read. */
  events?: boolean;
  /** Brings only the events of these types. */
  types?: readonly SeenEvent["type"][];
  /** `error` says why a connection failed, where that is known. */
  onState?(state: StreamState, error?: ServiceError): void;
  /** With this, a stream that cannot resume goes on from the present and calls it. Without, it ends in an error. */
  onGap?(): void;
  /** Closes the stream. */
  signal?: AbortSignal;
}

export interface InstrumentStreamOptions extends StreamOptions {
  /** Cancels your quotes in the instrument whenever the connection ends. */
  cancelOnDisconnect?: boolean;
}

export interface ClassStreamOptions extends StreamOptions {
  /** The epoch of `after`. */
  epoch?: number;
  /** Elects `auctionStarted` and `auctionEnded`. */
  notices?: boolean;
  /** Lets a firm send commands for any instrument of the class. */
  commands?: boolean;
  /** Cancels your quotes in the whole class when your last such connection ends. It implies `commands`. */
  cancelOnDisconnect?: boolean;
}

/** Options that make a new stream go on where this one has got to. */
export interface Position {
  after?: number;
  epoch?: number;
}
