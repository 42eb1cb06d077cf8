import { citeFor, textOf } from "./citations.ts";
import type { Auction, Market } from "./market.ts";
import { prevented } from "./matching.ts";

import { capByFirm, share, shareByFirm } from "./shares.ts";
import {
  above,
  ascending,
  type Claim,
  customersFirst,
  firmsOf,
  highest,
  inTimeOrder,
  isCustomer,
  lowest,
  other,
  type Piece,
  spell,
  sum,
} from "./terms.ts";
import { trade } from "./trades.ts";

export const total = (claims: Claim[]) => sum(claims, (claim) => claim.size);
const shown = (pieces: Piece[]) => pieces.map((piece) => ({ piece, size: piece.shown }));
export const whole = (pieces: Piece[]) => pieces.map((piece) => ({ piece, size: piece.open }));

/** A complex order priced through the SBBO counts as at it, but never as worse than a stop that may itself trade. */
const bookPrice = (m: Market, { side, stop }: Auction, order: Piece) =>
  highest(side, order.price, m.legs && lowest(side, m.priceOf(order), stop));

/** One step at one price: its arithmetic, then its trades. An AON order that is `prevented` is cancelled in its turn. */
export function allocate(m: Market, auction: Auction, taker: Piece, price: number, fills: Claim[], arithmetic) {
  const { step, rule } = arithmetic;
  const qty = total(fills);
  const terms = { auction: auction.number, price: spell(price), balance: taker.open, qty };
  if (qty > 0) m.emit("allocation", { ...terms, ...arithmetic });
  const reason = { step, rule, auction: auction.number, initiator: auction.agency.firm };
  for (const { piece, size } of fills) {
    if (piece.aon && prevented(taker, piece)) m.cancel(piece, "mtp");
    else trade(m, taker, piece, price, size, reason);
  }
}

/** 5.37(e)(1)(B), BAM (b)(4)(B), 6.74A(b)(3)(F) and (G). */
function initiatorShare(text: string, auction: Auction, competing: Piece[]) {
  const balance = auction.agency.open;
  const outsiders = firmsOf(competing).filter((firm) => firm !== auction.agency.firm).length;
  const rivals = text === "edgx-bam" ? competing.length : outsiders;
  let percent = rivals >= 2 ? 40 : 50;
  if (text === "cboe-legacy" && rivals !== 1) percent = auction.settings.aim.initiatorPercent;
  const ofInitial = text === "edgx-bam" || (text === "cboe-legacy" && !auction.autoMatch);
  const of = ofInitial ? auction.size : balance;
  const due = Math.max(text === "edgx-bam" ? 0 : 1, Math.floor((of * percent) / 100));
  return { qty: Math.min(due, balance), of, percent, rivals };
}

/**
 * What each piece offers. An agent's responses count only where they beat the order that they represent, and
 * together for no more than it has left: 6.74A(b)(1)(E).
 */
export function offered(m: Market, auction: Auction, pieces: Piece[], floor?: number) {
  const { side } = auction;
  const claims: Claim[] = [];
  for (const piece of pieces) {
    const order = piece.represents;
    const beats = above(
      side,
      highest(side, order && bookPrice(m, auction, order), floor),
      highest(side, piece.price, floor),
    );
    const unclaimed = beats ? order?.open - total(claims.filter((claim) => claim.piece.represents === order)) : 0;
    claims.push({ piece, size: order ? Math.min(piece.open, unclaimed) : piece.shown });
  }
  return claims.filter((claim) => claim.size > 0);
}

