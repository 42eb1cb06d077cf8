import assert from "node:assert/strict";

/** The rules leave wording and codes to the engine. */
const decided = ({ message: _message, code: _code, ...event }) => event;

/** A command may break several paragraphs, and a rejection cites one of them. */
function expected({ rules, ...event }, actual) {
  if (!rules) return event;
  const cited = actual?.rule ?? null;
  return { ...event, rule: (rules.includes(cited) ? cited : rules[0]) ?? undefined };
}

const plain = (events: object[]) => JSON.parse(JSON.stringify(events));

export function assertSameEvents(engineEvents, modelEvents) {
  const wanted = modelEvents.map((event, i) => expected(event, engineEvents[i]));
  assert.deepEqual(plain(engineEvents.map(decided)), plain(wanted));
}
