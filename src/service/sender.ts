import type { Identity, ServiceLimits } from "../protocol/http.ts";
import type { Reader } from "../protocol/visibility.ts";
import type { Env } from "./env.ts";

/** A request or a frame whose key has been checked. */
export interface Sender {
  requestId: string;
  env: Env;
  limits: ServiceLimits;
  identity: Identity;
  reader: Reader;
  /** Keeps work alive after the answer has gone. */
  waitUntil(work: Promise<unknown>): void;
}

/** A sender of commands. */
export interface Submitter extends Sender {
  /** Without events it gets the results alone. */
  withEvents: boolean;
  /** Set on a connection that takes commands for one class. */
  onlyClass?: string;
  /** The number of a class connection that cancels on disconnect. */
  connection?: number | undefined;
}
