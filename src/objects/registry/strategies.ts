import { legsOf } from "../../protocol/strategy.ts";
import type { Classes } from "./classes.ts";
import type { Tables } from "./tables.ts";

const DAY_MS = 86_400_000;

/** Who is creating strategies, and how many it may create in a day. */
export interface Creator {
  name: string;
  most: number;
}

/** The strategies that exist, which are those with a journal. Each costs storage for ever, so creating them is capped. */
export class Strategies {
  readonly #tables: Tables;
  readonly #classes: Classes;

  constructor(tables: Tables, classes: Classes) {
    this.#tables = tables;
    this.#classes = classes;
  }

  /** Whether each exists, once `creator` has created as many of the others as it may. Their legs must be listed. */
  claim(symbols: string[], creator?: Creator): boolean[] {
    return symbols.map((symbol) => {
      const name = this.#classOf(legsOf(symbol)[0]?.symbol ?? "");
      if (this.#tables.column("SELECT symbol FROM journals WHERE class = ? AND symbol = ?", name, symbol)[0])
        return true;
      if (!creator || !this.#charge(creator)) return false;
      this.#tables.run("INSERT INTO journals VALUES (?, ?, 0, '[]')", name, symbol);
      return true;
    });
  }

  /** Those that have this series or stock as a leg. */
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
