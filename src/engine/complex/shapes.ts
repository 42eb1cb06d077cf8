// What a strategy's legs say about its worth, for the price checks of 6.53C.08, and its type, for 6.74A.07.
import type { Price } from "../../protocol/price.ts";
import type { ComplexType } from "../../protocol/settings.ts";
import { type Leg, opposite } from "../../protocol/strategy.ts";
import { kindOf, type SeriesTerms, termsOf } from "../../protocol/symbol.ts";

export interface Shape {
  type: ComplexType;
  /** What buying the strategy should be. Absent where the legs do not say. */
  nature: "debit" | "credit" | undefined;
  /** A vertical, a true butterfly or a box, with the most that it can be worth. */
  spread: { name: string; width: Price } | undefined;
  /** If every leg is bought: how many option contracts one unit has. */
  boughtContracts: number | undefined;
}

type Option = Leg & SeriesTerms;

/** Higher for the strike that is worth more. */
function worth({ right, strike }: Option): number {
  return right === "C" ? -strike : strike;
}

/** An adjusted root, which ends in a digit, delivers something else than the class's other roots do. */
function deliverAlike(a: Option, b: Option): boolean {
  return a.root === b.root || !(/\d$/.test(a.root) || /\d$/.test(b.root));
}

/** Whether each contract on the other side pairs with its own contract on `side` that is worth at least as much. */
function isCovered(options: Option[], side: Leg["side"]): boolean {
  const covers = options.filter((leg) => leg.side === side).map((leg) => ({ ...leg }));
  // The latest expiry has the fewest covers, so it chooses first, and takes the cheapest strike that will do.
  covers.sort((a, b) => worth(a) - worth(b));
  const sold = options.filter((leg) => leg.side !== side).sort((a, b) => Number(b.expiry) - Number(a.expiry));
  return sold.every((leg) => {
    let uncovered = leg.ratio;
    for (const cover of covers) {
      if (cover.right !== leg.right || cover.expiry < leg.expiry || worth(cover) < worth(leg)) continue;
      if (!deliverAlike(cover, leg)) continue;
      const paired = Math.min(uncovered, cover.ratio);
      cover.ratio -= paired;
      uncovered -= paired;
    }
    return uncovered === 0;
  });
}

function isPair(a: Option | undefined, b: Option | undefined): boolean {
  return a !== undefined && b !== undefined && a.right === b.right && a.side !== b.side && a.strike < b.strike;
}

/** `options` are sorted by right and then by strike. */
function spreadOf(options: Option[]): Shape["spread"] {
  const [a, b, c, d] = options;
  if (!a || !b || !isPair(a, b) || options.some((leg) => leg.expiry !== a.expiry || !deliverAlike(leg, a)))
    return undefined;
  const width = b.strike - a.strike;
  const ratios = options.map((leg) => leg.ratio).join();
  if (ratios === "1,1") return { name: "vertical", width };
  // A skewed butterfly, whose wings differ, has no such bound.
  if (ratios === "1,2,1" && c && isPair(b, c) && c.strike - b.strike === width)
    return { name: "true butterfly", width };
  if (ratios !== "1,1,1,1" || !c || !d || !isPair(c, d)) return undefined;
  const isBox = c.right !== a.right && c.side !== a.side && c.strike === a.strike && d.strike === b.strike;
  return isBox ? { name: "box", width } : undefined;
}

function typeOfPair(a: Option, b: Option): ComplexType {
  const [isSameExpiry, isSameStrike] = [a.expiry === b.expiry, a.strike === b.strike];
  if (a.right !== b.right) {
    if (!isSameExpiry || a.ratio !== b.ratio) return "other";
    return a.side !== b.side ? "combination" : isSameStrike ? "straddle" : "strangle";
  }
  if (a.side === b.side || (isSameExpiry && isSameStrike)) return "other";
  if (a.ratio !== b.ratio) return "ratio";
  return isSameExpiry ? "vertical" : isSameStrike ? "calendar" : "diagonal";
}

/** `options` are sorted by right and then by strike. A butterfly may be skewed. */
function typeOf(options: Option[], spread: Shape["spread"]): ComplexType {
  const [a, b, c] = options;
  if (!a || !b || options.some((leg) => !deliverAlike(leg, a))) return "other";
  if (!c) return typeOfPair(a, b);
  const hasWings = options.map((leg) => leg.ratio).join() === "1,2,1" && isPair(a, b) && isPair(b, c);
  if (hasWings && options.every((leg) => leg.expiry === a.expiry)) return "butterfly";
  return spread?.name === "box" ? "box" : "other";
}

export function shapeOf(legs: readonly Leg[]): Shape {
  const stock = legs.find((leg) => kindOf(leg.symbol) === "stock");
  const options = legs
    .filter((leg) => leg !== stock)
    .map((leg) => ({ ...leg, ...termsOf(leg.symbol) }))
    .sort((a, b) => a.right.localeCompare(b.right) || a.strike - b.strike);
  const spread = stock ? undefined : spreadOf(options);
  const pays = (side: Leg["side"]): boolean =>
    spread?.name === "true butterfly"
      ? options[0]?.side === side
      : stock?.side !== opposite(side) && isCovered(options, side);
  const [isDebit, isCredit] = [pays("buy"), pays("sell")];
  const contracts = options.reduce((sum, leg) => sum + leg.ratio, 0);
  return {
    type: stock ? "stockOption" : typeOf(options, spread),
    // Two roots of one class can make a strategy that is both, and so neither.
    nature: isDebit === isCredit ? undefined : isDebit ? "debit" : "credit",
    spread,
    boughtContracts: legs.every((leg) => leg.side === "buy") ? contracts : undefined,
  };
}
