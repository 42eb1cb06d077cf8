import type { LegMarket } from "../protocol/events.ts";
import type { LegChange, Stamp } from "./objects/host.ts";

export function byStamp(a: Stamp, b: Stamp): number {
  return a.at - b.at || a.tick - b.tick;
}

export function phaseChanges(changes: LegChange[], since: LegMarket): LegChange[] {
  return changes.filter(({ market }, i) => market.phase !== (changes[i - 1]?.market ?? since).phase);
}
