// Contracts sent to other markets: Sweep and AIM's ISOs, and stock legs. A route stays open until it is reported.
import type { Event, EventOf } from "../protocol/events.ts";
import type { Decimal } from "../protocol/price.ts";
import { opposite } from "../protocol/strategy.ts";
import type { OpenRoute } from "../protocol/views.ts";
import type { State } from "./state.ts";
import type { Ticket } from "./tickets.ts";

export type Report = Omit<EventOf<"routeReported">, "type" | "symbol" | "at" | "seq">;

export function openRoute(state: State, route: OpenRoute): void {
  state.routes.set(route.route, route);
  state.core.firm(route.firm).interest++;
  state.lastRoute = Math.max(state.lastRoute, route.route);
}

/** The Agency Order of a route, while it lives. */
export function agencyOf(state: State, route: OpenRoute): Ticket | undefined {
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
