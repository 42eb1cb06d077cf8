// The feed reports a route. What it did not fill comes back, to be auctioned or cancelled.
import { Reason } from "../../assembly/abi.ts";
import type { RouteReportCommand } from "../protocol/commands.ts";
import type { Event } from "../protocol/events.ts";
import { toPrice } from "../protocol/price.ts";
import type { OpenRoute } from "../protocol/views.ts";
import { isOutbid, reauction, unbind } from "./bound-contras.ts";
import type { Fault } from "./refusals.ts";
import { rejectionsOf } from "./rejections.ts";
import { agencyOf, closeRoute, type Report } from "./routes.ts";
import type { State } from "./state.ts";
import { present } from "./words.ts";

function faultIn(route: OpenRoute | undefined, { route: number, qty, price }: RouteReportCommand): Fault | undefined {
  if (route === undefined) return { code: "unknownRoute", message: `route ${number} is not open` };
  if (qty > route.qty) return { code: "routeSize", message: `${qty} is more than the ${route.qty} routed` };
  const excess = price === undefined || qty === 0 ? 0 : toPrice(price) - toPrice(route.price);
  if (route.side === "buy" ? excess <= 0 : excess >= 0) return undefined;
  return { code: "routePrice", message: `${price} is worse than the route's limit, ${route.price}` };
}

export function reportRoute(state: State, command: RouteReportCommand, at: number, events: Event[]): void {
  const { symbol } = state;
  const route = state.routes.get(command.route);
  const fault = faultIn(route, command);
  if (route === undefined || fault) {
    events.push(...rejectionsOf(command, at, fault as Fault, () => ++state.seq));
    return;
  }
  const { firm, id, side } = route;
  const returned = route.qty - command.qty;
  const agency = agencyOf(state, route);
  const running = returned > 0 ? [...state.auctions.values()].find((each) => each.agency === agency) : undefined;
  const report = present<Report>({
    route: route.route,
    firm,
    id,
    qty: command.qty,
    price: command.qty > 0 ? (command.price ?? route.price) : undefined,
    returned,
    auction: running?.terms.auction,
  });
  closeRoute(state, report);
  events.push({ type: "routeReported", symbol, at, seq: ++state.seq, ...report });
  if (running || route.stock !== undefined) return;
  const waiting = agency && state.bound.get(agency);
  // The id of a route's order may since have been forgotten and used again.
  const bound = waiting?.terms.route === route.route ? waiting : undefined;
  if (agency && bound && returned > 0 && !isOutbid(state, bound)) {
    reauction(state, agency, bound, returned, at, events);
    return;
  }
  const cancelled = { firm, id, side, qty: returned, open: 0, reason: "routeReturned" } as const;
  if (returned > 0) events.push({ type: "cancelled", symbol, at, seq: ++state.seq, ...cancelled });
  if (agency && bound) unbind(state, agency, Reason.unfilled, at, events);
}
