import type { Change, RegistryEntry } from "../../journal/registry-entry.ts";
import type { KeyInfo } from "../../protocol/http.ts";
import type { Affiliations } from "../../report/schema.ts";
import { Refusal } from "../../service/refusal.ts";
import { Meta } from "../storage/meta.ts";
import { AS_LISTED, Classes, type Listing } from "./classes.ts";
import { Keys } from "./keys.ts";
import { Leases } from "./leases.ts";
import { Placements } from "./placements.ts";
import { Standings } from "./standings.ts";
import { Strategies } from "./strategies.ts";
import { Tables } from "./tables.ts";

/** All that the registry keeps, and its export. Leases, tickets and streams are not worth keeping. */
export class Store {
  readonly meta: Meta<{ affiliations: Affiliations }>;
  readonly tables: Tables;
  readonly placements: Placements;
  readonly standings: Standings;
  readonly classes: Classes;
  readonly leases: Leases;
  readonly strategies: Strategies;
  readonly keys: Keys;

  constructor(sql: SqlStorage) {
    this.meta = new Meta(sql);
    this.tables = new Tables(sql);
    this.placements = new Placements(this.tables);
    this.standings = new Standings(this.tables);
    this.classes = new Classes(this.tables, this.placements);
    this.leases = new Leases(this.tables, this.classes, this.placements, this.standings);
    this.strategies = new Strategies(this.tables, this.classes, this.placements);
    this.keys = new Keys(this.tables);
  }

  get affiliations(): Affiliations {
    return this.meta.get("affiliations") ?? { groups: [] };
  }

  export(): RegistryEntry[] {
    const { tables } = this;
    return [
      ...tables
        // In the order of time, since a root can pass from one class to another.
        .rows<{ class: string; change: string }>("SELECT class, change FROM log ORDER BY change ->> 'at', position")
        .map((row) => ({ type: "change" as const, class: row.class, change: JSON.parse(row.change) as Change })),
      ...tables.rows<Listing & { type: "series"; symbol: string }>(
        `SELECT 'series' AS type, symbol, class, position, at FROM series ${AS_LISTED}`,
      ),
      ...tables
        .rows<{ class: string; symbol: string; host: string; creator: string | null }>(
          "SELECT class, symbol, host, creator FROM placements ORDER BY host, number",
        )
        .map(({ creator, ...row }) => ({ type: "placement" as const, ...row, creator: creator ?? undefined })),
      ...tables
        .rows<{ class: string; symbol: string; firms: string }>("SELECT class, symbol, firms FROM journals")
        .map((row) => ({ type: "journal" as const, ...row, firms: JSON.parse(row.firms) as string[] })),
      ...tables
        .rows<{ hash: string; info: string }>("SELECT hash, info FROM keys ORDER BY rowid")
        .map(({ hash, info }) => ({ type: "key" as const, ...(JSON.parse(info) as KeyInfo), hash })),
      ...this.standings.all.map((command) => ({ type: "standing" as const, command })),
      { type: "affiliations", affiliations: this.affiliations },
    ];
  }

  restore(entries: RegistryEntry[]): void {
    if (this.classes.names().length > 0 || this.keys.list().length > 0) {
      throw new Refusal(409, "conflict", "the registry has classes or keys already; restore into a new deployment");
    }
    for (const entry of entries) this.#add(entry);
  }

  #add(entry: RegistryEntry): void {
    if (entry.type === "change") this.classes.append(entry.class, entry.change);
    else if (entry.type === "series") this.classes.add([entry.symbol], entry);
    else if (entry.type === "placement") this.placements.add(entry.class, entry.host, [entry.symbol], entry.creator);
    else if (entry.type === "journal") this.leases.note(entry.class, entry.symbol, entry.firms);
    else if (entry.type === "standing") this.standings.take(entry.command);
    else if (entry.type === "affiliations") this.meta.set("affiliations", entry.affiliations);
    else {
      const { type: _, hash, ...info } = entry;
      this.keys.add(info, hash);
    }
  }
}
