import { type SavedStanding, Standing } from "../../engine/standing.ts";
import type { StandingCommand } from "../../protocol/commands.ts";
import type { Tables } from "./tables.ts";

/** In place of a class's name. It sorts before them all. */
const EVERY_CLASS = "";

/** Consents and suspensions, each as the last command that set it. */
export class Standings {
  readonly #tables: Tables;

  constructor(tables: Tables) {
    this.#tables = tables;
  }

  /** Taking them again in this order gives the same standings. */
  get all(): StandingCommand[] {
    return this.#tables.parsed("SELECT command FROM standings ORDER BY class");
  }

  take({ at: _, ...command }: StandingCommand): void {
    const [kind, firm] = command.type === "consent" ? ["consent", command.firm] : ["suspension", command.target];
    if (command.class === undefined) this.#tables.run("DELETE FROM standings WHERE kind = ? AND firm = ?", kind, firm);
    const row = [command.class ?? EVERY_CLASS, kind, firm, JSON.stringify(command)];
    this.#tables.run("INSERT OR REPLACE INTO standings VALUES (?, ?, ?, ?)", ...row);
  }

  of(name: string): SavedStanding {
    const query = "SELECT command FROM standings WHERE class IN (?, ?) ORDER BY class, firm";
    const standing = new Standing();
    for (const command of this.#tables.parsed<StandingCommand>(query, EVERY_CLASS, name)) standing.take(command);
    return standing.save();
  }

  /** The place in the class's log of the last consent, suspension or resumption, or 0. */
  changedAt(name: string): number {
    const query = "SELECT max(position) FROM log WHERE class = ? AND type = ?";
    const lastOf = (type: string): number => this.#tables.column<number | null>(query, name, type)[0] ?? 0;
    return Math.max(...["consent", "suspend", "resume"].map(lastOf));
  }
}
