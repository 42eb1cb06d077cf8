// The tests of a cross that turn on what its sender cannot see. They come after every other test, so that a cross
// that fails for a public reason learns nothing, and one that would learn something risks starting an auction.
import { Flag, Phase, Refusal, Rule } from "../abi";
import { Instrument } from "../instrument";
import { refuse } from "../output";
import { NONE } from "../rank";
import { CrossRecord } from "../records";
import { APPOINTED_MAKER } from "./eligibility";
import { refuseStop } from "./stop-price";

const LEAST_QUOTERS = 3;

/** 6.74A(a)(4). */
function lacksQuoters(instrument: Instrument, cross: CrossRecord): bool {
  return (
    instrument.follows(Rule.threeQuoters) && instrument.phase === Phase.regular && i32(cross.quoters) < LEAST_QUOTERS
  );
}

/** 5.37(b)(3). */
function meetsAon(instrument: Instrument, cross: CrossRecord, stop: i32): bool {
  const side = instrument.sideOf(cross.flags);
  const aon = side.aon.best.rank;
  return instrument.follows(Rule.aon) && aon <= side.top && stop < instrument.auctionIncrement - aon;
}

export function refusesUnseen(instrument: Instrument, cross: CrossRecord, stop: i32): bool {
  if (lacksQuoters(instrument, cross)) return refuse(Refusal.tooFewQuoters, LEAST_QUOTERS);
  const isBlocked = meetsAon(instrument, cross, stop);
  if (instrument.follows(Rule.makerContra) || !cross.hasContra(Flag.marketMaker | Flag.solicited)) {
    return isBlocked && refuseStop(Refusal.stopAon, cross, stop, NONE, NONE);
  }
  // One answer for both causes. A sender who had made sure of one could otherwise ask about the other at no risk.
  const fails = isBlocked || cross.hasContra(APPOINTED_MAKER | Flag.solicited);
  return fails && refuse(Refusal.solicitedMaker, i32(instrument.follows(Rule.aon)));
}
