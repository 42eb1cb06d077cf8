// What became of an order, worked out from its events in the journal.
import { present } from "../../engine/words.ts";
import type { Entry } from "../../journal/entry.ts";
import type { InstrumentCommand } from "../../protocol/commands.ts";
import type { Event, EventOf, Party } from "../../protocol/events.ts";
import type { Side } from "../../protocol/fields.ts";
import type { OrderStatus } from "../../protocol/http.ts";
import { opposite } from "../../protocol/strategy.ts";
import { kindOf } from "../../protocol/symbol.ts";
import { isWithContra } from "../../protocol/visibility.ts";
import type { Journal } from "./journal.ts";

/** An order can rest for days, so its events are read over several turns. */
const EVENTS_IN_A_TURN = 20_000;

type Terms = Pick<OrderStatus, "kind" | "side" | "capacity" | "price"> & { qty: number };

/** What the command asked for under this id: one order, or the sides of a quote. */
function termsIn(command: InstrumentCommand, id: string): Terms[] {
  if (command.type === "quote") {
    const quote = { kind: "quote", capacity: "marketMaker" } as const;
    const sides: Terms[] = [
      { ...quote, side: "buy", price: command.bid, qty: command.bidQty ?? 0 },
      { ...quote, side: "sell", price: command.ask, qty: command.askQty ?? 0 },
    ];
    const given = sides.filter(({ qty }) => qty > 0);
    return given.length > 0 ? given : [{ ...quote, qty: 0 }];
  }
  if (command.type === "order" || command.type === "response") return [{ ...command, kind: command.type }];
  if (command.type !== "cross") return [];
  const contra = command.contras.find((each) => each.id === id);
  if (contra) return [{ ...contra, kind: "contra", side: opposite(command.side), price: command.stop }];
  return [{ ...command, kind: "agency", price: command.limit }];
}

/** Follows one id of one sender from its entry until nothing of it is open. */
export class OrderFollower {
  /** Empty until the order's first event has been read. */
  orders: OrderStatus[] = [];
  readonly #sender: string;
  readonly #id: string;
  /** The operator's `seq` of the last event that has been read. */
  #seq: number;

  /** `entered` is the `seq` at which the order's command begins. */
  constructor(sender: string, id: string, entered: number) {
    this.#sender = sender;
    this.#id = id;
    this.#seq = entered - 1;
  }

  /** Reads on, and tells whether the answer is complete. */
  read({ chain }: Journal): boolean {
    const start = this.#seq;
    for (const { batches } of chain.chapters(({ counts }) => counts.all <= start)) {
      for (const entry of batches.flatMap(({ entries }) => entries)) {
        for (const event of entry.events) if (event.seq > start) this.#take(event, entry);
        if (this.orders.length > 0 && this.orders.every(({ open }) => open === 0)) return true;
      }
      if (this.#seq - start >= EVENTS_IN_A_TURN) return false;
    }
    return true;
  }

  #isOwn({ firm, id, sender = firm }: { [Key in keyof Party]?: string | undefined }): boolean {
    return id === this.#id && sender === this.#sender;
  }

  #take(event: Event, { command }: Entry): void {
    this.#seq = event.seq;
    if (event.type === "trade") this.#takeTrade(event);
    if (!("id" in event) || !this.#isOwn(event)) return;
    const [order] = this.orders;
    if (!order) {
      if (command && (event.type === "accepted" || event.type === "rejected")) this.#enter(event, command);
    } else if (event.type === "cancelled") this.#reduce(event.side, event.qty, "cancelled");
    else if (event.type === "modified") Object.assign(order, { price: event.price, open: event.open });
    // A stock leg's route is no part of the order's own size.
    else if (event.type === "routeReported" && event.qty > 0 && kindOf(event.symbol) === "series")
      this.#reduce(order.side, event.qty, "filled");
  }

  #enter(event: EventOf<"accepted" | "rejected">, command: InstrumentCommand): void {
    const { firm = "", id = "", sender } = event;
    const accepted = event.type === "accepted" ? event : undefined;
    this.orders = termsIn(command, id).map(({ kind, side, capacity, price, qty }) => {
      const open = accepted ? qty : 0;
      const status = accepted ? (open > 0 ? "open" : "cancelled") : "rejected";
      // A retained Agency Order is accepted as an order, and a contra at the stop that was worked out.
      const terms = { kind: accepted?.kind ?? kind, side, capacity, price: accepted?.price ?? price };
      return present<OrderStatus>({ firm, id, ...terms, open, filled: 0, displayed: 0, sender, status });
    });
  }

  #takeTrade(trade: EventOf<"trade">): void {
    for (const side of ["buy", "sell"] as const) {
      // The trades of format 1 name no `sender`.
      const isContra = side !== trade.aggressor && isWithContra(trade);
      if (this.#isOwn(isContra ? { ...trade[side], sender: trade.initiator } : trade[side]))
        this.#reduce(side, trade.qty, "filled");
    }
  }

  #reduce(side: Side | undefined, qty: number, by: "filled" | "cancelled"): void {
    const order = this.orders.find((each) => each.side === side);
    if (!order) return;
    order.open -= qty;
    if (by === "filled") order.filled += qty;
    if (order.open === 0) order.status = by;
  }
}
