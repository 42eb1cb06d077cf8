import assert from "node:assert/strict";
import { eventSchemas } from "../../src/protocol/events.ts";
import { Model } from "../model/venue.ts";
import { assertSameEvents } from "./compare.ts";
import { Ledger } from "./ledger.ts";
import { Recovery } from "./recovery.ts";
import { newCore, newEngine } from "./subject.ts";

function assertFitsSchema(event) {
  const misfit = eventSchemas[event.type].safeParse(event).error;
  assert.ok(!misfit, `${event.type} does not fit its schema: ${misfit?.message}`);
}

/**
 * Plays a scenario through the engine and the model. After every command their events must be the same, and the
 * engine's must keep the invariants. Halfway, each instrument is also restarted. Gives the engine's events.
 */
export function trial(commands: object[]) {
  const [engine, model, core] = [newEngine(), new Model(), newCore()];
  const audits = new Map<string, { ledger: Ledger; recovery: Recovery }>();
  const history = [];

  const audit = (symbol: string, events) => {
    if (!audits.has(symbol)) {
      audits.set(symbol, { ledger: new Ledger(), recovery: new Recovery(core, engine.instrument(symbol)) });
    }
    const { ledger, recovery } = audits.get(symbol);
    for (const event of events) ledger.record(event);
    ledger.reconcile(symbol, engine.book(symbol), engine.orders(symbol));
    recovery.follow(events);
  };
  const check = (events, askModel) => {
    for (const event of events) assertFitsSchema(event);
    const recorded = events.filter((event) => event.seq > 0);
    for (const [symbol, own] of Map.groupBy(recorded, (event) => event.symbol)) audit(symbol, own);
    assertSameEvents(events, askModel(events));
    history.push(...events);
  };

  for (const [i, command] of commands.entries()) {
    check(engine.send(command), (chosen) => model.send(command, chosen));
    if (i === commands.length >> 1) for (const { recovery } of audits.values()) recovery.restart();
  }
  check(engine.finish(), (chosen) => model.finish(chosen));
  return history;
}
