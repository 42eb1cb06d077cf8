// Which orders an id means. It is its sender's, so a firm's own order and a contra that names the firm can share one.
import type { Party } from "../../protocol/events.ts";
import type { OrderStatus } from "../../protocol/http.ts";
import type { OrderName } from "../../service/objects/host.ts";
import type { Journal } from "../journals/journal.ts";
import { OrderFollower } from "../journals/order-status.ts";

function senderOf({ firm, sender = firm }: Party): string {
  return sender;
}

/** Those that `firm` may see and means by the name. Without a firm, the operator means them all. */
export function named<Order extends Party>(orders: Order[], firm: string | undefined, name: OrderName): Order[] {
  const isSeen = (order: Order): boolean => firm === undefined || order.firm === firm || order.sender === firm;
  const matching = orders.filter(
    (order) => order.id === name.id && isSeen(order) && (name.sender ?? senderOf(order)) === senderOf(order),
  );
  const own = matching.filter((order) => senderOf(order) === firm);
  return own.length > 0 ? own : matching;
}

/** The live orders of that name, and a follower for each that must be read from the journal. */
export function followersOf(
  { instrument, receipts }: Journal,
  firm: string | undefined,
  { id }: OrderName,
): { live: OrderStatus[]; followers: OrderFollower[] } {
  // One side of a live quote may have finished, and an Agency Order's fills may have come from routes.
  const live = instrument
    .orders(firm)
    .filter((order) => order.id === id && order.kind !== "quote" && order.kind !== "agency");
  const followers = [...receipts.firms].flatMap(([sender, ids]) => {
    const concerns = firm === undefined || sender === firm || receipts.solicitedBy(sender).includes(firm);
    const [entered] = (concerns && !live.some((order) => senderOf(order) === sender) && ids.receiptOf(id)) || [];
    return entered === undefined ? [] : new OrderFollower(sender, id, entered);
  });
  return { live: live.map((order) => ({ ...order, status: "open" })), followers };
}
