import type { Change } from "../../journal/registry-entry.ts";
import { legsOf } from "../../protocol/strategy.ts";
import { kindOf } from "../../protocol/symbol.ts";
import { Refusal } from "../refusal.ts";
import type { Classes, Listing } from "./classes.ts";
import type { Tables } from "./tables.ts";

export const LEASE_MS = 30_000;
const CHANGES_AT_ONCE = 200;
/** A stream that was asked for this lately may be about to open. */
const OPENING_MS = 60_000;

export interface Grant {
  class: string;
  changes: Change[];
  /** The log goes on past `changes`, so this is no lease yet. */
  more: boolean;
  /** Set while someone follows the class's stream. */
  epoch?: number | undefined;
}

/** Whom a change concerns. It holds once `holders` have it; the `idle` are told so that their readers hear. */
export interface Recipients {
  holders: string[];
  idle: string[];
}

interface FeedRow {
  epoch: number;
  state: "starting" | "on" | "off";
}

/** Which instruments are acting on what they last heard, and so must be told of a change. */
export class Leases {
  readonly #tables: Tables;
  readonly #classes: Classes;

  constructor(tables: Tables, classes: Classes) {
    this.#tables = tables;
    this.#classes = classes;
  }

  /** `position` is the last change that the instrument has, and `firms` are all that may have interest in it. */
  grant(symbol: string, position: number, firms: string[]): Grant {
    const listing = this.#listing(symbol);
    const name = listing.class;
    // An instrument that is only now beginning has nothing that a mass cancel could take.
    const query = "SELECT change FROM log WHERE class = ? AND position > ? AND type != ? ORDER BY position LIMIT ?";
    const passedOver = position === 0 ? "massCancel" : "";
    const later = this.#tables.parsed<Change>(query, name, position || listing.position, passedOver, CHANGES_AT_ONCE);
    const more = later.length === CHANGES_AT_ONCE;
    const changes = position === 0 ? [...this.#opening(listing), ...later] : later;
    const last = changes.at(-1);
    const end = this.#classes.position(name);
    if (last && !more && last.position < end) changes.push({ at: last.at, position: end });
    this.note(name, symbol, firms, Date.now() + LEASE_MS);
    const feed = this.#feed(name);
    return { class: name, changes, more, epoch: feed?.state === "off" ? undefined : feed?.epoch };
  }

  note(name: string, symbol: string, firms: string[], leasedUntil: number): void {
    this.#tables.run(
      "INSERT OR REPLACE INTO journals VALUES (?, ?, ?, ?)",
      name,
      symbol,
      leasedUntil,
      JSON.stringify(firms),
    );
  }

  /** An idle instrument counts if `firm` has been there; or without `firm`, if anyone could be waiting to hear. */
  recipients(name: string, firm?: string): Recipients {
    const now = Date.now();
    const from = "SELECT symbol FROM journals WHERE class = ? AND leasedUntil";
    const isFollowed = Number((this.#feed(name)?.state ?? "off") !== "off");
    const matters =
      firm === undefined
        ? "(? OR firms != '[]' OR symbol IN (SELECT name FROM sockets))"
        : "? IN (SELECT value FROM json_each(firms))";
    return {
      // Those in use renew most often, and a halt should reach them first.
      holders: this.#tables.column(`${from} > ? ORDER BY leasedUntil DESC`, name, now),
      idle: this.#tables.column(`${from} <= ? AND ${matters}`, name, now, firm ?? isFollowed),
    };
  }

  /** Turns a class's stream on. Until `started`, `holders` are those that must renew before it is complete. */
  follow(name: string): { epoch: number; holders?: string[] } {
    const now = Date.now();
    const known = this.#feed(name);
    const feed =
      known && known.state !== "off" ? known : { epoch: Math.max(now, (known?.epoch ?? 0) + 1), state: "starting" };
    this.#tables.run("INSERT OR REPLACE INTO feeds VALUES (?, ?, ?, ?)", name, feed.epoch, feed.state, now);
    return feed.state === "on" ? { epoch: feed.epoch } : { epoch: feed.epoch, holders: this.recipients(name).holders };
  }

  started(name: string, epoch: number): void {
    this.#tables.run("UPDATE feeds SET state = 'on' WHERE class = ? AND epoch = ? AND state = 'starting'", name, epoch);
  }

  /** Whether the stream is now off. */
  unfollow(name: string): boolean {
    this.#tables.run("UPDATE feeds SET state = 'off' WHERE class = ? AND askedAt < ?", name, Date.now() - OPENING_MS);
    return (this.#feed(name)?.state ?? "off") === "off";
  }

  #feed(name: string): FeedRow | undefined {
    return this.#tables.rows<FeedRow>("SELECT epoch, state FROM feeds WHERE class = ?", name)[0];
  }

  /** A strategy begins with its last leg, not with its first use, which may be hidden. */
  #listing(symbol: string): Listing {
    const parts = kindOf(symbol) === "strategy" ? legsOf(symbol).map((leg) => leg.symbol) : [symbol];
    const listings = parts.map((part) => {
      const listing = this.#classes.listing(part);
      if (!listing) throw new Refusal(404, "notListed", `${part} is not listed`);
      return listing;
    });
    return listings.reduce((a, b) => ((b.position - a.position || b.at - a.at) > 0 ? b : a));
  }

  /** The settings and the phase with which an instrument was listed. */
  #opening({ class: name, position, at }: Listing): Change[] {
    const { settings } = this.#classes.last(name, "class", position) ?? {};
    const { command } = this.#classes.last(name, "phase", position) ?? {};
    const isRegular = command?.type !== "phase" || command.phase === "regular";
    return [{ at, position, settings }, ...(isRegular ? [] : [{ at, position, command }])];
  }
}
