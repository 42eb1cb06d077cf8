import { Standing } from "../../engine/standing.ts";
import type { Change } from "../../journal/registry-entry.ts";
import { isStanding } from "../../protocol/commands.ts";
import type { Grant } from "../../service/objects/registry.ts";

/** A host's copy of its class's consents and suspensions. It is not stored: without a lease a host only cancels. */
export class ClassStanding {
  standing = new Standing();
  /** The place in the class's log as of which it holds, once a lease has brought it. */
  position: number | undefined;

  /** A renewal can be overtaken by a change that is brought to the host. */
  adopt({ standing }: Grant): void {
    if (!standing || standing.position < (this.position ?? 0)) return;
    this.standing = new Standing(standing);
    this.position = standing.position;
  }

  take({ command, position }: Change): void {
    if (!command || !isStanding(command) || position <= (this.position ?? position)) return;
    this.standing.take(command);
    this.position = position;
  }
}
