// A snapshot is the shortest history that leads to the present state, so restoring it is recovery once more.
import type { OpenRoute } from "../protocol/views.ts";
import { type Fact, replay, unstamped } from "./replay.ts";
import { openRoute } from "./routes.ts";
import type { Bound, Running, State } from "./state.ts";
import type { Ticket } from "./tickets.ts";
import { type Row, rowsOf } from "./views.ts";
import { marketIn, present } from "./words.ts";

/** Plain JSON. It is stored, so a change to it is a change of the data format. */
export interface Snapshot {
  seq: number;
  lastAuction: number;
  lastRoute: number;
  /** Absent in format 1. */
  lastTrade?: number;
  facts: Fact[];
  routes: OpenRoute[];
  /** For each firm, the finished ids that are still remembered, oldest first. */
  finished: [firm: string, ids: string[]][];
}

/** The order's terms as they now stand. */
function termsOf({ ticket: { firm, id }, terms, side, price, total }: Row): Fact {
  const own = { type: "accepted", firm, id, kind: terms.kind, side, price, qty: total } as const;
  // `own` comes first to fix the order of the fields, and last to have its values count.
  return present(unstamped({ ...own, ...terms, ...own }));
}

/** Orders come first, since a response may name one that took its place in the queue later. */
function acceptances(rows: Row[]): Fact[] {
  const accepted = new Map<Ticket, Fact>();
  for (const row of rows) {
    const { ticket } = row;
    const { firm, id } = ticket;
    const { kind } = row.terms;
    if (kind === "order") accepted.set(ticket, termsOf(row));
    if (kind !== "quote") continue;
    const side = row.side === "buy" ? { bid: row.price, bidQty: row.total } : { ask: row.price, askQty: row.total };
    accepted.set(ticket, { ...(accepted.get(ticket) ?? { type: "accepted", firm, id, kind }), ...side });
  }
  return [...accepted.values()];
}

/** The Agency Order at `rows[first]`, and its contras. */
function pairAt(rows: Row[], first: number): [agency: Row, ...contras: Row[]] {
  let end = first + 1;
  while (rows[end]?.terms.kind === "contra") end++;
  return [rows[first] as Row, ...rows.slice(first + 1, end)];
}

/** A pair under the settings with which its auction began. */
function opening({ terms, settings }: Running, pair: [Row, ...Row[]]): Fact[] {
  return [{ type: "configured", settings }, ...pair.map(termsOf), { ...terms, qty: pair[0].open }];
}

/** A pair that waits for its route, whose contracts count again in the Agency Order's size. */
function binding({ terms, settings }: Bound, [agency, ...contras]: [Row, ...Row[]]): Fact[] {
  const whole = { ...agency, total: agency.total + terms.qty };
  return [{ type: "configured", settings }, ...[whole, ...contras].map(termsOf), terms];
}

function placements(state: State, rows: Row[]): Fact[] {
  const auctions = new Map([...state.auctions.values()].map((running) => [running.agency, running]));
  return rows.flatMap((row, i): Fact[] => {
    const { firm, id } = row.ticket;
    const { kind } = row.terms;
    const running = auctions.get(row.ticket);
    if (running) return opening(running, pairAt(rows, i));
    const bound = state.bound.get(row.ticket);
    if (bound) return binding(bound, pairAt(rows, i));
    if (kind === "contra") return [];
    if (kind === "response") return [termsOf(row)];
    return [
      { type: "booked", firm, id, side: row.side, price: row.price ?? "", qty: row.open, displayed: row.displayed },
    ];
  });
}

function marketFacts({ legs, away }: State): Fact[] {
  if (legs === undefined) return [{ type: "away", ...away }];
  const own: Fact = { type: "strategyPhase", phase: legs.ownPhase };
  return legs.markets.length === 0 ? [own] : [own, legs.report];
}

function factsOf(state: State): Fact[] {
  if (state.settings === undefined) return [];
  const configured: Fact = { type: "configured", settings: state.settings };
  const rows = rowsOf(state);
  return [
    configured,
    { type: "phase", phase: state.phase },
    ...marketFacts(state),
    ...acceptances(rows),
    ...placements(state, rows),
    ...(state.deadline === undefined ? [] : [configured]),
    { type: "bbo", ...marketIn(state.bbo) },
  ];
}

export function takeSnapshot(state: State, withoutIds = false): Snapshot {
  const { seq, lastAuction, lastRoute, lastTrade } = state;
  const finished = (withoutIds ? [] : [...state.accounts.values()])
    .map((account): [string, string[]] => [account.firm.name, account.firm.finishedIds(account)])
    .filter(([, ids]) => ids.length > 0)
    .sort(([a], [b]) => (a < b ? -1 : 1));
  return {
    seq,
    lastAuction,
    lastRoute,
    lastTrade,
    facts: factsOf(state),
    routes: [...state.routes.values()],
    finished,
  };
}

export function restoreSnapshot(state: State, snapshot: Snapshot): void {
  if (state.seq !== 0) throw new Error(`${state.symbol} already has a history`);
  for (const [firm, ids] of snapshot.finished) for (const id of ids) state.remember(firm, id);
  for (const fact of snapshot.facts) replay(state, fact);
  for (const route of snapshot.routes) openRoute(state, route);
  state.core.wasm.replayAuctionCount(state.handle, snapshot.lastAuction);
  state.seq = snapshot.seq;
  state.lastAuction = snapshot.lastAuction;
  state.lastRoute = snapshot.lastRoute;
  state.lastTrade = snapshot.lastTrade ?? 0;
}
