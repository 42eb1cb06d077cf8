import * as z from "zod";
import { problem, result, seenEvent } from "./http.ts";

const seq = z.int().min(0);
const ref = z.union([z.string().max(64), z.int()]);

/** Frames that a reader sends. Each of `commands` is checked as it is over HTTP. */
export const clientFrames = {
  commands: z.strictObject({ type: z.literal("commands"), ref: ref.optional(), commands: z.array(z.unknown()) }),
  ack: z.strictObject({ type: z.literal("ack"), seq }),
  ping: z.strictObject({ type: z.literal("ping") }),
};
export type ClientFrame = z.output<(typeof clientFrames)[keyof typeof clientFrames]>;

/** Frames that the service sends. */
export const serverFrame = z.discriminatedUnion("type", [
  /** The first frame. The stream goes on from `seq`, and is up to date once it has reached `head`. */
  z.strictObject({ type: z.literal("hello"), seq, head: seq, epoch: z.int().optional() }),
  /** `seq` is the stream's position after these events: the one to acknowledge and to resume from. */
  z.strictObject({ type: z.literal("events"), seq, events: z.array(seenEvent) }),
  z.strictObject({ type: z.literal("reply"), ref: ref.optional(), results: z.array(result) }),
  z.strictObject({ type: z.literal("error"), ref: ref.optional(), problem }),
  z.strictObject({ type: z.literal("pong") }),
]);
export type ServerFrame = z.output<typeof serverFrame>;

/** Why the service closed a stream. */
export const CLOSE = {
  /** The key was revoked. Do not reconnect. */
  revoked: 4001,
  /** Too many events were not acknowledged. Reconnect and resume. */
  slow: 4002,
  /** The position asked for is not in the stream. Read the histories, and connect without `after`. */
  cannotResume: 4003,
  /** Nothing was heard on a connection that cancels on disconnect. */
  silent: 4004,
} as const;

/** A reader that acknowledges at least this often is never held up or dropped while it keeps pace. */
export const ACK_EVERY = 1000;

/** A connection that cancels on disconnect counts as lost after this long without a frame. */
export const SILENCE_MS = 30_000;
