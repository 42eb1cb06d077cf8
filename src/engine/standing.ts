// Which firms may trade in a class, and whose contra each is willing to be. No instrument keeps any of this.
import type { InstrumentCommand, StandingCommand } from "../protocol/commands.ts";
import type { ClassSettings } from "../protocol/settings.ts";
import type { Fault } from "./refusals.ts";

/** A class's consents and suspensions, as plain JSON. */
export interface SavedStanding {
  consents: { firm: string; initiators: string[] }[];
  suspended: string[];
}

export class Standing {
  readonly #consents: Map<string, Set<string>>;
  readonly #suspended: Set<string>;

  constructor({ consents, suspended }: SavedStanding = { consents: [], suspended: [] }) {
    this.#consents = new Map(consents.map(({ firm, initiators }) => [firm, new Set(initiators)]));
    this.#suspended = new Set(suspended);
  }

  take(command: StandingCommand): void {
    if (command.type === "consent") this.#consents.set(command.firm, new Set(command.initiators));
    else if (command.type === "suspend") this.#suspended.add(command.target);
    else this.#suspended.delete(command.target);
  }

  /** Why the command may not bring new interest into the class. */
  barOn(command: InstrumentCommand, { name, contraConsent }: ClassSettings): Fault | undefined {
    const { type } = command;
    if (type !== "order" && type !== "quote" && type !== "response" && type !== "cross") return undefined;
    const sender = command.firm;
    if (this.#suspended.has(sender))
      return { code: "suspended", message: `${sender} is suspended in ${name}`, isAgencys: true };
    if (type !== "cross") return undefined;
    for (const { firm = sender } of command.contras) {
      const consents = firm === sender || (this.#consents.get(firm)?.has(sender) ?? !contraConsent);
      if (consents && !this.#suspended.has(firm)) continue;
      // One answer for both causes, so that the sender is not told of another firm's suspension.
      const message = `${firm} cannot be a contra of ${sender} in ${name}: it has not sent a consent that names ${sender}, or it may not trade there`;
      return { code: "contraConsent", message };
    }
    return undefined;
  }

  save(): SavedStanding {
    const consents = Array.from(this.#consents, ([firm, initiators]) => ({ firm, initiators: [...initiators] }));
    return { consents, suspended: [...this.#suspended] };
  }
}
