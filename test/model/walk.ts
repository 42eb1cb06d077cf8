import { citeFor, textOf } from "./citations.ts";
import type { Auction, Market } from "./market.ts";
import { prevented } from "./matching.ts";

import { capByFirm, share, shareByFirm } from "./shares.ts";
import {
  above,
  ascending,
  atOrAbove,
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

/** 5.37(e)(1)(B), BAM (b)(4)(B), 6.74A(b)(3)(F) to (H). */
function initiatorShare(text: string, auction: Auction, competing: Piece[], unimproved: boolean) {
  const balance = auction.agency.open;
  const outsiders = firmsOf(competing).filter((firm) => firm !== auction.agency.firm).length;
  const rivals = text === "edgx-bam" ? competing.length : outsiders;
  let percent = rivals >= 2 ? 40 : 50;
  if (text === "cboe-legacy" && (rivals !== 1 || unimproved)) percent = auction.settings.aim.initiatorPercent;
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

/** 6.74A(b)(1)(H) and (b)(3)(H): a firm's responses count for `cap` in all. */
function capResponses(claims: Claim[], cap: number) {
  const capped = capByFirm(
    claims.filter(({ piece }) => piece.kind === "response"),
    () => cap,
  );
  return claims.map((claim) => capped.find(({ piece }) => piece === claim.piece) ?? claim);
}

export const isInitiators = ({ agency }: Auction, piece: Piece) =>
  piece.firm === agency.firm && piece.capacity !== "customer";

/**
 * Fills the Agency Order from the pieces that ask one price. Book orders that ask less than the floor print at it,
 * and so do responses that are `locking` a customer.
 */
export function fillAt(m: Market, auction: Auction, asked: number, level: Piece[], floor?: number, locking = false) {
  const { agency, side } = auction;
  const price = highest(side, asked, floor);
  const early = price !== asked && !locking;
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
  const byPiece = (claims: Claim[], cap = auction.size) =>
    capResponses(claims, cap).map(({ piece, size }) => ({ piece, size: Math.min(size, auction.size) }));
  const others = legacy ? byPiece(uncapped) : capByFirm(uncapped, () => auction.size);
  const size = total(customers) + total(others) + total(reserves);
  const matches = !early && auction.autoMatch && !above(side, auction.autoMatchLimit, asked);
  const final = !early && (asked === auction.stop || (matches && 2 * size >= agency.open));
  const unimproved = legacy && (locking ? price : asked) === auction.disseminated;

  const give = (step: string, rule: string, claims: Claim[], how = "priceTime", among?: string) => {
    const byFirm = how === "proRata" && !legacy;
    const fills = byFirm ? shareByFirm(claims, agency.open) : share(how, claims, agency.open);
    allocate(m, auction, agency, price, fills, { step, rule, of: total(claims), among });
    for (const fill of fills) {
      const claim = others.find(({ piece }) => piece === fill.piece);
      if (claim) claim.size -= fill.size;
    }
  };
  const giveInitiator = (step: string, rule: string, { qty, ...arithmetic }) =>
    allocate(m, auction, agency, price, share("priceTime", whole(auction.contras), qty), { step, rule, ...arithmetic });
  const ownStep = (topic: string) =>
    unimproved ? "6.74A(b)(3)(H)" : cite(auction.autoMatch && (legacy || text === "edgx-bam") ? "autoMatch" : topic);

  /** 6.74A(b)(3)(F) to (I). */
  const giveUnderLegacy = () => {
    const rule = unimproved || final ? ownStep("finalBase") : cite("base");
    const own = final ? visible.filter((piece) => isInitiators(auction, piece)) : [];
    const theirs = visible.filter((piece) => !own.includes(piece) && !isCustomer(piece));
    const turn = (pieces: Piece[], among?: string, cap?: number, step: string = algorithm) =>
      give(step, locking ? "6.74A(b)(3)(I)" : rule, byPiece(offered(m, auction, pieces, price), cap), algorithm, among);
    if (unimproved && !locking) {
      const {
        responses = [],
        earlier = [],
        later = [],
      } = Object.groupBy(theirs, ({ kind, time }) =>
        kind === "response" ? "responses" : time < auction.time ? "earlier" : "later",
      );
      turn(earlier, undefined, undefined, "unchanged");
      turn(responses, "responses", agency.open);
      turn(later, "laterOrders");
    } else turn(theirs, locking ? "lockedResponses" : undefined);
    const hidden = (isOwn: boolean) => reserves.filter(({ piece }) => own.includes(piece) === isOwn);
    give("reserve", rule, hidden(false));
    turn(own, "initiatingFirm");
    give("reserve", rule, hidden(true), "priceTime", "initiatingFirm");
  };

  if (matches && !final) giveInitiator("autoMatch", cite("autoMatch"), { qty: size, of: size });
  give("customer", cite(final ? "finalCustomer" : "customer"), customers);
  if (final && !auction.lastPriority) {
    giveInitiator("initiatorShare", ownStep("initiatorShare"), initiatorShare(text, auction, competing, unimproved));
  }
  if (!above(side, price, auction.initial[other(side)])) {
    const priority = capByFirm(others, (firm) => auction.priority.find((each) => each.firm === firm)?.qty ?? 0);
    give("priorityOrder", cite(final ? "finalPriorityOrder" : "priorityOrder"), priority, algorithm);
  }
  if (legacy) giveUnderLegacy();
  else {
    give(algorithm, cite(final ? "finalBase" : "base"), others, algorithm);
    give("reserve", cite(final ? "finalBase" : "reserve"), reserves);
  }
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

/** 6.74A(b)(3)(B): the displayed customers at `price`, by themselves. */
export function fillCustomersAt(m: Market, auction: Auction, price: number) {
  const { agency } = auction;
  if (agency.open === 0) return;
  for (const piece of customersAt(m, auction, price)) if (prevented(agency, piece)) m.cancel(piece, "mtp");
  const claims = shown(customersAt(m, auction, price));
  const arithmetic = { step: "customer", rule: "6.74A(b)(3)(B)", of: total(claims) };
  allocate(m, auction, agency, price, share("priceTime", claims, agency.open), arithmetic);
}

export const customersAt = (m: Market, auction: Auction, price: number) =>
  m
    .resting(other(auction.side))
    .filter((each) => isCustomer(each) && !each.aon && bookPrice(m, auction, each) === price);

/**
 * From the best price up to the stop, or with `before` short of that price. A response below the floor counts as at
 * it, and a book order keeps its rank. With `locking`, the floor is the bid of a customer.
 */
export function walk(m: Market, auction: Auction, floor?: number, before?: number, locking = false) {
  const { side, stop } = auction;
  const pieces = inTimeOrder([...m.available(other(side)), ...auction.responses]);
  const asks = (piece: Piece) =>
    piece.kind === "response" ? highest(side, piece.price, floor) : bookPrice(m, auction, piece);
  const isReached = (price: number) => !above(side, price, stop) && !atOrAbove(side, price, before);
  for (const asked of ascending(side, [...pieces.map(asks), stop]).filter(isReached)) {
    const level = pieces.filter((piece) => asks(piece) === asked);
    fillAt(m, auction, asked, level, floor, locking && asked === floor);
  }
}
