// Contracts sent to other markets: Sweep and AIM's ISOs, and stock legs. A route stays open until it is reported.
import type { RouteReportCommand } from "../protocol/commands.ts";
import type { Event, EventOf } from "../protocol/events.ts";
import { type Decimal, toPrice } from "../protocol/price.ts";
import { opposite } from "../protocol/strategy.ts";
import type { OpenRoute } from "../protocol/views.ts";
import type { Fault } from "./refusals.ts";
import { rejectionsOf } from "./rejections.ts";
import type { State } from "./state.ts";
import type { Ticket } from "./tickets.ts";
import { present } from "./words.ts";

type Report = Omit<EventOf<"routeReported">, "type" | "symbol" | "at" | "seq">;

export function openRoute(state: State, route: OpenRoute): void {
  state.routes.set(route.route, route);
  state.core.firm(route.firm).interest++;
  state.lastRoute = Math.max(state.lastRoute, route.route);
}

/** The Agency Order of a route, while it lives. */
function agencyOf(state: State, route: OpenRoute): Ticket | undefined {
  const ticket = route.stock === undefined ? state.live(route) : undefined;
  return ticket?.terms?.kind === "agency" ? ticket : undefined;
}

export function closeRoute(state: State, report: Report): void {
  const route = state.routes.get(report.route) as OpenRoute;
  const agency = agencyOf(state, route);
  state.routes.delete(report.route);
  state.core.firm(route.firm).interest--;
  if (agency) state.core.wasm.replayRouteReport(agency.key, report.qty, report.returned);
}

function send(state: State, terms: Omit<OpenRoute, "route">, at: number, events: Event[]): void {
  const { symbol } = state;
  const route = { route: state.lastRoute + 1, ...terms };
  openRoute(state, route);
  events.push({ type: "routed", symbol, at, seq: ++state.seq, ...route });
  if (!state.configured.aim.simulateRoutes) return;
  const { firm, id, qty, price } = route;
  const report: Report = { route: route.route, firm, id, qty, price, returned: 0, simulated: true };
  closeRoute(state, report);
  events.push({ type: "routeReported", symbol, at, seq: ++state.seq, ...report });
}

export function routeAgencyOrder(
  state: State,
  agency: Ticket,
  price: Decimal,
  qty: number,
  at: number,
  events: Event[],
): void {
  send(state, { side: agency.terms?.side ?? "buy", price, qty, firm: agency.firm, id: agency.id }, at, events);
}

/** The stock leg of a complex trade goes out for the side that took it. */
export function routeStock(state: State, trade: EventOf<"trade">, events: Event[]): void {
  const stock = state.legs?.stock;
  if (stock === undefined) return;
  const side = trade.aggressor === "buy" ? stock.side : opposite(stock.side);
  for (const { symbol, price, qty } of trade.legs ?? []) {
    if (symbol === stock.symbol)
      send(state, { side, price, qty, ...trade[trade.aggressor], stock: symbol }, trade.at, events);
  }
}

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
  const agency = returned > 0 ? agencyOf(state, route) : undefined;
  const report = present<Report>({
    route: route.route,
    firm,
    id,
    qty: command.qty,
    price: command.qty > 0 ? (command.price ?? route.price) : undefined,
    returned,
    auction: agency && [...state.auctions.values()].find((each) => each.agency === agency)?.terms.auction,
  });
  closeRoute(state, report);
  events.push({ type: "routeReported", symbol, at, seq: ++state.seq, ...report });
  if (returned === 0 || agency || route.stock !== undefined) return;
  events.push({
    type: "cancelled",
    symbol,
    at,
    seq: ++state.seq,
    firm,
    id,
    side,
    qty: returned,
    open: 0,
    reason: "routeReturned",
  });
}
