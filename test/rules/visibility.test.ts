import { expect } from "vitest";
import { redact } from "../../src/protocol/visibility.ts";
import { ALL, auction, complex } from "./scenario.ts";
import type { Venue } from "./venue.ts";

function seenBy(firm: string, v: Venue) {
  return v.exchange.events.flatMap((event) => redact(event, { role: "firm", firm }) ?? []);
}

function notice(v: Venue) {
  const {
    type: _type,
    at: _at,
    seq: _seq,
    ...terms
  } = seenBy("X", v).find((event) => event.type === "auctionStarted") ?? {};
  return v.reflect(terms);
}

const TERMS = { auction: 1, side: "buy", qty: 50, endsAt: 100 };

auction("a Cboe notice gives side and size, and no price", ["cboe", "legacy"], (v) => {
  v.cross(50, "1.08", { autoMatch: true });
  expect(notice(v)).toEqual({ ...TERMS, symbol: v.symbol });
});

auction("an EDGX notice gives the stop too", ["edgx", "bam"], (v) => {
  v.cross(50, "1.08", { limit: "1.09", lastPriority: true });
  expect(notice(v)).toEqual({ ...TERMS, symbol: v.symbol, price: "1.08" });
});

complex("a C-AIM notice gives the stop and the capacity", ["cboe", "edgx"], (v) => {
  v.cross(50, "2.05", { capacity: "professional" });
  expect(notice(v)).toEqual({ ...TERMS, symbol: v.symbol, price: "2.05", capacity: "professional" });
});

function expectHiddenResponse(v: Venue, stop: string, price: string): void {
  v.cross(50, stop);
  const before = v.offers();
  const seen = ["I", "N"].map((firm) => seenBy(firm, v));
  v.respond("m1", 20, price);
  expect(v.offers()).toEqual(before);
  v.cancel("m1");
  expect(["I", "N"].map((firm) => seenBy(firm, v))).toEqual(seen);
}

auction("nobody else learns of a response", ALL, (v) => expectHiddenResponse(v, "1.08", "1.05"));

complex("nobody else learns of a complex response", ["edgx"], (v) => expectHiddenResponse(v, "2.05", "2.00"));

auction("an auction is not in the BBO", ALL, (v) => {
  const before = v.all("bbo");
  v.cross(50, "1.08");
  v.respond("m1", 20, "1.05");
  v.end();
  expect(v.all("bbo")).toEqual(before);
});

auction("only the initiator learns of last priority", ALL, (v) => {
  v.cross(50, "1.08", { lastPriority: true });
  v.respond("m1", 20, "1.08");
  v.end();
  expect(JSON.stringify(seenBy("I", v))).toMatch(/lastPriority.*"rule"/);
  expect(JSON.stringify(seenBy("M", v))).not.toMatch(/lastPriority|initiator|"rule"/);
});
