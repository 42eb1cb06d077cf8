import type { Event, EventOf } from "../../protocol/events.ts";
import { opposite } from "../../protocol/strategy.ts";
import { entry } from "../collections.ts";
import type { Affiliations, Flag, Thresholds } from "../schema.ts";
import type { Cross, Tape } from "../tape.ts";
import { type Check, Dossier, evidenceAt } from "./check.ts";

interface Member {
  firm: string;
  account?: string | undefined;
}

function keyOf({ firm, account }: Member): string {
  return JSON.stringify([firm, account]);
}

function nameOf({ firm, id, account }: EventOf<"accepted">): string {
  return `${firm}/${id} (${account === undefined ? "no account" : `account ${account}`})`;
}

/** Interpretation .03: customer crosses whose contra is affiliated with the Agency Order's account or with its firm. */
export class AffiliatedCrosses implements Check {
  readonly #least: number;
  readonly #groupsOf = new Map<string, Set<string>>();
  /** By initiating firm, then by group. */
  readonly #dossiers = new Map<string, Map<string, Dossier>>();
  /** A cross with several contras counts once in a group. */
  readonly #countedIn = new WeakMap<Cross, Set<string>>();

  constructor({ affiliatedCrosses }: Thresholds, { groups }: Affiliations) {
    this.#least = affiliatedCrosses;
    for (const { name, members } of groups) {
      for (const member of members) entry(this.#groupsOf, keyOf(member), () => new Set<string>()).add(name);
    }
  }

  take(event: Event, { cross }: Tape): void {
    if (event.type !== "trade" || event.step !== "customerCross" || !cross) return;
    const { agency, contras } = cross;
    const contra = contras.find(({ id }) => id === event[opposite(event.aggressor)].id);
    // With no account an order is some customer's, and not the firm's own.
    if (contra?.account === undefined) return;
    const counted = this.#countedIn.get(cross) ?? new Set<string>();
    this.#countedIn.set(cross, counted);
    for (const group of this.#groupsOf.get(keyOf(contra)) ?? []) {
      const related = [agency, { firm: agency.firm }].some((member) => this.#groupsOf.get(keyOf(member))?.has(group));
      if (!related || counted.has(group)) continue;
      counted.add(group);
      const deal = event.aggressor === "buy" ? `bought ${event.qty} from` : `sold ${event.qty} to`;
      const groups = entry(this.#dossiers, agency.firm, () => new Map<string, Dossier>());
      const text = `${nameOf(agency)} ${deal} ${nameOf(contra)} at ${event.price}.`;
      entry(groups, group, () => new Dossier()).add(evidenceAt(event, text));
    }
  }

  flags(): Flag[] {
    return [...this.#dossiers].flatMap(([firm, groups]) =>
      [...groups]
        .filter(([, { count }]) => count >= this.#least)
        .map(([group, dossier]) => ({
          kind: "affiliatedCross",
          firm,
          group,
          rule: "Interpretation .03",
          summary: `${dossier.count} of ${firm}'s customer crosses stayed within the affiliated group ${group}.`,
          threshold: `${this.#least} or more customer crosses of one firm within one group.`,
          ...dossier.contents(),
        })),
    );
  }
}
