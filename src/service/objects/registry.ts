// What can be asked of the registry: classes, listings, leases and keys.

import type { SavedStanding } from "../../engine/standing.ts";
import type { Place } from "../../journal/placement.ts";
import type { Change, RegistryEntry } from "../../journal/registry-entry.ts";
import type { ClassCommand, ClassWideCommand, ListCommand, StandingCommand } from "../../protocol/commands.ts";
import type { ClassInfo, Identity, KeyInfo, NewKey, SymbolsPage, Ticket } from "../../protocol/http.ts";
import type { Affiliations } from "../../report/schema.ts";
import type { Reply } from "../refusal.ts";
import type { StreamObject } from "./streams.ts";

export const KEY_FORM = /^bf_[0-9a-f]{48}$/;
export const LEASE_MS = 30_000;

export type RegistryCommand = ClassCommand | ListCommand | ClassWideCommand | StandingCommand;

/** The hosts that a change concerns. It holds once `holders` have it; the `idle` are told so that their readers hear. */
export interface Recipients {
  holders: string[];
  idle: string[];
}

/** A change that is in the class's log, and the hosts that the caller must now take it to. */
export type Logged = Recipients & { class: string; change: Change };

/** Who is creating strategies, and how many it may create in a day. */
export interface Creator {
  name: string;
  most: number;
}

export interface LeaseRequest {
  host: string;
  /** How many of its instruments the host has begun. */
  instruments: number;
  /** The last change of the class that they all have. */
  position: number;
  /** No mass cancel up to this change can find anything there. */
  cancelled: number;
  /** The change as of which the host has the class's consents and suspensions, if it has them. */
  standing: number | undefined;
  /** All that may have interest there. */
  firms: string[];
  /** None of the host's auctions and trades is later than this. */
  tradedUntil: number;
}

/** Instruments that were listed together, and the settings and phase with which they begin. */
export interface Listed {
  symbols: string[];
  opening: Change[];
}

export interface Grant {
  class: string;
  /** The instruments that the host has yet to begin, in their order. */
  listed: Listed[];
  changes: Change[];
  /** The log goes on past `changes`, so this is no lease yet. */
  more: boolean;
  /** Set while someone follows the class's stream. */
  epoch?: number | undefined;
  /** For a strategy that has a host to itself. */
  legHosts: string[];
  /** Its option legs, in the order of their listing. */
  legsAsListed: string[];
  /** The consents and suspensions as of the change `position`, unless the host has them already. */
  standing?: (SavedStanding & { position: number }) | undefined;
}

export interface RegistryCalls {
  /** Gives a change for each class that the command concerns. `connection` is set on a cancel on disconnect. */
  execute(command: RegistryCommand, connection?: number): Reply<Logged[]>;
  /** Tries commands and undoes them, so that an array with a bad one changes nothing. Each comes with its path. */
  rehearse(commands: [path: string, command: RegistryCommand][]): Reply<void>;
  /** Of each series or stock, or `null` where it is not listed. */
  places(symbols: string[]): Reply<(Place | null)[]>;
  /** The host of each strategy, once `creator` has created as many as it may; else `null`. The legs must be listed. */
  claimStrategies(symbols: string[], creator?: Creator): Reply<(string | null)[]>;
  /** The strategies on a series or stock that have hosts of their own. */
  strategiesOn(leg: string): Reply<string[]>;
  classes(): Reply<ClassInfo[]>;
  classInfo(name: string): Reply<ClassInfo>;
  /** The place of the class's last change, or 0 if there is no such class. */
  position(name: string): Reply<number>;
  symbols(table: "series" | "journals", name: string, after: string, limit: number): Reply<SymbolsPage>;
  /** The hosts of a class that may have had an auction or a trade at `from` or later. */
  tradingHosts(name: string, from: number): Reply<string[]>;
  /** The hosts of a class where a firm may have interest, or without `firm` where anyone may. */
  hostsWith(name: string, firm: string | undefined): Reply<string[]>;

  lease(request: LeaseRequest): Reply<Grant>;
  /** Turns a class's stream on. Until `followed`, `holders` are those that must renew before it is complete. */
  follow(name: string): Reply<{ epoch: number; holders?: string[] }>;
  followed(name: string, epoch: number): Reply<void>;
  /** Whether the stream is now off. */
  unfollow(name: string): Reply<boolean>;

  createKey(wanted: Pick<KeyInfo, "role" | "firm" | "label">): Reply<NewKey>;
  keys(): Reply<KeyInfo[]>;
  identify(hash: string): Reply<Identity | undefined>;
  /** Gives the objects that may still hold a socket of the key. */
  revoke(id: string): Reply<StreamObject[]>;
  /** Notes where a key opens a stream, so that a revocation finds it. */
  watch(id: string, object: StreamObject): Reply<void>;
  unwatch(id: string, objects: StreamObject[]): Reply<void>;
  issueTicket(identity: Identity): Reply<Ticket>;
  redeemTicket(ticket: string): Reply<Identity | undefined>;

  affiliations(): Reply<Affiliations>;
  setAffiliations(affiliations: Affiliations): Reply<void>;
  export(): Reply<RegistryEntry[]>;
  restore(entries: RegistryEntry[]): Reply<void>;
}
