import type { EventOf, Party } from "../protocol/events.ts";
import type { Side } from "../protocol/fields.ts";
import type { Decimal } from "../protocol/price.ts";
import type { Market } from "../protocol/views.ts";
import type { SeenEvent } from "../protocol/visibility.ts";
import { CANCEL_CAUSES, CAPACITY_NAMES, endCause, nameOf, STEP_NAMES } from "./words.ts";

/** An event as a line of a blotter. All of it is plain text. */
export interface EventRow {
  what: string;
  qty?: number;
  price?: Decimal;
  buy?: string;
  sell?: string;
  rule?: string;
  note?: string;
}

/** The parts that are there, with commas between. */
function phrase(...parts: (string | false | 0 | undefined)[]): string {
  return parts.filter(Boolean).join(", ");
}

function onSide(event: Party & { side?: Side }): Pick<EventRow, Side> {
  return { [event.side ?? "buy"]: nameOf(event) };
}

function market({ bid, bidQty, ask, askQty }: Market): string {
  const side = (price?: Decimal, qty?: number): string => (qty ? `${qty} at ${price}` : (price ?? "none"));
  return `bid ${side(bid, bidQty)}, offer ${side(ask, askQty)}`;
}

function accepted(event: EventOf<"accepted">): EventRow {
  const { kind, qty, price, capacity, tif, display, auction, preferred } = event;
  if (kind === "quote") return { what: kind, note: `${nameOf(event)}: ${market(event)}` };
  const note = phrase(
    capacity && CAPACITY_NAMES[capacity],
    kind === "order" && price === undefined && "at market",
    kind === "response" && `auction ${auction}`,
    tif !== "day" && tif?.toUpperCase(),
    display && `shows ${display}`,
    event.aon && "all-or-none",
    event.postOnly && "Post Only",
    event.iso && "ISO",
    preferred && `prefers ${preferred}`,
  );
  return { what: kind, qty, price, ...onSide(event), note };
}

function trade(event: Extract<SeenEvent, { type: "trade" }>): EventRow {
  const { qty, price, buy, sell, rule, step, auction, legs = [] } = event;
  const note = phrase(
    step && STEP_NAMES[step],
    auction && `auction ${auction}`,
    legs.length > 0 && `legs ${legs.map((leg) => `${leg.qty} at ${leg.price}`).join(" and ")}`,
  );
  return { what: "trade", qty, price, buy: buy && nameOf(buy), sell: sell && nameOf(sell), rule, note };
}

export function rowOf(event: SeenEvent): EventRow {
  const what = event.type;
  switch (event.type) {
    case "accepted":
      return accepted(event);
    case "trade":
      return trade(event);
    case "rejected": {
      const { firm, id = "", rule, message } = event;
      return { what, rule, note: firm === undefined ? message : `${nameOf({ firm, id })}: ${message}` };
    }
    case "booked":
      return { what, qty: event.qty, price: event.price, ...onSide(event), note: `shows ${event.displayed}` };
    case "modified": {
      const note = `${nameOf(event)}: ${event.keepsPriority ? "keeps" : "loses"} its place`;
      return { what, qty: event.open, price: event.price, note };
    }
    case "cancelled":
      return { what, qty: event.qty, ...onSide(event), note: CANCEL_CAUSES[event.reason] };
    case "auctionTerms":
      return { what: "terms", qty: event.qty, price: event.stop, ...onSide(event), note: `auction ${event.auction}` };
    case "auctionStarted": {
      const note = `auction ${event.auction}, to ${event.side}, for ${event.endsAt - event.at} ms`;
      return { what: "started", qty: event.qty, price: event.price, note };
    }
    case "allocation": {
      const { qty, price, rule, step, balance } = event;
      return { what, qty, price, rule, note: `${STEP_NAMES[step]}, with ${balance} to fill` };
    }
    case "auctionEnded":
      return { what: "ended", rule: event.rule, note: `auction ${event.auction}, ${endCause(event)}` };
    case "routed": {
      const note = phrase(`route ${event.route}`, event.stock && `lots of ${event.stock} stock`);
      return { what, qty: event.qty, price: event.price, ...onSide(event), note };
    }
    case "contrasBound": {
      const note = `the contras wait ${event.endsAt - event.at} ms for route ${event.route}`;
      return { what: "bound", qty: event.qty, price: event.stop, ...onSide(event), note };
    }
    case "routeReported": {
      const note = `${nameOf(event)}: route ${event.route}, ${event.returned} returned`;
      return { what: "reported", qty: event.qty, price: event.price, note };
    }
    case "bbo":
    case "sbbo":
    case "away":
      return { what, note: market(event) };
    case "phase":
    case "strategyPhase":
      return { what: "phase", note: event.phase };
    case "configured":
      return { what, note: phrase(`class ${event.settings.name}`, event.settings.rulebook, event.settings.allocation) };
  }
}
