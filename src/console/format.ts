import { dollars } from "../explain/money.ts";
import { type Decimal, formatAmount } from "../protocol/price.ts";
import type { Rulebook } from "../protocol/settings.ts";
import { legsOf } from "../protocol/strategy.ts";
import { kindOf, termsOf } from "../protocol/symbol.ts";

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

export const RULEBOOKS: Record<Rulebook, { name: string; rule: string }> = {
  cboe: { name: "Cboe AIM", rule: "5.37" },
  edgx: { name: "EDGX AIM", rule: "21.19" },
  "edgx-bam": { name: "EDGX BAM", rule: "21.19, former" },
  "cboe-legacy": { name: "Cboe legacy AIM", rule: "6.74A" },
};

/** What stands where there is no value. */
export const NONE = "–";

export function count(value: number | undefined): string {
  return value === undefined ? NONE : value.toLocaleString("en-US");
}

export function percent(part: number, whole: number): string {
  if (whole === 0) return NONE;
  return (part / whole).toLocaleString("en-US", { style: "percent", maximumFractionDigits: 1 });
}

export function signedDollars(amount: Decimal): string {
  return `${amount.startsWith("-") ? "−" : ""}${dollars(amount)}`;
}

export function clockTime(at: number): string {
  const parts = { hour: "2-digit", minute: "2-digit", second: "2-digit", fractionalSecondDigits: 3 } as const;
  return new Date(at).toLocaleTimeString("en-GB", parts);
}

export function dateTime(at: number): string {
  return `${new Date(at).toLocaleDateString("en-GB", { dateStyle: "medium" })}, ${clockTime(at)}`;
}

/** `270115` is "15 Jan 2027". */
export function expiryName(expiry: string): string {
  return `${Number(expiry.slice(4))} ${MONTHS[Number(expiry.slice(2, 4)) - 1]} 20${expiry.slice(0, 2)}`;
}

export function strikeName(strike: number): string {
  return formatAmount(strike).replace(/\.?0+$/, "");
}

/** A series or a stock, as what its neighbours in a strategy may share with it and what is its own. */
function partsOf(symbol: string): [shared: string, own: string] {
  if (kindOf(symbol) === "stock") return [symbol, "stock"];
  const { root, expiry, strike, right } = termsOf(symbol);
  return [`${root} ${expiryName(expiry)}`, `${strikeName(strike)} ${right === "C" ? "call" : "put"}`];
}

/** A canonical symbol as a trader would say it: "XYZ 15 Jan 2027: +1× 50 call, −1× 55 call". */
export function instrumentName(symbol: string): string {
  if (kindOf(symbol) !== "strategy") return partsOf(symbol).join(" ");
  const groups = [...Map.groupBy(legsOf(symbol), (leg) => partsOf(leg.symbol)[0])].map(([shared, legs]) => {
    const own = legs.map((leg) => `${leg.side === "buy" ? "+" : "−"}${leg.ratio}× ${partsOf(leg.symbol)[1]}`);
    return `${shared}: ${own.join(", ")}`;
  });
  return groups.join("; ");
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A name from the protocol as words: `awayMarketMaker` is "Away market maker". */
export function words(name: string): string {
  if (/^(ioc|fok|gtc|iso|mm|pmm|dpm|lmm)$/.test(name)) return name.toUpperCase();
  return capitalized(name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`));
}

export function marketName(symbol: string): string {
  return kindOf(symbol) === "strategy" ? "SBBO" : "NBBO";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
