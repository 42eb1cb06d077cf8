import assert from "node:assert/strict";
import type { Core } from "../../src/engine/core.ts";
import { Instrument } from "../../src/engine/instrument.ts";
import { Strategy } from "../../src/engine/strategy.ts";
import { kindOf } from "../../src/protocol/symbol.ts";

const stored = <T>(value: T): T => JSON.parse(JSON.stringify(value));

function assertSameState(copy: Instrument, expected: string) {
  if (JSON.stringify(copy.snapshot()) === expected) return;
  assert.deepEqual(stored(copy.snapshot()), JSON.parse(expected));
  assert.fail("the snapshots are equal but are spelled in different orders, so their hashes differ");
}

/** From now on, whatever `live` is asked the heirs are asked too, and they must give the same events. */
function shadow(live: Instrument, heirs: Instrument[]) {
  let nested = false;
  for (const method of ["configure", "advance", "execute", "updateLegs", "legsUnavailable"].filter(
    (name) => name in live,
  )) {
    const decide = live[method].bind(live);
    live[method] = (...input) => {
      if (nested) return decide(...input);
      nested = true;
      const events = decide(...input);
      nested = false;
      for (const heir of heirs) assert.deepEqual(stored(heir[method](...input)), stored(events));
      return events;
    };
  }
}

/** Copies of one instrument in another WASM instance, which know it only by its stored events and snapshots. */
export class Recovery {
  #live: Instrument;
  #fresh: () => Instrument;
  #history = [];
  #followers: Instrument[];
  #heirs: Instrument[] = [];

  constructor(core: Core, live: Instrument) {
    this.#live = live;
    this.#fresh = () => new (kindOf(live.symbol) === "strategy" ? Strategy : Instrument)(core, live.symbol);
    this.#followers = [this.#fresh()];
  }

  /** Applies one command's events, and holds every copy against the live instrument. */
  follow(events: object[]) {
    this.#history.push(...events);
    for (const follower of this.#followers) for (const event of stored(events)) follower.apply(event);
    const expected = JSON.stringify(this.#live.snapshot());
    for (const copy of [...this.#followers, ...this.#heirs]) assertSameState(copy, expected);
  }

  /** A restart. One copy goes on from the snapshot by later events, and two by deciding the later commands. */
  restart() {
    const [follower, restored, rebuilt] = [this.#fresh(), this.#fresh(), this.#fresh()];
    for (const copy of [follower, restored]) copy.restore(stored(this.#live.snapshot()));
    for (const event of stored(this.#history)) rebuilt.apply(event);
    this.#followers.push(follower);
    this.#heirs = [restored, rebuilt];
    shadow(this.#live, this.#heirs);
  }
}
