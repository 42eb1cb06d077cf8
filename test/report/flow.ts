import { createEngine } from "../../src/index.ts";
import { Reporter } from "../../src/report/reporter.ts";

export const CALL = "XYZ270115C00050000";
export const PUT = "XYZ270115P00050000";

/** A class with two series, each 1.00 bid and 1.10 offered elsewhere. */
export function listing(settings = {}) {
  const { name = "XYZ" } = settings;
  const symbols = [CALL, PUT].map((symbol) => symbol.replace("XYZ", name));
  const makers = ["M1", "M2", "M3"];
  // 6.74A(a)(4) wants three market makers quoting.
  const quoters = settings.rulebook === "cboe-legacy" ? makers : [];
  return [
    { type: "class", name, appointments: makers.map((firm) => ({ firm, role: "mm" })), ...settings },
    { type: "list", symbols },
    ...quoters.map((firm) => ({
      type: "quote",
      symbol: CALL,
      firm,
      id: "q",
      bid: "1.00",
      bidQty: 1,
      ask: "1.10",
      askQty: 1,
    })),
    ...symbols.map((symbol) => ({ type: "away", symbol, bid: "1.00", bidQty: 10, ask: "1.10", askQty: 10 })),
  ];
}

let ids = 0;
const named = (type, at, firm) => ({ type, at, firm, id: `n${++ids}`, symbol: CALL, side: "buy" });

export function cross(at, qty, { contra = {}, ...terms } = {}) {
  const order = { ...named("cross", at, "B"), qty, capacity: "customer", stop: "1.08", ...terms };
  return { ...order, contras: [{ id: `${order.id}c`, qty, capacity: "firm", ...contra }] };
}

export function response(at, auction, firm, qty, price, terms = {}) {
  return { ...named("response", at, firm), auction, side: "sell", qty, price, capacity: "marketMaker", ...terms };
}

export function order(at, firm, capacity, side, qty, price, terms = {}) {
  return { ...named("order", at, firm), capacity, side, qty, price, ...terms };
}

export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i)).flat();

/** The events of a scenario, in which nothing may be rejected: a refused pattern would look innocent. */
export function play(commands) {
  const engine = createEngine();
  const events = [...commands.flatMap((command) => engine.send(command)), ...engine.finish()];
  const rejected = events.find(({ type }) => type === "rejected");
  if (rejected) throw new Error(JSON.stringify(rejected));
  return events;
}

export function reportOf(events, query = {}, affiliations = undefined) {
  const reporter = new Reporter(query, affiliations);
  for (const event of events) reporter.add(event);
  return reporter.finish();
}

export function flagsOf(commands, query = {}, affiliations = undefined) {
  return reportOf(play([...listing(), ...commands]), query, affiliations).conduct.flags;
}
