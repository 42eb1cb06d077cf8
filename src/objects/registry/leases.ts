import { isShared, isStrategyHost } from "../../journal/placement.ts";
import type { Change } from "../../journal/registry-entry.ts";
import { legsOf } from "../../protocol/strategy.ts";
import { kindOf } from "../../protocol/symbol.ts";
import {
  type Grant,
  LEASE_MS,
  type LeaseRequest,
  type Listed,
  type Recipients,
} from "../../service/objects/registry.ts";
import { Refusal } from "../../service/refusal.ts";
import type { Classes, Listing } from "./classes.ts";
import type { Placements } from "./placements.ts";
import type { Standings } from "./standings.ts";
import type { Tables } from "./tables.ts";

const CHANGES_AT_ONCE = 200;
/** A stream that was asked for this lately may be about to open. */
const OPENING_MS = 60_000;

interface FeedRow {
  epoch: number;
  state: "starting" | "on" | "off";
}

function notListed(symbol: string): Refusal {
  return new Refusal(404, "notListed", `${symbol} is not listed`);
}

/** Which hosts are acting on what they last heard, and so must be told of a change. */
export class Leases {
  readonly #tables: Tables;
  readonly #classes: Classes;
  readonly #placements: Placements;
  readonly #standings: Standings;

  constructor(tables: Tables, classes: Classes, placements: Placements, standings: Standings) {
    this.#tables = tables;
    this.#classes = classes;
    this.#placements = placements;
    this.#standings = standings;
  }

  grant(request: LeaseRequest): Grant {
    const { host, instruments, position, cancelled, firms, tradedUntil } = request;
    const name = this.#classOf(host);
    const alone = instruments === 0 ? [host] : [];
    const listed = this.#listed(isShared(host) ? this.#placements.joinedAfter(host, instruments) : alone);
    const starts = listed.flatMap(({ opening }) => opening);
    const from = starts.reduce((least, start) => Math.min(least, start.position), position || Number.MAX_SAFE_INTEGER);
    // A new instrument has nothing to cancel, but quotes of a connection that has just ended may wait for it.
    const query = `SELECT change FROM log WHERE class = ? AND position > ?
      AND (type IN ('class', 'phase') OR position > ? OR change ->> 'connection' AND change ->> 'at' > ?)
      ORDER BY position LIMIT ?`;
    const skipped = instruments === 0 ? Number.MAX_SAFE_INTEGER : cancelled;
    const changes = this.#tables.parsed<Change>(query, name, from, skipped, Date.now() - LEASE_MS, CHANGES_AT_ONCE);
    const more = changes.length === CHANGES_AT_ONCE;
    const last = changes.at(-1) ?? starts.find((start) => start.position === from);
    const end = this.#classes.position(name);
    if (last && !more && last.position < end) changes.push({ at: last.at, position: end });
    this.note(name, host, firms, Date.now() + LEASE_MS, tradedUntil);
    const feed = this.#feed(name);
    const legs = isStrategyHost(host) ? legsOf(host).map((leg) => leg.symbol) : [];
    const legHosts = legs.map((leg) => this.#placements.hostOf(leg));
    const legsAsListed = legs.length > 0 ? this.#classes.asListed(legs) : [];
    const epoch = feed?.state === "off" ? undefined : feed?.epoch;
    const hasStanding = request.standing !== undefined && request.standing >= this.#standings.changedAt(name);
    const standing = hasStanding ? undefined : { ...this.#standings.of(name), position: end };
    return { class: name, listed, changes, more, epoch, legHosts, legsAsListed, standing };
  }

  /** A request can arrive after a later one, so neither the firms nor the trading are ever taken back. */
  note(name: string, host: string, firms: string[], leasedUntil = 0, tradedUntil = 0): void {
    this.#tables.run(
      `INSERT INTO journals VALUES (?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET leasedUntil = excluded.leasedUntil,
        tradedUntil = max(coalesce(tradedUntil, 0), excluded.tradedUntil),
        firms = (SELECT json_group_array(value) FROM (
          SELECT value FROM json_each(firms) UNION SELECT value FROM json_each(excluded.firms)))`,
      ...[name, host, leasedUntil, JSON.stringify(firms), tradedUntil],
    );
  }

  /** An idle host counts if `firm` has been there; or without `firm`, if anyone could be waiting to hear. */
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

  /** The hosts where a firm may have interest, or without `firm` where anyone may. */
  hostsWith(name: string, firm: string | undefined): string[] {
    const { holders, idle } = this.recipients(name, firm);
    return holders.concat(idle);
  }

  /** A holder may not have told of its last trade yet. A host of format 1 told of none, but traded only under a lease. */
  trading(name: string, from: number): string[] {
    const query = `SELECT symbol FROM journals WHERE class = ?
      AND (leasedUntil > ? OR coalesce(tradedUntil, leasedUntil) >= max(?, 1)) ORDER BY symbol`;
    return this.#tables.column(query, name, Date.now(), from);
  }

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

  unfollow(name: string): boolean {
    this.#tables.run("UPDATE feeds SET state = 'off' WHERE class = ? AND askedAt < ?", name, Date.now() - OPENING_MS);
    return (this.#feed(name)?.state ?? "off") === "off";
  }

  #feed(name: string): FeedRow | undefined {
    return this.#tables.rows<FeedRow>("SELECT epoch, state FROM feeds WHERE class = ?", name)[0];
  }

  #classOf(host: string): string {
    if (!isShared(host)) return this.#listing(host).class;
    const [name] = this.#tables.column("SELECT class FROM placements WHERE host = ? LIMIT 1", host);
    if (name === undefined) throw notListed(host);
    return name;
  }

  /** A strategy begins with its last leg, not with its first use, which may be hidden. */
  #listing(symbol: string): Listing {
    const parts = kindOf(symbol) === "strategy" ? legsOf(symbol).map((leg) => leg.symbol) : [symbol];
    const listings = parts.map((part) => {
      const listing = this.#classes.listing(part);
      if (!listing) throw notListed(part);
      return listing;
    });
    return listings.reduce((a, b) => ((b.position - a.position || b.at - a.at) > 0 ? b : a));
  }

  #listed(symbols: string[]): Listed[] {
    const runs: Listed[] = [];
    for (const symbol of symbols) {
      const listing = this.#listing(symbol);
      const run = runs.at(-1);
      if (run?.opening[0]?.position === listing.position && run.opening[0].at === listing.at) run.symbols.push(symbol);
      else runs.push({ symbols: [symbol], opening: this.#opening(listing) });
    }
    return runs;
  }

  /** The settings and the phase with which an instrument was listed. */
  #opening({ class: name, position, at }: Listing): Change[] {
    const { settings } = this.#classes.last(name, "class", position) ?? {};
    const { command } = this.#classes.last(name, "phase", position) ?? {};
    const isRegular = command?.type !== "phase" || command.phase === "regular";
    return [{ at, position, settings }, ...(isRegular ? [] : [{ at, position, command }])];
  }
}
