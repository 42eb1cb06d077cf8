import type { Market } from "./market.ts";
import { firmsOf, type Piece } from "./terms.ts";

/** 5.32(a)(2)(B)(iii): an on-floor holder counts only in a class with no off-floor one. */
function holder(m: Market, role: string) {
  const holders = m.settings.appointments.filter((each) => each.role !== "mm");
  const offFloor = holders.filter((each) => each.floor !== "on");
  return (offFloor.length > 0 ? offFloor : holders).find((each) => each.role === role)?.firm;
}

function contractsDue(overlay: string, others: number, contracts: number) {
  if (overlay === "smallOrder") return contracts;
  if (overlay === "pmm") {
    const percent = [0, 60][others] ?? 40;
    return Math.max(1, Math.floor((contracts * percent + 50) / 100));
  }
  return Math.floor((contracts * ([0, 50, 40][others] ?? 30)) / 100);
}

/** The first entitlement in the class's sequence that applies among `pieces`, of which `contracts` will trade. */
export function entitlement(m: Market, taker: Piece, size: number, pieces: Piece[], contracts: number) {
  const quoteOf = (firm?: string) => pieces.find((piece) => piece.kind === "quote" && piece.firm === firm);
  const regular = m.phase === "regular";
  const small = size <= m.settings.smallOrderQty;
  const quotes = {
    pmm: regular && quoteOf(taker.preferred),
    dpm: regular && quoteOf(holder(m, "dpm")),
    lmm: regular && quoteOf(holder(m, "lmm")),
    smallOrder: small && (quoteOf(holder(m, "dpm")) ?? quoteOf(holder(m, "lmm"))),
  };
  const step = m.settings.overlays.find((overlay) => quotes[overlay]);
  if (!step) return undefined;
  const quote: Piece = quotes[step];
  const others = firmsOf(pieces).length - 1;
  return { step, quote, size: Math.min(quote.shown, contractsDue(step, others, contracts)) };
}
