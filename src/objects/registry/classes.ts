import { checkRoots, classFor } from "../../engine/listing.ts";
import { keepingRoots } from "../../engine/roots.ts";
import type { SavedStanding } from "../../engine/standing.ts";
import type { Place } from "../../journal/placement.ts";
import type { Change } from "../../journal/registry-entry.ts";
import type { ClassCommand } from "../../protocol/commands.ts";
import { InputError } from "../../protocol/errors.ts";
import type { ClassInfo } from "../../protocol/http.ts";
import { changeSettings } from "../../protocol/settings.ts";
import { kindOf } from "../../protocol/symbol.ts";
import type { Placements } from "./placements.ts";
import type { Tables } from "./tables.ts";

/** Where in its class's log an instrument begins. */
export interface Listing {
  class: string;
  position: number;
  at: number;
}

/** Series that format 1 listed have no `number`. */
export const AS_LISTED = "ORDER BY number, position, at, symbol";

const LATEST = Number.MAX_SAFE_INTEGER;

/** Classes and their series. A class is its log: its settings and its phase are the last of each in it. */
export class Classes {
  readonly #tables: Tables;
  readonly #placements: Placements;
  readonly #classOfRoot = (root: string): string | undefined =>
    this.#tables.column("SELECT class FROM roots WHERE root = ?", root)[0];
  /** A symbol is its root, a digit and 14 characters more, so this range of the key holds the root's series. */
  readonly #isListed = (root: string): boolean => {
    const query =
      "SELECT 1 FROM series WHERE symbol > ?1 || '0' AND symbol < ?1 || ':' AND length(symbol) = length(?1) + 15 LIMIT 1";
    return this.#tables.column(query, root).length > 0;
  };

  constructor(tables: Tables, placements: Placements) {
    this.#tables = tables;
    this.#placements = placements;
  }

  names(): string[] {
    return this.#tables.column("SELECT name FROM classes ORDER BY name");
  }

  info(name: string): Omit<ClassInfo, keyof SavedStanding> | undefined {
    const settings = this.last(name, "class")?.settings;
    const [series = 0] = this.#tables.column<number>("SELECT series FROM classes WHERE name = ?", name);
    const command = this.last(name, "phase")?.command;
    const phase = command?.type === "phase" ? command.phase : "regular";
    if (!settings) return undefined;
    // Format 1 stored neither.
    const { placement = "series", contraConsent = false } = settings;
    return { name, phase, series, settings: { ...settings, placement, contraConsent } };
  }

  /** The place of the class's last change, or 0 if there is no such class. */
  position(name: string): number {
    return this.#tables.column<number>("SELECT max(position) FROM log WHERE class = ?", name)[0] ?? 0;
  }

  last(name: string, type: "class" | "phase", upTo = LATEST): Change | undefined {
    const query =
      "SELECT change FROM log WHERE class = ? AND type = ? AND position <= ? ORDER BY position DESC LIMIT 1";
    return this.#tables.parsed<Change>(query, name, type, upTo)[0];
  }

  configure({ type: _type, at: _at, ...wanted }: ClassCommand): Change {
    const current = this.last(wanted.name, "class")?.settings;
    const settings = changeSettings(current, keepingRoots(wanted, current, this.#isListed));
    checkRoots(settings, this.#classOfRoot);
    const position = this.position(settings.name) + 1;
    if (position === 1) this.#placements.placeStock(settings.name, settings.placement);
    return this.append(settings.name, { at: Date.now(), position, settings });
  }

  command(command: NonNullable<Change["command"]>, connection?: number): Change {
    const position = this.position(command.class);
    if (position === 0) throw new InputError("class", `there is no class ${command.class}`);
    return this.append(command.class, { at: Date.now(), position: position + 1, command, connection });
  }

  append(name: string, change: Change): Change {
    const type = change.command?.type ?? "class";
    this.#tables.run("INSERT INTO log VALUES (?, ?, ?, ?)", name, change.position, type, JSON.stringify(change));
    if (!change.settings) return change;
    this.#tables.run("INSERT OR IGNORE INTO classes VALUES (?, 0)", name);
    this.#tables.run("DELETE FROM roots WHERE class = ?", name);
    for (const root of change.settings.roots) this.#tables.run("INSERT OR IGNORE INTO roots VALUES (?, ?)", root, name);
    return change;
  }

  list(symbols: string[]): void {
    const roots = new Map(
      this.#tables.rows<{ root: string; class: string }>("SELECT * FROM roots").map((row) => [row.root, row.class]),
    );
    const classes = classFor(symbols, (root) => roots.get(root));
    for (const [name, listed] of Map.groupBy(classes.keys(), (symbol) => classes.get(symbol) ?? "")) {
      const unlisted = "SELECT value FROM json_each(?) WHERE value NOT IN (SELECT symbol FROM series)";
      const fresh = this.#tables.column(unlisted, JSON.stringify(listed));
      this.#placements.placeSeries(name, fresh, this.last(name, "class")?.settings?.placement);
      this.add(fresh, { class: name, position: this.position(name), at: Date.now() });
    }
  }

  /** A series that is listed already stays as it is. */
  add(symbols: string[], { class: name, position, at }: Listing): void {
    const query = `INSERT OR IGNORE INTO series
      SELECT value, ?1, ?2, ?3, (SELECT series FROM classes WHERE name = ?1) + key FROM json_each(?4) RETURNING 1`;
    const added = this.#tables.column(query, name, position, at, JSON.stringify(symbols)).length;
    if (added > 0) this.#tables.run("UPDATE classes SET series = series + ? WHERE name = ?", added, name);
  }

  /** The series among these symbols, in the order in which they were listed. */
  asListed(symbols: string[]): string[] {
    const query = `SELECT symbol FROM series WHERE symbol IN (SELECT value FROM json_each(?)) ${AS_LISTED}`;
    return this.#tables.column(query, JSON.stringify(symbols));
  }

  /** Of each series or stock, or `null` where it is not listed. */
  places(symbols: string[]): (Place | null)[] {
    const query = `SELECT coalesce(series.class, classes.name) AS class, coalesce(host, value) AS host FROM json_each(?)
      LEFT JOIN series ON series.symbol = value LEFT JOIN classes ON classes.name = value
      LEFT JOIN placements ON placements.symbol = value ORDER BY key`;
    return this.#tables
      .rows<Place>(query, JSON.stringify(symbols))
      .map((place) => (place.class === null ? null : place));
  }

  /** Of a series, or of a class's stock, which begins with its class. */
  listing(symbol: string): Listing | undefined {
    const query =
      kindOf(symbol) === "stock"
        ? "SELECT class, position, change ->> 'at' AS at FROM log WHERE class = ? AND position = 1"
        : "SELECT class, position, at FROM series WHERE symbol = ?";
    return this.#tables.rows<Listing>(query, symbol)[0];
  }
}