/** Fills the Agency Order from the pieces that ask one price. Book orders that ask less than the floor print at it. */
function fillAt(m: Market, auction: Auction, asked: number, level: Piece[], floor?: number) {
  const { agency, side } = auction;
  const price = highest(side, asked, floor);
  const early = price !== asked;
  const text = textOf(m, auction.settings);
  const legacy = text === "cboe-legacy";
  const algorithm = text === "complex" ? "proRata" : auction.settings.allocation;
  const cite = (topic: string) => citeFor(m, auction, topic);
  if (agency.open === 0) return;

  for (const piece of customersFirst(level)) if (prevented(agency, piece) && !piece.aon) m.cancel(piece, "mtp");

  const visible = level.filter((piece) => piece.open > 0 && !piece.aon);
  const customers = shown(visible.filter(isCustomer));
  const uncapped = offered(
    m,
    auction,
    visible.filter((piece) => !isCustomer(piece)),
    price,
  );
  const competing = uncapped.map((claim) => claim.piece);
  const reserves = customersFirst(visible).map((piece) => ({ piece, size: piece.open - piece.shown }));
  const others = legacy
    ? uncapped.map(({ piece, size }) => ({ piece, size: Math.min(size, auction.size) }))
    : capByFirm(uncapped, () => auction.size);
  const size = total(customers) + total(others) + total(reserves);
  const matches = !early && auction.autoMatch && !above(side, auction.autoMatchLimit, price);
  const final = !early && (price === auction.stop || (matches && 2 * size >= agency.open));

  const give = (step: string, rule: string, claims: Claim[], how = "priceTime") => {
    const byFirm = how === "proRata" && !legacy;
    const fills = byFirm ? shareByFirm(claims, agency.open) : share(how, claims, agency.open);
    allocate(m, auction, agency, price, fills, { step, rule, of: total(claims) });
    for (const fill of fills) {
      const claim = others.find(({ piece }) => piece === fill.piece);
      if (claim) claim.size -= fill.size;
    }
  };
  const giveInitiator = (step: string, rule: string, { qty, ...arithmetic }) =>
    allocate(m, auction, agency, price, share("priceTime", whole(auction.contras), qty), { step, rule, ...arithmetic });
  const ownStep = (topic: string) => cite(auction.autoMatch && (legacy || text === "edgx-bam") ? "autoMatch" : topic);

  if (matches && !final) giveInitiator("autoMatch", cite("autoMatch"), { qty: size, of: size });
  give("customer", cite(final ? "finalCustomer" : "customer"), customers);
  if (final && !auction.lastPriority) {
    giveInitiator("initiatorShare", ownStep("initiatorShare"), initiatorShare(text, auction, competing));
  }
  if (!above(side, price, auction.initial[other(side)])) {
    const priority = capByFirm(others, (firm) => auction.priority.find((each) => each.firm === firm)?.qty ?? 0);
    give("priorityOrder", cite(final ? "finalPriorityOrder" : "priorityOrder"), priority, algorithm);
  }
  if (legacy && asked === auction.disseminated) {
    const unchanged = others.filter(({ piece }) => piece.kind !== "response" && piece.time < auction.time);
    give("unchanged", "6.74A(b)(3)(H)", unchanged, algorithm);
    for (const claim of others) if (claim.piece.kind === "response") claim.size = Math.min(claim.size, agency.open);
  }
  const thereafter = legacy ? ownStep("finalBase") : cite("finalBase");
  give(algorithm, final ? thereafter : cite("base"), others, algorithm);
  give("reserve", final ? thereafter : cite("reserve"), reserves);
  if (final) {
    const rule = auction.lastPriority ? cite("lastPriority") : ownStep("initiatorBalance");
    giveInitiator("initiatorBalance", rule, { qty: agency.open, of: agency.open });
  } else if (text === "cboe" && price !== auction.stop) {
    let room = agency.open;
    const aons = customersFirst(level.filter((piece) => piece.aon));
    const of = total(whole(aons));
    const fitting = aons.flatMap((piece) => {
      if (piece.open > room) return [];
      const size = prevented(agency, piece) ? 0 : piece.open;
      room -= size;
      return [{ piece, size }];
    });
    allocate(m, auction, agency, price, fitting, { step: "aon", rule: cite("aon"), of });
  }
}

/** From the best price up to the stop. A response below the floor counts as at it, and a book order keeps its rank. */
export function walk(m: Market, auction: Auction, floor?: number) {
  const { side, stop } = auction;
  const pieces = inTimeOrder([...m.resting(other(side)), ...auction.responses]);
  const asks = (piece: Piece) =>
    piece.kind === "response" ? highest(side, piece.price, floor) : bookPrice(m, auction, piece);
  for (const asked of ascending(side, [...pieces.map(asks), stop]).filter((price) => !above(side, price, stop))) {
    const level = pieces.filter((piece) => asks(piece) === asked);
    fillAt(m, auction, asked, level, floor);
  }
}
