import { kindOf, termsOf } from "../../src/protocol/symbol.ts";
import { auctionIncrement } from "./floor.ts";
import type { Market } from "./market.ts";
import { deliverable, maxValueOf } from "./price-checks.ts";
import { synthetic } from "./sbbo.ts";
import { atOrAbove, broken, highest, other, read, roundedDown, up } from "./terms.ts";

/** Each type by what its legs, in the order of their strikes, have in common. */
function typeOf(strategy) {
  if (strategy.some((leg) => kindOf(leg.symbol) === "stock")) return "stockOption";
  const legs = strategy.map((leg) => ({ ...leg, ...termsOf(leg.symbol) }));
  legs.sort((a, b) => a.strike - b.strike || a.right.localeCompare(b.right));
  const count = (field: string) => new Set(legs.map((leg) => leg[field])).size;
  if (new Set(legs.map(deliverable)).size > 1) return "other";
  const signs = legs.map((leg) => (leg.side === legs[0].side ? "+" : "-") + leg.ratio).join("");
  const terms = `${count("right")} rights, ${count("expiry")} expiries, ${count("strike")} strikes`;
  const isRatio = /^\+\d+-\d+$/.test(signs) && count("ratio") === 2 && count("right") === 1;
  if (isRatio && count("expiry") + count("strike") > 2) return "ratio";
  if (signs === "+1-1-1+1" && legs.map((leg) => leg.right).join("") !== "CPCP") return "other";
  const types = {
    "+1-1: 1 rights, 1 expiries, 2 strikes": "vertical",
    "+1-1: 1 rights, 2 expiries, 1 strikes": "calendar",
    "+1-1: 1 rights, 2 expiries, 2 strikes": "diagonal",
    "+1+1: 2 rights, 1 expiries, 1 strikes": "straddle",
    "+1+1: 2 rights, 1 expiries, 2 strikes": "strangle",
    "+1-1: 2 rights, 1 expiries, 1 strikes": "combination",
    "+1-1: 2 rights, 1 expiries, 2 strikes": "combination",
    "+1-2+1: 1 rights, 1 expiries, 3 strikes": "butterfly",
    "+1-1-1+1: 2 rights, 1 expiries, 2 strikes": "box",
  };
  return types[`${signs}: ${terms}`] ?? "other";
}

/** 6.74A.08(a), and for a strategy (b) as well. */
export function crossesCustomers({ legs, settings: { aim } }: Market) {
  const designated = aim.complexCustomerCross === undefined ? aim.complex : aim.complexCustomerCross;
  return aim.customerCross && (!legs || designated);
}

/** 6.74A.07: the order's type, origin and marketability. */
export function complexEligibilityFaults(m: Market, { side, capacity, limit }) {
  if (!m.legs) return [];
  const { rulebook, aim } = m.settings;
  const rule = rulebook === "cboe-legacy" ? "6.74A.07" : null;
  const marketable = limit === undefined || atOrAbove(side, read(limit), synthetic(m, other(side)));
  return broken(
    [aim.complexTypes?.includes(typeOf(m.legs)) === false, rule],
    [aim.complexOrigins?.includes(capacity) === false, rule],
    [aim.complexMarketability === (marketable ? "nonMarketable" : "marketable"), rule],
  );
}

/** 6.53C.08(g): the contras follow the responses no further than the maximum value. */
export function autoMatchLimitOf(m: Market, { side, autoMatch, autoMatchLimit }) {
  // A limit off the increment starts no auction, and a legacy customer cross only repeats it.
  if (read(autoMatchLimit) % auctionIncrement(m)) return read(autoMatchLimit);
  const most = autoMatch ? maxValueOf(m) : undefined;
  const last = most === undefined ? undefined : roundedDown(other(side), -up(side) * most, auctionIncrement(m));
  return highest(side, read(autoMatchLimit), last);
}
