// Every way in which the rulebooks differ. The core reads these switches and never asks which rulebook it runs.
import { Rule } from "../../assembly/abi.ts";
import type { Rulebook } from "../protocol/settings.ts";

/** A rule text: a rulebook for a series, or one of the two for a strategy. */
export type Text = Rulebook | "complex" | "legacy-complex";

const LEGACY: Text[] = ["cboe-legacy", "legacy-complex"];
const EDGX: Text[] = ["edgx", "edgx-bam"];

/** The texts that have each switch. */
const SWITCHES: Record<keyof typeof Rule, Text[]> = {
  /** A small order must improve the NBBO only when that is a cent wide: 21.19(b)(1)(A). */
  pennyWideTest: EDGX,
  /** A customer may join a non-customer's bid only under the customer overlay: 21.19(b)(2)(B). */
  joinNeedsOverlay: EDGX,
  /** Any order may join a non-customer's bid: 6.74A has no same-side test. */
  anyoneMayJoin: LEGACY,
  /** The stop is tested against the legs, with no improvement for a small order: 21.22(b). */
  syntheticStopTests: ["complex"],
  /** All-or-none orders bind the stop and trade at better prices: 5.37(b)(3), (e)(2)(E). */
  aon: ["cboe"],
  /** AIM ISO: 5.37(b)(4)(A), and the bracketed 21.19(b)(6). */
  iso: ["cboe", ...EDGX],
  /** Sweep and AIM: 5.37(b)(4)(B). */
  sweep: ["cboe", "edgx"],
  /** Either kind of sweep may start while the NBBO is crossed: 5.37(a)(7). */
  sweepWhenCrossed: ["cboe", "edgx"],
  /** An appointed market maker may be a contra. */
  makerContra: ["complex"],
  /** It may if it is the initiator, and so not solicited: the bracketed 21.19(a)(6), 6.74A.04. */
  ownMakerContra: ["edgx-bam", ...LEGACY],
  /** 6.74A(a)(4). */
  threeQuoters: LEGACY,
  /** No auction overlaps another, whatever its size: 6.74A(b). */
  oneAtATime: LEGACY,
  /** An auto-match may leave out its stop: 6.74A(b)(1)(A)(ii). */
  derivedStop: LEGACY,
  /** AIM Retained orders, whose limit is in the standard increment: 6.74A.09. */
  retain: LEGACY,
  /** A customer cross is in the standard increment: 6.74A.08. */
  standardCrossIncrement: LEGACY,
  /** A customer cross at an opposite customer's price is auctioned: the bracketed 21.19(c)(3). */
  lockedCrossIsAuctioned: ["edgx-bam"],
  /** A customer in any leg bars a customer cross at both sides of the SBBO, not just at its own: 21.22(f)(1). */
  anyLegBarsCross: ["complex"],
  /** "All Users" may respond: 5.37(c)(5). */
  initiatorMayRespond: ["cboe", ...LEGACY],
  /** Only appointed market makers and agents for booked orders respond: 6.74A(b)(1)(D), (E), (H). */
  makersAndAgentsRespond: LEGACY,
  /** A response can be cancelled but not changed: 6.74A(b)(1)(I). */
  fixedResponses: LEGACY,
  /** Marketable and improving orders end the auction and trade in it: 6.74A(b)(2), (b)(3)(D), (E), (K). */
  unrelatedOrders: LEGACY,
  /** 6.74A(b)(2)(F). */
  haltExecutes: LEGACY,
  /** 21.22(e)(1)(C). */
  alwaysProRata: ["complex"],
  /** A firm's orders and responses are not added up. */
  byPiece: LEGACY,
  /** Each competing quote, order or response counts toward the 40%: the bracketed 21.19(b)(1)(A). */
  piecesAreRivals: ["edgx-bam"],
  /** The initiator's share is of the initial order: at a single price, and under auto-match. */
  singleShareOfInitial: ["edgx-bam", ...LEGACY],
  matchShareOfInitial: ["edgx-bam"],
  /** With no rival the share is 50%. 6.74A(b)(3)(F) allows that against exactly one. */
  halfWithNoRival: ["cboe", ...EDGX, "complex"],
  /** The share is at least one contract. */
  oneContract: ["cboe", "edgx", "complex", ...LEGACY],
  /** Unchanged quotes go first, and the initiating firm's own interest last: 6.74A(b)(3)(F) to (H). */
  unchangedFirst: LEGACY,
  /** 6.74A(b)(3)(I). */
  lockedCustomer: ["cboe-legacy"],
};

/** What the host decides by itself. */
const FEATURES = {
  noticeShowsPrice: [...EDGX, "complex"],
  noticeShowsCapacity: ["complex"],
  /** The others fix the auction increment at a cent. */
  classIncrement: ["cboe", ...LEGACY],
  /** `minQty`, `maxQty` and `initiatorPercent`: 6.74A(a)(1), (b)(3)(F). */
  classSizes: LEGACY,
  priorityOrders: ["cboe", ...EDGX],
} satisfies Record<string, Text[]>;

/** BAM has no complex auctions. Cboe's own complex rule, 5.38, is taken to be the same as 21.22. */
const COMPLEX_TEXTS: Record<Rulebook, Text> = {
  cboe: "complex",
  edgx: "complex",
  "edgx-bam": "edgx-bam",
  "cboe-legacy": "legacy-complex",
};

export function textOf(rulebook: Rulebook, isComplex: boolean): Text {
  return isComplex ? COMPLEX_TEXTS[rulebook] : rulebook;
}

export function hasComplexAuctions(rulebook: Rulebook): boolean {
  return COMPLEX_TEXTS[rulebook] !== rulebook;
}

export function has(text: Text, feature: keyof typeof FEATURES | keyof typeof Rule): boolean {
  const texts: Record<typeof feature, Text[]> = ALL;
  return texts[feature].includes(text);
}

const ALL = { ...SWITCHES, ...FEATURES };

export function switchesOf(text: Text): number {
  const names = Object.keys(SWITCHES) as (keyof typeof Rule)[];
  return names.reduce((bits, name) => (has(text, name) ? bits | Rule[name] : bits), 0);
}
