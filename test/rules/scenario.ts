import { describe, test } from "vitest";
import { Exchange, Venue } from "./venue.ts";

export const CALL_50 = "XYZ270115C00050000";
export const CALL_55 = "XYZ270115C00055000";

const RULEBOOKS = {
  cboe: { rulebook: "cboe", simple: "5.37", complex: "21.22" },
  edgx: { rulebook: "edgx", simple: "21.19", complex: "21.22" },
  bam: { rulebook: "edgx-bam", simple: "21.19", complex: "21.19" },
  legacy: { rulebook: "cboe-legacy", simple: "6.74A", complex: "6.74A" },
};

type Name = keyof typeof RULEBOOKS;
/** The rulebooks to run under, each perhaps with the paragraph that it must cite. */
type Under = Name[] | Partial<Record<Name, string>>;

export const ALL: Name[] = ["cboe", "edgx", "bam", "legacy"];
/** The two whose paragraphs are numbered alike. */
export const AIM: Name[] = ["cboe", "edgx"];
export const NOT_LEGACY: Name[] = ["cboe", "edgx", "bam"];

export const APPOINTMENTS = [
  ...["M", "N", "P", "Q"].map((firm) => ({ firm, role: "mm" })),
  { firm: "D", role: "dpm" },
  { firm: "L", role: "lmm" },
];

/** The class XYZ with the given series listed, seen from `symbol`. */
export function listing(symbol = CALL_50, series = [symbol], name: Name = "cboe", mirror?: string): Venue {
  const { rulebook, simple, complex } = RULEBOOKS[name];
  const venue = new Venue(new Exchange(), symbol, series.includes(symbol) ? simple : complex, mirror);
  venue.set({ rulebook, appointments: APPOINTMENTS });
  venue.raw({ type: "list", symbols: series });
  return venue;
}

function bothWays(title: string, under: Under, run: (name: Name, mirrored: boolean, cites: string) => void): void {
  const cases = Array.isArray(under) ? under.map((name) => [name, ""]) : Object.entries(under);
  describe(title, () => {
    for (const [name, cites] of cases as [Name, string][]) {
      test(`${name}, as written`, () => run(name, false, cites));
      test(`${name}, mirrored`, () => run(name, true, cites));
    }
  });
}

/** A test on an empty book with no away market. */
export function book(title: string, body: (v: Venue) => void): void {
  bothWays(title, ["cboe"], (name, mirrored) => body(listing(CALL_50, [CALL_50], name, mirrored ? "2.10" : undefined)));
}

/** 6.74A(a)(4) wants three market makers. These quote too wide to matter. */
function quoteWide(v: Venue, bid: string, ask: string): void {
  for (const id of ["m0", "n0", "p0"]) v.quote(id, 10, bid, ask);
}

/** A test in a series whose away market is 1.00 to 1.10, ten contracts a side. */
export function auction(title: string, under: Under, body: (v: Venue, cites: string) => void): void {
  bothWays(title, under, (name, mirrored, cites) => {
    const v = listing(CALL_50, [CALL_50], name, mirrored ? "2.10" : undefined);
    v.away("1.00", "1.10");
    if (name === "legacy") quoteWide(v, "0.50", "1.60");
    body(v, cites);
  });
}

interface Legs {
  long: Venue;
  short: Venue;
}

/** A test in a call vertical. Q quotes the long leg 3.00 to 3.10 and the short 1.00 to 1.10: the SBBO is 1.90 to 2.10. */
export function complex(title: string, under: Under, body: (v: Venue, legs: Legs, cites: string) => void): void {
  bothWays(title, under, (name, mirrored, cites) => {
    const v = listing(`B1.${CALL_50}_S1.${CALL_55}`, [CALL_50, CALL_55], name, mirrored ? "4.00" : undefined);
    const long = new Venue(v.exchange, CALL_50, v.rule, mirrored ? "6.10" : undefined);
    const short = new Venue(v.exchange, CALL_55, v.rule, mirrored ? "2.10" : undefined);
    long.quote("q0", 10, "3.00", "3.10");
    short.quote("q0", 10, "1.00", "1.10");
    if (name === "legacy") {
      quoteWide(long, "2.50", "3.60");
      quoteWide(short, "0.50", "1.60");
    }
    body(v, { long, short }, cites);
  });
}
