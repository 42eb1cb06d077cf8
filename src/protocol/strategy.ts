import { InputError, quoted } from "./errors.ts";
import { kindOf, notSeries, readRoot, readSeries, seriesFault, upperAscii } from "./symbol.ts";

export interface Leg {
  symbol: string;
  side: "buy" | "sell";
  /** Contracts for each unit of the strategy; for a stock leg, lots of 100 shares. */
  ratio: number;
}

/** A canonical symbol, and whether the sender's spelling had every side the other way round. */
export interface Spelled {
  symbol: string;
  flipped: boolean;
}

export const MIN_LEGS = 2;
export const MAX_LEGS = 16;
export const MAX_RATIO = 999;

const LEG = /^([BS])([1-9]\d{0,2})\.(.+)$/;
/** Not every underscore parts two legs, since XYZ_011527C50 is one series. */
const BETWEEN_LEGS = /_(?![\d_])/;
const STRATEGY = /^\s*[BS]\d+\.|_[BS]\d+\./i;

export function opposite(side: "buy" | "sell"): "buy" | "sell" {
  return side === "buy" ? "sell" : "buy";
}

/** The legs of a strategy's symbol. */
export function legsOf(symbol: string): Leg[] {
  return upperAscii(symbol.trim())
    .split(BETWEEN_LEGS)
    .map((part) => {
      const [, side, ratio, name = ""] = LEG.exec(part) ?? [];
      const leg = readSeries(name) ?? readRoot(name);
      if (leg === undefined) {
        throw new InputError(
          "symbol",
          seriesFault(name) ?? `${quoted(part)} is not a leg such as B1.XYZ270115C00050000`,
        );
      }
      return { symbol: leg, side: side === "B" ? "buy" : "sell", ratio: Number(ratio) };
    });
}

function isStock(leg: Leg): boolean {
  return kindOf(leg.symbol) === "stock";
}

/** The legs in the order given, or with `flipped` each on its other side. */
export function spellLegs(legs: readonly Leg[], flipped: boolean): string {
  return legs.map((leg) => `${(leg.side === "buy") !== flipped ? "B" : "S"}${leg.ratio}.${leg.symbol}`).join("_");
}

/** Option legs sorted by symbol, the stock leg last, the first leg a buy. */
export function spellStrategy(legs: readonly Leg[], field: string): Spelled {
  if (legs.length < MIN_LEGS || legs.length > MAX_LEGS) {
    throw new InputError(field, `a strategy has ${MIN_LEGS} to ${MAX_LEGS} legs, not ${legs.length}`);
  }
  if (legs.filter(isStock).length > 1) throw new InputError(field, "a strategy has at most one stock leg");
  const sorted = legs.toSorted((a, b) => Number(isStock(a)) - Number(isStock(b)) || (a.symbol < b.symbol ? -1 : 1));
  const repeated = sorted.find((leg, i) => leg.symbol === sorted[i - 1]?.symbol);
  if (repeated) throw new InputError(field, `${repeated.symbol} is a leg twice`);
  const flipped = sorted[0]?.side === "sell";
  return { symbol: spellLegs(sorted, flipped), flipped };
}

// Commands name few instruments many times over. The bound keeps junk from filling memory.
const MAX_REMEMBERED = 30_000;
const MAX_REMEMBERED_LENGTH = 120;
const remembered = new Map<string, Spelled>();

/** What `readSymbol` lately gave for this spelling, if anything. */
export function recallSymbol(text: string): Spelled | undefined {
  return remembered.get(text);
}

/** Reads the symbol of a series, a stock or a strategy, in any accepted spelling. */
export function readSymbol(text: string): Spelled {
  const known = remembered.get(text);
  if (known) return known;
  const simple = readSeries(text) ?? readRoot(text);
  if (simple === undefined && !STRATEGY.test(text)) throw new InputError("symbol", notSeries(text));
  const spelled = simple === undefined ? spellStrategy(legsOf(text), "symbol") : { symbol: simple, flipped: false };
  if (remembered.size >= MAX_REMEMBERED) remembered.clear();
  if (text.length <= MAX_REMEMBERED_LENGTH) remembered.set(text, spelled);
  return spelled;
}
