import type { LegMarket } from "../protocol/events.ts";
import type { LegChange, Stamp } from "./objects/host.ts";

export function byStamp(a: Stamp, b: Stamp): number {
  return a.at - b.at || a.tick - b.tick;
}

export function phaseChanges(changes: LegChange[], since: LegMarket): LegChange[] {
  return changes.filter(({ market }, i) => market.phase !== (changes[i - 1]?.market ?? since).phase);
}

/** For each change of the class, the moment at which it reached the last of the legs. */
function lastStamps(lists: LegChange[][]): Map<number | undefined, Stamp> {
  const stamps = new Map<number | undefined, Stamp>();
  for (const change of lists.flat()) {
    const known = stamps.get(change.position);
    if (change.position !== undefined && (!known || byStamp(change, known) > 0)) stamps.set(change.position, change);
  }
  return stamps;
}

/**
 * The changes of all the legs, by time, and never against a leg's own order, though those from its journal have no
 * `tick`. A change of the class reaches the legs' hosts in any order, so it counts at one moment, in the
 * order of the lists.
 */
export function merged(lists: LegChange[][]): LegChange[] {
  const shared = lastStamps(lists);
  const placed = lists.flatMap((list) => {
    let last = { at: 0, tick: 0, position: 0 };
    return list.map((change) => {
      const own = shared.get(change.position) ?? change;
      const { at, tick } = byStamp(own, last) > 0 ? own : last;
      last = { at, tick, position: change.position ?? last.position };
      return { place: last, change: { ...change, at, tick } };
    });
  });
  return placed
    .sort(({ place: a }, { place: b }) => byStamp(a, b) || a.position - b.position)
    .map(({ change }) => change);
}
