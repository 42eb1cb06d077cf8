// A reader's place in its stream, and whether it has fallen too far behind.
import type { StreamRequest } from "../../service/objects/streams.ts";

/** A socket's state. It is kept with the socket, and so outlives hibernation. */
export interface Subscription extends Omit<StreamRequest, "object" | "after" | "epoch" | "afterEpoch"> {
  sent: number;
  acked: number;
  /** The head when it connected. History before that does not count as falling behind. */
  joined: number;
  heardAt: number;
  /** With `types`, positions say little of the reader's work, so what it is brought is counted apart. */
  brought?: Brought;
  /** Since when it has been too far behind. */
  behindAt?: number | undefined;
}

interface Brought {
  count: number;
  /** At least this many of them have been acknowledged. */
  handled: number;
  /** A position that awaits its acknowledgement, and `count` as it stood there. */
  awaited: [seq: number, count: number];
}

/** For a frame that ends at `subscription.sent`. An empty frame takes memory too, and counts as one event. */
export function noteFrame(subscription: Subscription, events: number): void {
  if (!subscription.types) return;
  subscription.brought ??= { count: 0, handled: 0, awaited: [0, 0] };
  subscription.brought.count += Math.max(events, 1);
}

export function noteAcknowledged(subscription: Subscription, seq: number): void {
  subscription.acked = Math.max(subscription.acked, seq);
  const { brought, acked, sent } = subscription;
  if (!brought || acked < brought.awaited[0]) return;
  brought.handled = acked === sent ? brought.count : brought.awaited[1];
  brought.awaited = [sent, brought.count];
}

/** How many of the events up to `head` the reader has yet to handle. */
export function backlogOf({ brought, sent, acked, joined }: Subscription, head: number): number {
  const positions = head - Math.max(acked, joined);
  return brought && sent === head ? Math.min(positions, brought.count - brought.handled) : positions;
}

/** Whether a reader that is or is not too far behind now has been so for longer than it may. */
export function hasOutstayed(subscription: Subscription, isBehind: boolean): boolean {
  subscription.behindAt = isBehind ? (subscription.behindAt ?? Date.now()) : undefined;
  return isBehind && Date.now() - (subscription.behindAt ?? 0) >= (subscription.graceMs ?? 0);
}
