import { legsOf } from "../../protocol/strategy.ts";
import type { Creator } from "../../service/objects/registry.ts";
import type { Classes } from "./classes.ts";
import type { Placements } from "./placements.ts";
import type { Tables } from "./tables.ts";

const DAY_MS = 86_400_000;

/** The strategies that exist. Each costs storage for ever, so creating them is capped. */
export class Strategies {
  readonly #tables: Tables;
  readonly #classes: Classes;
  readonly #placements: Placements;

  constructor(tables: Tables, classes: Classes, placements: Placements) {
    this.#placements = placements;
    this.#tables = tables;
    this.#classes = classes;
  }

  /** The host of each, once `creator` has created as many of the new ones as it may. Their legs must be listed. */
  claim(symbols: string[], creator?: Creator): (string | null)[] {
    return symbols.map((symbol) => {
      const legs = legsOf(symbol).map((leg) => leg.symbol);
      const name = this.#classOf(legs[0] ?? "");
      const known = this.#placements.hostOf(symbol);
      const isAlone = this.#tables.column("SELECT 1 FROM journals WHERE class = ? AND symbol = ?", name, symbol)[0];
      if (isAlone || known !== symbol) return known;
      if (!creator || !this.#charge(creator)) return null;
      const host = this.#placements.placeStrategy(name, symbol, legs, creator.name);
      if (host === symbol) this.#tables.run("INSERT INTO journals VALUES (?, ?, 0, '[]', 0)", name, symbol);
      return host;
    });
  }

  /** Those with a host to themselves that have this series or stock as a leg. */
  on(leg: string): string[] {
    const query = "SELECT symbol FROM journals WHERE class = ? AND instr(symbol || '_', ?)";
    return this.#tables.column(query, this.#classOf(leg), `.${leg}_`);
  }

  #classOf(leg: string): string {
    return this.#classes.listing(leg)?.class ?? "";
  }

  #charge({ name, most }: Creator): boolean {
    const day = Math.floor(Date.now() / DAY_MS);
    const [count = 0] = this.#tables.column<number>("SELECT count FROM creators WHERE name = ? AND day = ?", name, day);
    if (count >= most) return false;
    this.#tables.run("INSERT OR REPLACE INTO creators VALUES (?, ?, ?)", name, day, count + 1);
    return true;
  }
}
